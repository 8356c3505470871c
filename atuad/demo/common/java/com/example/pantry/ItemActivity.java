package com.example.pantry;

import android.os.Bundle;
import android.view.View;

/** The page of one item. */
public class ItemActivity extends PantryActivity {
    Item item;

    @Override
    protected void onCreate(Bundle state) {
        super.onCreate(state);
        setContentView(R.layout.item);
        findViewById(R.id.use_one).setOnClickListener(button -> setQuantity(Math.max(0, item.quantity - 1)));
        findViewById(R.id.buy_one).setOnClickListener(new BuyOneListener(this));
        findViewById(R.id.edit).setOnClickListener(button -> edit(item.id));
        findViewById(R.id.duplicate).setOnClickListener(button -> duplicate());
    }

    @Override
    protected void onResume() {
        super.onResume();
        refresh();
    }

    void setQuantity(int quantity) {
        store.update(item.withQuantity(quantity));
        refresh();
    }

    private void duplicate() {
        store.insert(new Item(Item.NEW, Names.ofCopy(item.name), item.quantity, item.priceCents));
        finish();
    }

    private void refresh() {
        item = store.get(getIntent().getLongExtra(ITEM_ID, Item.NEW));
        setTitle(item.name);
        setText(R.id.quantity, String.valueOf(item.quantity));
        setText(R.id.price, Money.format(item.priceCents));
        if (settings.getBoolean(RESTOCK_ADVICE, false)) {
            setText(R.id.advice, getString(Restock.adviceFor(item)));
        } else {
            findViewById(R.id.advice).setVisibility(View.GONE);
        }
    }
}
