package com.example.pantry;

import android.os.Bundle;
import android.widget.Switch;

/** The switches that change the other screens. */
public class SettingsActivity extends PantryActivity {
    @Override
    protected void onCreate(Bundle state) {
        super.onCreate(state);
        setContentView(R.layout.settings);
        bind(findViewById(R.id.show_prices), SHOW_PRICES, true);
        bind(findViewById(R.id.restock_advice), RESTOCK_ADVICE, false);
    }

    private void bind(Switch toggle, String key, boolean byDefault) {
        toggle.setChecked(settings.getBoolean(key, byDefault));
        toggle.setOnCheckedChangeListener((button, on) -> settings.edit().putBoolean(key, on).commit());
    }
}
