package com.example.windows;

import android.app.Activity;
import android.app.AlertDialog;
import android.os.Bundle;
import android.view.View;

abstract class BaseActivity extends Activity {
    abstract int layout();

    abstract void help();

    @Override
    protected void onCreate(Bundle state) {
        super.onCreate(state);
        setContentView(layout());
        bind(R.id.help, view -> help());
    }

    void bind(int id, View.OnClickListener listener) {
        findViewById(id).setOnClickListener(listener);
    }

    void confirm(String label, Runnable action) {
        new AlertDialog.Builder(this)
                .setTitle("Sure?")
                .setPositiveButton(label, (dialog, which) -> action.run())
                .setNegativeButton("Keep", (dialog, which) -> Effect.declined())
                .show();
    }
}
