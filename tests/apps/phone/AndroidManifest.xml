<manifest xmlns:android="http://schemas.android.com/apk/res/android" package="com.example.phone">
    <uses-permission android:name="android.permission.ACCESS_NETWORK_STATE" />
    <application android:label="Phone" android:theme="@android:style/Theme.Material.Light">
        <activity android:name=".Main" android:exported="true">
            <intent-filter>
                <action android:name="android.intent.action.MAIN" />
                <category android:name="android.intent.category.LAUNCHER" />
            </intent-filter>
        </activity>
        <service android:name=".Jobs" android:permission="android.permission.BIND_JOB_SERVICE" />
        <receiver android:name=".Main$Calls" android:exported="true" />
    </application>
</manifest>
