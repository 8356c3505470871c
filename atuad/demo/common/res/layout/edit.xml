<?xml version="1.0" encoding="utf-8"?>
<ScrollView xmlns:android="http://schemas.android.com/apk/res/android" style="@style/Wide">
    <LinearLayout style="@style/Page">
        <LinearLayout style="@style/Card">
            <EditText
                android:id="@+id/name"
                style="@style/Field"
                android:hint="@string/name"
                android:inputType="textCapSentences"
                android:maxLength="40" />
            <EditText
                android:id="@+id/quantity"
                style="@style/Field"
                android:hint="@string/quantity"
                android:inputType="number"
                android:maxLength="2" />
            <EditText
                android:id="@+id/price"
                style="@style/Field"
                android:hint="@string/price_optional"
                android:inputType="numberDecimal"
                android:maxLength="9" />
            <TextView android:id="@+id/problem" style="@style/Caption" android:textColor="@color/red" />
        </LinearLayout>

        <LinearLayout style="@style/Wide">
            <Button android:id="@+id/save" style="@style/RowButton" android:text="@string/save" />
        </LinearLayout>
    </LinearLayout>
</ScrollView>
