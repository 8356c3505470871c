<menu xmlns:android="http://schemas.android.com/apk/res/android">
    <item android:title="Search" android:icon="@android:drawable/ic_menu_search" android:showAsAction="always" />
    <item android:title="More" />
</menu>
