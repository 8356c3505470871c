package com.example.contract;

import android.app.AlertDialog;
import android.graphics.Color;
import android.os.Bundle;
import android.view.Menu;
import android.view.MenuItem;
import android.view.View;
import android.widget.AdapterView;
import android.widget.ArrayAdapter;
import android.widget.Button;
import android.widget.EditText;
import android.widget.LinearLayout;
import android.widget.ListView;
import android.widget.Spinner;
import android.widget.Toast;

public class Main extends Logged {
    @Override
    protected void onCreate(Bundle state) {
        super.onCreate(state);
        LinearLayout page = new LinearLayout(this);
        page.setOrientation(LinearLayout.VERTICAL);
        page.addView(askButton());
        EditText field = new EditText(this);
        field.setId(android.R.id.edit);
        field.setHint("Name");
        page.addView(field);
        page.addView(sizes());
        page.addView(rows());
        setContentView(page);
    }

    private View askButton() {
        Button button = new Button(this);
        button.setText("Ask");
        button.setAllCaps(false);
        button.setBackgroundColor(Color.rgb(0, 160, 0));
        button.setOnClickListener(
                view ->
                        new AlertDialog.Builder(this)
                                .setMessage("Sure?")
                                .setPositiveButton("YES", (dialog, which) -> confirm())
                                .show());
        return button;
    }

    private void confirm() {
        seen("typed " + this.<EditText>findViewById(android.R.id.edit).getText());
        Toast.makeText(this, "Saved", Toast.LENGTH_SHORT).show();
    }

    private View sizes() {
        Spinner spinner = new Spinner(this);
        spinner.setAdapter(new ArrayAdapter<>(this, android.R.layout.simple_list_item_1, new String[] {"Small", "Large"}));
        return spinner;
    }

    private View rows() {
        ArrayAdapter<String> rows = new ArrayAdapter<>(this, android.R.layout.simple_list_item_1);
        for (int i = 0; i < 200; i++) {
            rows.add("Row " + i);
        }
        ListView list = new ListView(this);
        list.setAdapter(rows);
        list.setOnCreateContextMenuListener((menu, view, info) -> menu.add("Remove"));
        return list;
    }

    @Override
    public boolean onCreateOptionsMenu(Menu menu) {
        menu.add("About");
        return true;
    }

    @Override
    public boolean onOptionsItemSelected(MenuItem item) {
        seen("chose " + item.getTitle());
        return true;
    }

    @Override
    public boolean onContextItemSelected(MenuItem item) {
        seen("remove " + ((AdapterView.AdapterContextMenuInfo) item.getMenuInfo()).position);
        return true;
    }
}
