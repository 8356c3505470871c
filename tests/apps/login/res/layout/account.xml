<LinearLayout xmlns:android="http://schemas.android.com/apk/res/android" android:orientation="vertical"
    android:layout_width="match_parent" android:layout_height="match_parent" android:padding="16dp">
    <TextView android:id="@+id/greeting" android:textAllCaps="true"
        android:layout_width="match_parent" android:layout_height="80dp" />
    <Button android:text="Sync" android:onClick="sync"
        android:layout_width="match_parent" android:layout_height="80dp" />
    <Button android:text="Basket" android:onClick="openCheckout"
        android:layout_width="match_parent" android:layout_height="80dp" />
    <Button android:text="Log out" android:onClick="logOut"
        android:layout_width="match_parent" android:layout_height="80dp" />
</LinearLayout>
