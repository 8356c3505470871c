package com.example.pantry;

import android.content.ContentValues;
import android.content.Context;
import android.database.Cursor;
import android.database.DatabaseUtils;
import android.database.sqlite.SQLiteDatabase;
import java.util.ArrayList;
import java.util.List;

/** The items, in SQLite. */
final class Store {
    enum Order { NAME, QUANTITY, PRICE }

    private static final Item[] STARTER_ITEMS = {
        new Item(Item.NEW, "Basmati rice", 3, 420),
        new Item(Item.NEW, "Black beans", 6, 115),
        new Item(Item.NEW, "Coffee", 1, 890),
        new Item(Item.NEW, "Olive oil", 2, 1150),
        new Item(Item.NEW, "Rolled oats", 4, 265),
    };

    private final SQLiteDatabase db;

    Store(Context context) {
        db = new Database(context).getWritableDatabase();
    }

    static void addStarterItems(SQLiteDatabase db) {
        for (Item item : STARTER_ITEMS) {
            db.insert("items", null, toRow(item));
        }
    }

    List<Item> all(Order order) {
        return query(null, order.name() + " COLLATE NOCASE, id");
    }

    Item get(long id) {
        return query("id = " + id, null).get(0);
    }

    void insert(Item item) {
        db.insert("items", null, toRow(item));
    }

    void update(Item item) {
        db.update("items", toRow(item), "id = " + item.id, null);
    }

    void delete(long id) {
        db.delete("items", "id = " + id, null);
    }

    long count() {
        return DatabaseUtils.queryNumEntries(db, "items");
    }

    long totalValueCents() {
        return PriceColumn.totalValueCents(db);
    }

    long averagePriceCents() {
        // Planted wrong value: version 2 stores cents, and this query still takes them for dollars.
        return DatabaseUtils.longForQuery(db, "SELECT ROUND(IFNULL(AVG(price), 0) * 100) FROM items", null);
    }

    void close() {
        db.close();
    }

    private List<Item> query(String where, String orderBy) {
        String[] columns = {"id", "name", "quantity", "price"};
        List<Item> items = new ArrayList<>();
        try (Cursor row = db.query("items", columns, where, null, null, null, orderBy)) {
            while (row.moveToNext()) {
                items.add(new Item(row.getLong(0), row.getString(1), row.getInt(2), PriceColumn.read(row, 3)));
            }
        }
        return items;
    }

    private static ContentValues toRow(Item item) {
        ContentValues row = new ContentValues();
        row.put("name", item.name);
        row.put("quantity", item.quantity);
        PriceColumn.write(row, item.priceCents);
        return row;
    }
}
