<manifest xmlns:android="http://schemas.android.com/apk/res/android" package="com.example.contract">
    <uses-permission android:name="android.permission.CAMERA" />
    <uses-permission android:name="android.permission.WRITE_EXTERNAL_STORAGE" />
    <application android:name=".App" android:label="Contract" android:theme="@android:style/Theme.Material.Light">
        <activity android:name=".Main" android:exported="true">
            <intent-filter>
                <action android:name="android.intent.action.MAIN" />
                <category android:name="android.intent.category.LAUNCHER" />
            </intent-filter>
        </activity>
        <activity android:name=".Logged$Second" />
        <activity android:name=".Logged$Single" android:launchMode="singleTask" />
        <activity android:name=".Logged$Floating" android:theme="@android:style/Theme.Material.Light.Dialog" />
        <activity android:name=".Logged$Turning" android:configChanges="orientation|screenSize|screenLayout" />
        <activity android:name=".Logged$Wide" android:screenOrientation="landscape" />
        <activity android:name=".Controls" />
        <activity android:name=".Controls$Options" />
        <activity-alias android:name=".Alias" android:targetActivity=".Logged$Second" />
        <service android:name=".Worker" />
        <provider android:name=".Notes" android:authorities="com.example.contract" />
        <receiver android:name=".Orders" android:exported="true" />
    </application>
</manifest>
