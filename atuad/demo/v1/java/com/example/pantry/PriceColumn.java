package com.example.pantry;

import android.content.ContentValues;
import android.database.Cursor;
import android.database.DatabaseUtils;
import android.database.sqlite.SQLiteDatabase;

/** The price column, which holds dollars. */
final class PriceColumn {
    private PriceColumn() {}

    static long read(Cursor row, int column) {
        return Math.round(row.getDouble(column) * 100);
    }

    static void write(ContentValues row, long cents) {
        row.put("price", cents / 100.0);
    }

    static long totalValueCents(SQLiteDatabase db) {
        return DatabaseUtils.longForQuery(db, "SELECT ROUND(TOTAL(quantity * price) * 100) FROM items", null);
    }
}
