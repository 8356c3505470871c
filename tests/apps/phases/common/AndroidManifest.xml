<manifest xmlns:android="http://schemas.android.com/apk/res/android" package="com.example.phases">
    <application android:label="Phases" android:theme="@android:style/Theme.Material.Light">
        <activity android:name=".Main" android:exported="true">
            <intent-filter>
                <action android:name="android.intent.action.MAIN" />
                <category android:name="android.intent.category.LAUNCHER" />
            </intent-filter>
        </activity>
        <activity android:name=".Tally" />
        <activity android:name=".Report" />
        <activity android:name=".Settings" />
    </application>
</manifest>
