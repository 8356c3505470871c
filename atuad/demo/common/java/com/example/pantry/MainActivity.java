package com.example.pantry;

import android.app.AlertDialog;
import android.content.Intent;
import android.os.Bundle;
import android.view.ContextMenu;
import android.view.Menu;
import android.view.MenuItem;
import android.view.View;
import android.widget.AdapterView;
import android.widget.ListView;

/** The list of items. */
public class MainActivity extends PantryActivity {
    private ItemAdapter adapter;

    @Override
    protected void onCreate(Bundle state) {
        super.onCreate(state);
        setContentView(R.layout.main);
        adapter = new ItemAdapter(this);
        ListView list = findViewById(R.id.items);
        list.setAdapter(adapter);
        list.setEmptyView(findViewById(R.id.empty));
        list.setOnItemClickListener((parent, row, position, id) ->
                startActivity(new Intent(this, ItemActivity.class).putExtra(ITEM_ID, id)));
        registerForContextMenu(list);
        findViewById(R.id.add).setOnClickListener(button -> edit(Item.NEW));
    }

    @Override
    protected void onResume() {
        super.onResume();
        refresh();
    }

    @Override
    public boolean onCreateOptionsMenu(Menu menu) {
        getMenuInflater().inflate(R.menu.main, menu);
        return true;
    }

    @Override
    public boolean onOptionsItemSelected(MenuItem choice) {
        switch (choice.getItemId()) {
            case R.id.sort:
                askForOrder();
                return true;
            case R.id.statistics:
                startActivity(new Intent(this, StatisticsActivity.class));
                return true;
            case R.id.settings:
                startActivity(new Intent(this, SettingsActivity.class));
                return true;
            default:
                return super.onOptionsItemSelected(choice);
        }
    }

    @Override
    public void onCreateContextMenu(ContextMenu menu, View list, ContextMenu.ContextMenuInfo info) {
        getMenuInflater().inflate(R.menu.row, menu);
    }

    @Override
    public boolean onContextItemSelected(MenuItem choice) {
        long id = ((AdapterView.AdapterContextMenuInfo) choice.getMenuInfo()).id;
        switch (choice.getItemId()) {
            case R.id.edit:
                edit(id);
                return true;
            case R.id.delete:
                askToDelete(store.get(id));
                return true;
            default:
                return super.onContextItemSelected(choice);
        }
    }

    private void askForOrder() {
        new AlertDialog.Builder(this)
                .setTitle(R.string.sort)
                .setSingleChoiceItems(R.array.orders, settings.getInt(ORDER, 0), (dialog, order) -> {
                    settings.edit().putInt(ORDER, order).commit();
                    dialog.dismiss();
                    refresh();
                })
                .show();
    }

    private void askToDelete(Item item) {
        new AlertDialog.Builder(this)
                .setMessage(getString(R.string.delete_question, item.name))
                .setNegativeButton(android.R.string.cancel, null)
                .setPositiveButton(R.string.delete, (dialog, button) -> {
                    store.delete(item.id);
                    refresh();
                })
                .show();
    }

    private void refresh() {
        Store.Order order = Store.Order.values()[settings.getInt(ORDER, 0)];
        adapter.show(store.all(order), settings.getBoolean(SHOW_PRICES, true));
    }
}
