<LinearLayout xmlns:android="http://schemas.android.com/apk/res/android" android:orientation="vertical"
    android:layout_width="match_parent" android:layout_height="match_parent">
    <Button android:id="@+id/tally" android:text="tally"
        android:layout_width="match_parent" android:layout_height="wrap_content" />
    <Button android:id="@+id/report" android:text="report"
        android:layout_width="match_parent" android:layout_height="wrap_content" />
    <Button android:id="@+id/settings" android:text="settings"
        android:layout_width="match_parent" android:layout_height="wrap_content" />
</LinearLayout>
