package com.example.pantry;

import android.os.Bundle;

/** Figures about the whole pantry. */
public class StatisticsActivity extends PantryActivity {
    @Override
    protected void onCreate(Bundle state) {
        super.onCreate(state);
        setContentView(R.layout.statistics);
        setText(R.id.products, String.valueOf(store.count()));
        setText(R.id.total_value, Money.format(store.totalValueCents()));
        setText(R.id.average_price, Money.format(store.averagePriceCents()));
    }
}
