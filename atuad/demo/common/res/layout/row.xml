<?xml version="1.0" encoding="utf-8"?>
<LinearLayout xmlns:android="http://schemas.android.com/apk/res/android"
    style="@style/Page"
    android:background="@android:color/white"
    android:gravity="center_vertical"
    android:orientation="horizontal">

    <TextView
        android:id="@+id/quantity"
        android:layout_width="40dp"
        android:layout_height="40dp"
        android:layout_marginEnd="16dp"
        android:background="@drawable/disc"
        android:gravity="center"
        android:textColor="@color/dark_green"
        android:textSize="17sp"
        android:textStyle="bold" />

    <LinearLayout style="@style/Wide" android:orientation="vertical">
        <TextView android:id="@+id/name" style="@style/Body" android:singleLine="true" />
        <TextView android:id="@+id/price" style="@style/Caption" />
    </LinearLayout>
</LinearLayout>
