<?xml version="1.0" encoding="utf-8"?>
<!-- One of each way to tie code to the screen. It is only read, never run: its libraries are outlines. -->
<manifest xmlns:android="http://schemas.android.com/apk/res/android" package="com.example.windows">
    <application android:name=".App" android:label="Windows">
        <activity android:name=".MainActivity" android:label="@string/main" android:exported="false" />
        <activity-alias android:name=".Launcher" android:targetActivity=".MainActivity" android:exported="true">
            <intent-filter>
                <action android:name="android.intent.action.MAIN" />
                <category android:name="android.intent.category.LAUNCHER" />
            </intent-filter>
        </activity-alias>
        <activity android:name=".EditActivity" android:exported="true">
            <intent-filter>
                <action android:name="android.intent.action.VIEW" />
                <category android:name="android.intent.category.DEFAULT" />
                <data android:scheme="notes" android:host="edit" android:pathPrefix="/new" />
            </intent-filter>
        </activity>
        <activity android:name=".NotesActivity" android:configChanges="orientation|screenSize" />
        <activity android:name=".BoundActivity" />
        <activity android:name=".SettingsActivity" />
        <activity android:name=".TabsActivity" />
        <service android:name=".SyncService" />
        <service android:name=".SystemStartedService" />
        <receiver android:name=".BootReceiver" android:exported="true">
            <intent-filter><action android:name="android.intent.action.BOOT_COMPLETED" /></intent-filter>
        </receiver>
    </application>
</manifest>
