<?xml version="1.0" encoding="utf-8"?>
<!-- Built to be compared, not run. Its package is a brand's, and differs from that of its code. -->
<manifest xmlns:android="http://schemas.android.com/apk/res/android" package="com.brand.ledger">
    <uses-permission android:name="android.permission.VIBRATE" />
    <application android:label="@string/app_name">
        <activity android:name="org.shop.ledger.MainActivity" android:exported="false" android:process=":ui">
            <intent-filter>
                <action android:name="android.intent.action.VIEW" />
                <data android:scheme="ledger" android:host="@string/link_host" />
            </intent-filter>
        </activity>
        <activity-alias android:name=".Start" android:targetActivity="org.shop.ledger.MainActivity" android:exported="true">
            <intent-filter>
                <action android:name="android.intent.action.MAIN" />
                <category android:name="android.intent.category.LAUNCHER" />
            </intent-filter>
        </activity-alias>
    </application>
</manifest>
