package com.example.pantry;

import android.content.Context;
import android.database.sqlite.SQLiteDatabase;
import android.database.sqlite.SQLiteOpenHelper;

/** The schema. */
final class Database extends SQLiteOpenHelper {
    private static final int VERSION = 2;
    private static final String CREATE_ITEMS =
            "CREATE TABLE items (id INTEGER PRIMARY KEY, name TEXT, quantity INTEGER, price INTEGER)";

    Database(Context context) {
        super(context, "pantry.db", null, VERSION);
    }

    @Override
    public void onCreate(SQLiteDatabase db) {
        db.execSQL(CREATE_ITEMS);
        Store.addStarterItems(db);
    }

    @Override
    public void onUpgrade(SQLiteDatabase db, int from, int to) {
        // Planted migration: prices move from dollars to whole cents.
        db.execSQL("ALTER TABLE items RENAME TO items_in_dollars");
        db.execSQL(CREATE_ITEMS);
        db.execSQL("INSERT INTO items SELECT id, name, quantity, ROUND(price * 100) FROM items_in_dollars");
        db.execSQL("DROP TABLE items_in_dollars");
    }
}
