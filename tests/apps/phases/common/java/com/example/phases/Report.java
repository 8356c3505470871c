package com.example.phases;

import android.app.Activity;
import android.os.Bundle;

/** Its change needs a setting, in a window that has no target. */
public class Report extends Activity {
    @Override
    protected void onCreate(Bundle state) {
        super.onCreate(state);
        setContentView(R.layout.report);
        findViewById(R.id.show).setOnClickListener(button -> {
            if (getSharedPreferences("choices", MODE_PRIVATE).getBoolean("verbose", false)) {
                setTitle(Changed.details());
            }
        });
    }
}
