package com.example.diary;

import android.app.Activity;
import android.os.Bundle;
import android.widget.TextView;

public class Backup extends Activity {
    @Override
    protected void onCreate(Bundle state) {
        super.onCreate(state);
        setContentView(R.layout.backup);
        TextView status = (TextView) findViewById(R.id.status);
        findViewById(R.id.act)
                .setOnClickListener(v -> status.setText(exporter("Csv").export()));
    }

    private Exporter exporter(String format) {
        try {
            Class<?> found = Class.forName(getPackageName() + "." + format + "Exporter");
            return (Exporter) found.getConstructor().newInstance();
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(e);
        }
    }
}
