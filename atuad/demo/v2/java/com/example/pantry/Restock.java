package com.example.pantry;

/** Whether it is time to buy more. */
final class Restock {
    private Restock() {}

    static int adviceFor(Item item) {
        // Planted change behind a setting: an empty shelf gets advice of its own.
        if (item.quantity == 0) {
            return R.string.advice_out;
        }
        return item.quantity <= 2 ? R.string.advice_low : R.string.advice_plenty;
    }
}
