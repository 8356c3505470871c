<?xml version="1.0" encoding="utf-8"?>
<LinearLayout xmlns:android="http://schemas.android.com/apk/res/android"
    android:layout_width="match_parent" android:layout_height="match_parent">
    <EditText android:id="@+id/code" android:hint="Code" />
    <Button android:id="@+id/save" />
    <com.example.windows.Canvas android:id="@+id/canvas" />
    <include layout="@layout/footer" />
</LinearLayout>
