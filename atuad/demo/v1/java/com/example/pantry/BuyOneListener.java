package com.example.pantry;

import android.view.View;

/** The "Buy one" button of an item's page. */
final class BuyOneListener implements View.OnClickListener {
    private final ItemActivity page;

    BuyOneListener(ItemActivity page) {
        this.page = page;
    }

    @Override
    public void onClick(View button) {
        page.setQuantity(page.item.quantity + 1);
    }
}
