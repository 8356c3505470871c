<?xml version="1.0" encoding="utf-8"?>
<PreferenceScreen xmlns:android="http://schemas.android.com/apk/res/android">
    <CheckBoxPreference android:key="strict_codes" android:title="Strict codes" />
    <CheckBoxPreference android:key="dark" android:title="Dark theme" />
    <Preference android:key="export" android:title="Export" />
</PreferenceScreen>
