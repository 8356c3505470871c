<manifest xmlns:android="http://schemas.android.com/apk/res/android" package="com.example.login">
    <application android:label="Members" android:theme="@android:style/Theme.Material.Light">
        <activity android:name=".SignIn" android:exported="true">
            <intent-filter>
                <action android:name="android.intent.action.MAIN" />
                <category android:name="android.intent.category.LAUNCHER" />
            </intent-filter>
        </activity>
        <activity android:name=".Account" />
        <activity android:name=".Checkout" />
        <activity android:name=".Invite" android:exported="true">
            <intent-filter>
                <action android:name="android.intent.action.VIEW" />
                <category android:name="android.intent.category.DEFAULT" />
                <data android:scheme="https" android:host="example.com" android:pathPrefix="/invite" />
            </intent-filter>
        </activity>
    </application>
</manifest>
