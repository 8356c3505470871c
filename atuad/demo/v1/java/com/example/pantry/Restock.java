package com.example.pantry;

/** Whether it is time to buy more. */
final class Restock {
    private Restock() {}

    static int adviceFor(Item item) {
        return item.quantity <= 2 ? R.string.advice_low : R.string.advice_plenty;
    }
}
