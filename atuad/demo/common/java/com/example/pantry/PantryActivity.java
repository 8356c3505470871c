package com.example.pantry;

import android.app.Activity;
import android.content.Intent;
import android.content.SharedPreferences;
import android.os.Bundle;
import android.widget.TextView;

/** What every screen needs: the store and the settings. */
public abstract class PantryActivity extends Activity {
    static final String ITEM_ID = "item_id";
    static final String ORDER = "order";
    static final String SHOW_PRICES = "show_prices";
    static final String RESTOCK_ADVICE = "restock_advice";

    Store store;
    SharedPreferences settings;

    @Override
    protected void onCreate(Bundle state) {
        super.onCreate(state);
        store = new Store(this);
        settings = getSharedPreferences("settings", MODE_PRIVATE);
    }

    @Override
    protected void onDestroy() {
        store.close();
        super.onDestroy();
    }

    void setText(int viewId, CharSequence text) {
        ((TextView) findViewById(viewId)).setText(text);
    }

    void edit(long itemId) {
        startActivity(new Intent(this, EditActivity.class).putExtra(ITEM_ID, itemId));
    }
}
