<manifest xmlns:android="http://schemas.android.com/apk/res/android" package="com.example.shelf">
    <uses-permission android:name="android.permission.INTERNET" />

    <application
        android:name=".ShelfApp"
        android:label="@string/app_name"
        android:supportsRtl="true"
        android:theme="@android:style/Theme.Material.Light.NoActionBar">
        <activity android:name=".MainActivity" android:exported="true" android:windowSoftInputMode="adjustResize">
            <intent-filter>
                <action android:name="android.intent.action.MAIN" />
                <category android:name="android.intent.category.LAUNCHER" />
            </intent-filter>
        </activity>
    </application>
</manifest>
