package com.example.phases;

import android.app.Activity;
import android.content.Intent;
import android.os.Bundle;

/** Opens the other three windows. */
public class Main extends Activity {
    @Override
    protected void onCreate(Bundle state) {
        super.onCreate(state);
        setContentView(R.layout.main);
        findViewById(R.id.tally).setOnClickListener(button -> startActivity(new Intent(this, Tally.class)));
        findViewById(R.id.report).setOnClickListener(button -> startActivity(new Intent(this, Report.class)));
        findViewById(R.id.settings).setOnClickListener(button -> startActivity(new Intent(this, Settings.class)));
    }
}
