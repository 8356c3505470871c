package com.example.pantry;

import android.content.Context;
import android.database.sqlite.SQLiteDatabase;
import android.database.sqlite.SQLiteOpenHelper;

/** A layer over version 1 of the demo, whose migration throws away all that the user has added. */
final class Database extends SQLiteOpenHelper {
    private static final int VERSION = 2;
    private static final String CREATE_ITEMS =
            "CREATE TABLE items (id INTEGER PRIMARY KEY, name TEXT, quantity INTEGER, price REAL)";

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
        db.execSQL("DROP TABLE items");
        onCreate(db);
    }
}
