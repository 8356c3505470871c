<?xml version="1.0" encoding="utf-8"?>
<menu xmlns:android="http://schemas.android.com/apk/res/android">
    <item
        android:id="@+id/sort"
        android:icon="@drawable/ic_sort"
        android:showAsAction="always"
        android:title="@string/sort" />
    <item android:id="@+id/statistics" android:title="@string/statistics" />
    <item android:id="@+id/settings" android:title="@string/settings" />
</menu>
