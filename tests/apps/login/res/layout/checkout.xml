<LinearLayout xmlns:android="http://schemas.android.com/apk/res/android" android:orientation="vertical"
    android:layout_width="match_parent" android:layout_height="match_parent" android:padding="16dp">
    <Button android:text="Pay" android:onClick="pay"
        android:layout_width="match_parent" android:layout_height="match_parent" />
</LinearLayout>
