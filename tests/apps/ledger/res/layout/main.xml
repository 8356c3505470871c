<?xml version="1.0" encoding="utf-8"?>
<LinearLayout xmlns:android="http://schemas.android.com/apk/res/android"
    android:layout_width="match_parent" android:layout_height="match_parent" android:orientation="vertical">
    <EditText android:id="@+id/amount" android:layout_width="match_parent" android:layout_height="48dp" />
    <Button android:id="@+id/save" android:layout_width="wrap_content" android:layout_height="wrap_content" />
    <Button android:id="@+id/clear" android:layout_width="wrap_content" android:layout_height="wrap_content" />
    <Button android:id="@+id/undo" android:layout_width="wrap_content" android:layout_height="wrap_content" />
    <Button android:id="@+id/share" android:layout_width="wrap_content" android:layout_height="wrap_content" />
    <include layout="@layout/summary" />
</LinearLayout>
