package atuad.rehearsal;

import android.app.Activity;
import android.app.AlertDialog;
import android.app.Fragment;
import android.content.ContentValues;
import android.content.Intent;
import android.os.AsyncTask;
import android.os.Bundle;
import android.text.Html;
import android.view.Menu;
import android.view.View;
import android.widget.AdapterView;
import android.widget.DatePicker;
import android.widget.ListAdapter;
import android.widget.SimpleCursorAdapter;
import android.widget.Toast;
import java.text.DateFormat;
import java.text.NumberFormat;
import java.util.Date;

/** Uses what most apps use, so that the JVM's archive holds those classes. */
public class Widgets extends Activity {
    @Override
    protected void onCreate(Bundle saved) {
        super.onCreate(saved);
        setContentView(R.layout.widgets);
        getFragmentManager().beginTransaction().add(new Fragment(), null).commit();
        for (int i = 0; i < 20; i++) {
            ContentValues row = new ContentValues();
            String amount = NumberFormat.getCurrencyInstance().format(i);
            row.put(
                    "text",
                    String.format(
                            "%s on %s", amount, DateFormat.getDateTimeInstance().format(new Date())));
            getContentResolver().insert(Notes.ALL, row);
        }
        for (int id : new int[] {R.id.rows, R.id.choice}) {
            this.<AdapterView<ListAdapter>>findViewById(id)
                    .setAdapter(new SimpleCursorAdapter(
                            this,
                            android.R.layout.simple_list_item_1,
                            getContentResolver().query(Notes.ALL, null, null, null, null),
                            new String[] {"text"},
                            new int[] {android.R.id.text1},
                            0));
        }
        AsyncTask.execute(
                () -> getPreferences(0).edit().putBoolean("seen", true).apply());
    }

    @Override
    public boolean onCreateOptionsMenu(Menu menu) {
        getMenuInflater().inflate(R.menu.actions, menu);
        return true;
    }

    /** The JVM writes what it has learned only when it exits in order. */
    @Override
    public void onBackPressed() {
        System.exit(0);
    }

    public void showDialog(View button) {
        button.animate().alpha(0.5f);
        Toast.makeText(this, "Shown", Toast.LENGTH_SHORT).show();
        new AlertDialog.Builder(this)
                .setTitle(Html.fromHtml("<b>Date</b>", 0))
                .setView(new DatePicker(this))
                .setPositiveButton(android.R.string.ok, null)
                .show();
    }

    public void showOptions(View button) {
        startActivity(new Intent(this, Options.class));
    }
}
