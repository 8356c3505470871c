package atuad.rehearsal;

import android.content.ContentProvider;
import android.content.ContentValues;
import android.database.Cursor;
import android.database.sqlite.SQLiteDatabase;
import android.net.Uri;

public class Notes extends ContentProvider {
    static final Uri ALL = Uri.parse("content://atuad.rehearsal");

    private SQLiteDatabase database;

    @Override
    public boolean onCreate() {
        database = getContext().openOrCreateDatabase("notes", 0, null);
        database.execSQL("CREATE TABLE notes (_id INTEGER PRIMARY KEY, text TEXT)");
        return true;
    }

    @Override
    public Cursor query(Uri uri, String[] columns, String where, String[] values, String order) {
        return database.query("notes", columns, where, values, null, null, order);
    }

    @Override
    public Uri insert(Uri uri, ContentValues row) {
        database.insert("notes", null, row);
        return uri;
    }

    @Override
    public int update(Uri uri, ContentValues row, String where, String[] values) {
        return database.update("notes", row, where, values);
    }

    @Override
    public int delete(Uri uri, String where, String[] values) {
        return database.delete("notes", where, values);
    }

    @Override
    public String getType(Uri uri) {
        return null;
    }
}
