<?xml version="1.0" encoding="utf-8"?>
<menu xmlns:android="http://schemas.android.com/apk/res/android">
    <item android:id="@+id/by_name" android:title="By name" />
    <item android:id="@+id/by_date" android:title="By date" />
</menu>
