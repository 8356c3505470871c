<?xml version="1.0" encoding="utf-8"?>
<FrameLayout xmlns:android="http://schemas.android.com/apk/res/android"
    android:layout_width="match_parent"
    android:layout_height="match_parent">

    <ListView
        android:id="@+id/items"
        android:layout_width="match_parent"
        android:layout_height="match_parent"
        android:clipToPadding="false"
        android:paddingBottom="88dp" />

    <TextView
        android:id="@+id/empty"
        style="@style/Caption"
        android:layout_gravity="center"
        android:gravity="center"
        android:text="@string/empty" />

    <ImageButton
        android:id="@+id/add"
        android:layout_width="56dp"
        android:layout_height="56dp"
        android:layout_gravity="bottom|end"
        android:layout_margin="16dp"
        android:background="@drawable/disc"
        android:backgroundTint="@color/orange"
        android:contentDescription="@string/add_item"
        android:elevation="6dp"
        android:src="@drawable/ic_add" />
</FrameLayout>
