package com.example.windows;

import android.content.Intent;
import android.os.Bundle;
import android.text.Editable;
import android.text.TextWatcher;
import android.util.Log;
import android.widget.EditText;

public class EditActivity extends BaseActivity implements TextWatcher {
    private EditText code;

    @Override
    int layout() {
        return R.layout.edit;
    }

    @Override
    void help() {
        Effect.editHelp();
    }

    @Override
    protected void onCreate(Bundle state) {
        super.onCreate(state);
        code = findViewById(R.id.code);
        code.addTextChangedListener(this);
        bind(R.id.save, view -> save());
    }

    private void save() {
        Log.i("Windows", "saving the code now");
        boolean strict = getPreferences(0).getBoolean("strict_codes", false);
        if (strict && code.getText().toString().equals("open sesame")) {
            Effect.saved();
        }
        finish();
    }

    @Override
    public void onBackPressed() {
        confirm("Discard", Effect::discarded);
    }

    @Override
    protected void onSaveInstanceState(Bundle state) {
        Effect.stateSaved();
    }

    @Override
    protected void onNewIntent(Intent intent) {
        Effect.newIntent();
    }

    @Override
    public void beforeTextChanged(CharSequence text, int start, int count, int after) {}

    @Override
    public void onTextChanged(CharSequence text, int start, int before, int count) {}

    @Override
    public void afterTextChanged(Editable text) {
        Effect.typed();
    }
}
