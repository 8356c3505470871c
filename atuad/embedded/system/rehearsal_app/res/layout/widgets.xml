<LinearLayout xmlns:android="http://schemas.android.com/apk/res/android"
    android:layout_width="match_parent" android:layout_height="match_parent" android:orientation="vertical">
    <EditText android:id="@+id/field" android:layout_width="match_parent" android:layout_height="wrap_content"
        android:hint="Name" android:inputType="text" />
    <Button android:id="@+id/dialog" android:layout_width="wrap_content" android:layout_height="wrap_content"
        android:text="Dialog" android:onClick="showDialog" />
    <RelativeLayout android:layout_width="match_parent" android:layout_height="wrap_content">
        <ImageButton android:id="@+id/next" android:layout_width="48dp" android:layout_height="48dp"
            android:src="@drawable/arrow" android:elevation="4dp" android:onClick="showOptions" />
        <Switch android:id="@+id/toggle" android:layout_width="wrap_content" android:layout_height="wrap_content"
            android:layout_toEndOf="@id/next" />
        <RadioButton android:layout_width="wrap_content" android:layout_height="wrap_content"
            android:layout_toEndOf="@id/toggle" />
    </RelativeLayout>
    <Spinner android:id="@+id/choice" android:layout_width="wrap_content" android:layout_height="48dp" />
    <ScrollView android:layout_width="match_parent" android:layout_height="40dp">
        <SeekBar android:layout_width="match_parent" android:layout_height="80dp" />
    </ScrollView>
    <ProgressBar android:layout_width="wrap_content" android:layout_height="wrap_content" />
    <ListView android:id="@+id/rows" android:layout_width="match_parent" android:layout_height="match_parent" />
</LinearLayout>
