package org.example.shell;

import android.app.Activity;
import android.app.AlertDialog;
import android.content.Intent;
import android.os.Bundle;
import android.text.InputFilter;
import android.text.InputType;
import android.widget.Button;
import android.widget.EditText;
import android.widget.LinearLayout;
import android.widget.TextView;
import com.example.probes.R;
import java.util.function.Supplier;

/** Outside the app's own package, so no probe runs on start-up. Most buttons run the class that they name. */
public class Main extends Activity {
    private LinearLayout column;
    private TextView result;

    @Override
    protected void onCreate(Bundle state) {
        super.onCreate(state);
        if ("Crash".equals(getIntent().getAction())) {
            task("Crash").get();
        }
        column = new LinearLayout(this);
        column.setOrientation(LinearLayout.VERTICAL);
        column.setFitsSystemWindows(true);
        result = new TextView(this);
        result.setId(R.id.result);
        column.addView(result);
        for (String name : new String[] {"Orders", "Hard", "Third", "Crash", "Kill", "Exit"}) {
            addButton(name, () -> result.setText(String.valueOf(task(name).get())));
        }
        addButton("Ask", this::ask);
        addButton("Remote", () -> startActivity(new Intent().setClassName(this, "com.example.probes.Remote")));
        setContentView(column);
    }

    private void addButton(String label, Runnable action) {
        Button button = new Button(this);
        button.setAllCaps(false);
        button.setText(label);
        button.setOnClickListener(view -> action.run());
        column.addView(button);
    }

    private void ask() {
        EditText amount = new EditText(this);
        amount.setId(R.id.amount);
        amount.setInputType(InputType.TYPE_CLASS_NUMBER);
        amount.setFilters(new InputFilter[] {new InputFilter.LengthFilter(4)});
        new AlertDialog.Builder(this).setView(amount).setPositiveButton("Done", null).show();
    }

    private static Supplier<?> task(String name) {
        try {
            return (Supplier<?>) Class.forName("com.example.probes." + name).getConstructor().newInstance();
        } catch (ReflectiveOperationException error) {
            throw new IllegalStateException(error);
        }
    }
}
