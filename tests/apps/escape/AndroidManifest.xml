<manifest xmlns:android="http://schemas.android.com/apk/res/android" package="com.example.escape">
    <uses-permission android:name="android.permission.INTERNET" />
    <application>
        <activity android:name=".Main" android:exported="true" />
    </application>
</manifest>
