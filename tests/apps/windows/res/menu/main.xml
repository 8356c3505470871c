<?xml version="1.0" encoding="utf-8"?>
<menu xmlns:android="http://schemas.android.com/apk/res/android">
    <item android:id="@+id/search" android:title="Search" android:showAsAction="always" />
    <item android:id="@+id/settings" android:title="@string/settings" />
</menu>
