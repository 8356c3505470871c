package com.example.alarm;

import android.app.Activity;
import android.os.Bundle;
import android.widget.TextView;

public class Ringing extends Activity {
    @Override
    protected void onCreate(Bundle state) {
        super.onCreate(state);
        setContentView(R.layout.ringing);
        TextView status = (TextView) findViewById(R.id.status);
        findViewById(R.id.act).setOnClickListener(v -> status.setText("Snoozed"));
    }
}
