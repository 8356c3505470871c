<PreferenceScreen xmlns:android="http://schemas.android.com/apk/res/android">
    <CheckBoxPreference android:key="on" android:title="On" />
    <EditTextPreference android:key="name" android:title="Name" />
</PreferenceScreen>
