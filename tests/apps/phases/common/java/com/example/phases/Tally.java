package com.example.phases;

import android.app.Activity;
import android.os.Bundle;

/** Its change needs four presses in one stay, where phase 1 makes one. */
public class Tally extends Activity {
    private int presses;

    @Override
    protected void onCreate(Bundle state) {
        super.onCreate(state);
        setContentView(R.layout.tally);
        findViewById(R.id.add).setOnClickListener(button -> {
            if (++presses >= 4) {
                setTitle(Changed.praise());
            }
        });
    }
}
