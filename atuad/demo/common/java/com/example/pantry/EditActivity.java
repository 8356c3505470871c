package com.example.pantry;

import android.os.Bundle;
import android.widget.EditText;

/** The form that adds an item or edits one. */
public class EditActivity extends PantryActivity {
    private long itemId;

    @Override
    protected void onCreate(Bundle state) {
        super.onCreate(state);
        setContentView(R.layout.edit);
        itemId = getIntent().getLongExtra(ITEM_ID, Item.NEW);
        setTitle(itemId == Item.NEW ? R.string.add_item : R.string.edit_item);
        if (itemId != Item.NEW) {
            Item item = store.get(itemId);
            setText(R.id.name, item.name);
            setText(R.id.quantity, String.valueOf(item.quantity));
            setText(R.id.price, Money.plain(item.priceCents));
        }
        findViewById(R.id.save).setOnClickListener(button -> saveIfValid());
    }

    private void saveIfValid() {
        String name = textOf(R.id.name);
        String quantity = textOf(R.id.quantity);
        String price = textOf(R.id.price);
        if (name.isEmpty()) {
            setText(R.id.problem, getString(R.string.name_missing));
        } else if (!quantity.matches("[0-9]{1,2}")) {
            setText(R.id.problem, getString(R.string.quantity_invalid));
        } else if (!price.matches("|[0-9]+\\.?|[0-9]*\\.[0-9]+")) {
            setText(R.id.problem, getString(R.string.price_invalid));
        } else {
            save(name, Integer.parseInt(quantity), Money.parse(price));
        }
    }

    private void save(String name, int quantity, long priceCents) {
        if (itemId == Item.NEW) {
            store.insert(new Item(itemId, Names.ofNewItem(name), quantity, priceCents));
        } else {
            store.update(new Item(itemId, name, quantity, priceCents));
        }
        finish();
    }

    private String textOf(int fieldId) {
        return ((EditText) findViewById(fieldId)).getText().toString().trim();
    }
}
