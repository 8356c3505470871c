<manifest xmlns:android="http://schemas.android.com/apk/res/android" package="com.example.start">
    <application android:label="Start">
        <activity android:name=".Main" android:exported="true">
            <intent-filter>
                <action android:name="android.intent.action.MAIN" />
                <category android:name="android.intent.category.LAUNCHER" />
            </intent-filter>
        </activity>
    </application>
</manifest>
