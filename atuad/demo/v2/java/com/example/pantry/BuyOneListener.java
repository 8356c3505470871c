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
        // Planted changed handler: it now stops at the most that the form accepts.
        if (page.item.quantity < 99) {
            page.setQuantity(page.item.quantity + 1);
        }
    }
}
