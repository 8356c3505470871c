<manifest xmlns:android="http://schemas.android.com/apk/res/android" package="com.example.probes">
    <application android:label="Probes" android:theme="@android:style/Theme.Material.Light.NoActionBar">
        <activity android:name="org.example.shell.Main" android:exported="true">
            <intent-filter>
                <action android:name="android.intent.action.MAIN" />
                <category android:name="android.intent.category.LAUNCHER" />
            </intent-filter>
        </activity>
        <activity android:name=".Remote" android:exported="true" android:process=":remote" />
    </application>
</manifest>
