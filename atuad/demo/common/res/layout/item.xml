<?xml version="1.0" encoding="utf-8"?>
<ScrollView xmlns:android="http://schemas.android.com/apk/res/android" style="@style/Wide">
    <LinearLayout style="@style/Page">
        <LinearLayout style="@style/Card">
            <TextView style="@style/Caption" android:text="@string/in_stock" />
            <TextView android:id="@+id/quantity" style="@style/Figure" />
            <TextView android:id="@+id/advice" style="@style/Body" android:textColor="@color/orange" />
            <LinearLayout style="@style/Wide" android:layout_marginTop="8dp">
                <Button android:id="@+id/use_one" style="@style/RowButton" android:text="@string/use_one" />
                <Button android:id="@+id/buy_one" style="@style/RowButton" android:text="@string/buy_one" />
            </LinearLayout>
        </LinearLayout>

        <LinearLayout style="@style/Card">
            <TextView style="@style/Caption" android:text="@string/price" />
            <TextView android:id="@+id/price" style="@style/Figure" />
        </LinearLayout>

        <LinearLayout style="@style/Wide">
            <Button android:id="@+id/edit" style="@style/RowButton" android:text="@string/edit" />
            <Button android:id="@+id/duplicate" style="@style/RowButton" android:text="@string/duplicate" />
        </LinearLayout>
    </LinearLayout>
</ScrollView>
