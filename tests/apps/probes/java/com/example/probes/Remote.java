package com.example.probes;

import android.app.Activity;
import android.os.Bundle;
import android.widget.TextView;

/** Runs in a process of its own. */
public class Remote extends Activity {
    @Override
    protected void onCreate(Bundle state) {
        super.onCreate(state);
        TextView text = new TextView(this);
        text.setText("Far away");
        setContentView(text);
    }
}
