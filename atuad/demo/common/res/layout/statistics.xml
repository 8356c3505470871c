<?xml version="1.0" encoding="utf-8"?>
<ScrollView xmlns:android="http://schemas.android.com/apk/res/android" style="@style/Wide">
    <LinearLayout style="@style/Page">
        <LinearLayout style="@style/Card">
            <TextView style="@style/Caption" android:text="@string/products" />
            <TextView android:id="@+id/products" style="@style/Figure" />
        </LinearLayout>
        <LinearLayout style="@style/Card">
            <TextView style="@style/Caption" android:text="@string/total_value" />
            <TextView android:id="@+id/total_value" style="@style/Figure" />
        </LinearLayout>
        <LinearLayout style="@style/Card">
            <TextView style="@style/Caption" android:text="@string/average_price" />
            <TextView android:id="@+id/average_price" style="@style/Figure" />
        </LinearLayout>
    </LinearLayout>
</ScrollView>
