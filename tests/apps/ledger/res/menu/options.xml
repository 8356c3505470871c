<?xml version="1.0" encoding="utf-8"?>
<menu xmlns:android="http://schemas.android.com/apk/res/android">
    <item android:id="@+id/export" android:title="Export" />
    <item android:id="@+id/report" android:title="Report" />
    <item android:id="@+id/quit" android:title="Quit" />
</menu>
