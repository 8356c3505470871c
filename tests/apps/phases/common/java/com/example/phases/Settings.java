package com.example.phases;

import android.app.Activity;
import android.content.SharedPreferences;
import android.os.Bundle;
import android.widget.CheckBox;

/** Only the key of its one setting relates it to the report. */
public class Settings extends Activity {
    @Override
    protected void onCreate(Bundle state) {
        super.onCreate(state);
        setContentView(R.layout.settings);
        SharedPreferences choices = getSharedPreferences("choices", MODE_PRIVATE);
        CheckBox verbose = findViewById(R.id.verbose);
        verbose.setChecked(choices.getBoolean("verbose", false));
        verbose.setOnCheckedChangeListener((box, on) -> choices.edit().putBoolean("verbose", on).commit());
    }
}
