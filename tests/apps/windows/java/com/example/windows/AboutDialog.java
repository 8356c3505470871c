package com.example.windows;

import android.app.AlertDialog;
import android.app.Dialog;
import android.app.DialogFragment;
import android.os.Bundle;

public class AboutDialog extends DialogFragment {
    @Override
    public Dialog onCreateDialog(Bundle state) {
        Effect.aboutCreated();
        return new AlertDialog.Builder(getActivity())
                .setNeutralButton("Rate", (dialog, which) -> Effect.rated())
                .create();
    }
}
