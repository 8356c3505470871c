package com.example.contract;

import android.content.ContentProvider;
import android.content.ContentValues;
import android.database.Cursor;
import android.database.sqlite.SQLiteDatabase;
import android.net.Uri;

public class Notes extends ContentProvider {
    static final Uri URI = Uri.parse("content://com.example.contract/notes");

    private SQLiteDatabase database;

    @Override
    public boolean onCreate() {
        App.seen("Notes create");
        database = getContext().openOrCreateDatabase("notes.db", 0, null);
        database.execSQL("create table if not exists notes (_id integer primary key)");
        return true;
    }

    @Override
    public Cursor query(Uri uri, String[] columns, String selection, String[] arguments, String order) {
        Cursor cursor = database.query("notes", columns, selection, arguments, null, null, order);
        cursor.setNotificationUri(getContext().getContentResolver(), uri);
        return cursor;
    }

    @Override
    public Uri insert(Uri uri, ContentValues values) {
        database.insert("notes", "_id", values);
        getContext().getContentResolver().notifyChange(uri, null);
        return uri;
    }

    @Override
    public String getType(Uri uri) {
        return null;
    }

    @Override
    public int delete(Uri uri, String selection, String[] arguments) {
        return 0;
    }

    @Override
    public int update(Uri uri, ContentValues values, String selection, String[] arguments) {
        return 0;
    }
}
