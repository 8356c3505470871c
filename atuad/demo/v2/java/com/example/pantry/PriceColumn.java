package com.example.pantry;

import android.content.ContentValues;
import android.database.Cursor;
import android.database.DatabaseUtils;
import android.database.sqlite.SQLiteDatabase;

/** The price column, which holds whole cents. */
final class PriceColumn {
    private PriceColumn() {}

    static long read(Cursor row, int column) {
        return row.getLong(column);
    }

    static void write(ContentValues row, long cents) {
        row.put("price", cents);
    }

    static long totalValueCents(SQLiteDatabase db) {
        return DatabaseUtils.longForQuery(db, "SELECT IFNULL(SUM(quantity * price), 0) FROM items", null);
    }
}
