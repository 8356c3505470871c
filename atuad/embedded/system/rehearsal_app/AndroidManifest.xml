<manifest xmlns:android="http://schemas.android.com/apk/res/android" package="atuad.rehearsal">
    <application android:label="Rehearsal" android:theme="@android:style/Theme.Material.Light.DarkActionBar">
        <activity android:name=".Widgets" android:exported="true">
            <intent-filter>
                <action android:name="android.intent.action.MAIN" />
                <category android:name="android.intent.category.LAUNCHER" />
            </intent-filter>
        </activity>
        <activity android:name=".Options" android:theme="@android:style/Theme.Holo" />
        <provider android:name=".Notes" android:authorities="atuad.rehearsal" android:exported="false" />
    </application>
</manifest>
