<LinearLayout xmlns:android="http://schemas.android.com/apk/res/android" android:orientation="vertical"
    android:layout_width="match_parent" android:layout_height="match_parent">
    <CheckBox android:id="@+id/verbose" android:text="verbose"
        android:layout_width="match_parent" android:layout_height="wrap_content" />
</LinearLayout>
