<?xml version="1.0" encoding="utf-8"?>
<menu xmlns:android="http://schemas.android.com/apk/res/android">
    <item android:id="@+id/first" android:title="First" />
    <item android:id="@+id/third" android:title="Third" />
</menu>
