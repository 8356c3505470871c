<?xml version="1.0" encoding="utf-8"?>
<vector xmlns:android="http://schemas.android.com/apk/res/android"
    android:width="24dp" android:height="24dp" android:viewportWidth="24" android:viewportHeight="24">
    <path android:fillColor="@color/green" android:pathData="M7,2h10v3h-10zM7,6h10l2,3v11l-2,2h-10l-2,-2v-11zM8,12v6h8v-6z" />
</vector>
