package com.example.pantry;

/** One product on the shelves. */
final class Item {
    /** The id of an item that is not stored yet. */
    static final long NEW = -1;

    final long id;
    final String name;
    final int quantity;
    final long priceCents;

    Item(long id, String name, int quantity, long priceCents) {
        this.id = id;
        this.name = name;
        this.quantity = quantity;
        this.priceCents = priceCents;
    }

    Item withQuantity(int newQuantity) {
        return new Item(id, name, newQuantity, priceCents);
    }
}
