<?xml version="1.0" encoding="utf-8"?>
<navigation xmlns:android="http://schemas.android.com/apk/res/android"
    xmlns:app="http://schemas.android.com/apk/res-auto" app:startDestination="@id/first">
    <fragment android:id="@+id/first" android:name="com.example.windows.TabsActivity$First">
        <action android:id="@+id/forward" app:destination="@id/second" />
    </fragment>
    <fragment android:id="@+id/second" android:name="com.example.windows.TabsActivity$Second" />
    <fragment android:id="@+id/third" android:name="com.example.windows.TabsActivity$Third" />
</navigation>
