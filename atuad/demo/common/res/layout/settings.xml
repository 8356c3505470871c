<?xml version="1.0" encoding="utf-8"?>
<ScrollView xmlns:android="http://schemas.android.com/apk/res/android" style="@style/Wide">
    <LinearLayout style="@style/Page">
        <LinearLayout style="@style/Card">
            <Switch android:id="@+id/show_prices" style="@style/Body" android:text="@string/show_prices" />
            <TextView style="@style/Caption" android:text="@string/show_prices_summary" />
        </LinearLayout>
        <LinearLayout style="@style/Card">
            <Switch android:id="@+id/restock_advice" style="@style/Body" android:text="@string/restock_advice" />
            <TextView style="@style/Caption" android:text="@string/restock_advice_summary" />
        </LinearLayout>
    </LinearLayout>
</ScrollView>
