package atuad.host.picker;

import android.database.Cursor;
import android.database.MatrixCursor;
import android.net.Uri;
import android.provider.ContactsContract;
import android.provider.ContactsContract.CommonDataKinds.Email;
import android.provider.ContactsContract.CommonDataKinds.Phone;
import android.provider.ContactsContract.Contacts;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;

/** The contact that the picker returns. It is found by its id, and is in no list. */
public final class SampleContact {
    private static final String ID = "7001";
    private static final String NAME = "Sample Contact";

    private SampleContact() {}

    /** For a picker of contacts, of phone numbers or of addresses. */
    static Uri uriFor(String wanted) {
        if (wanted.contains("phone") || wanted.contains("email")) {
            return Uri.withAppendedPath(wanted.contains("phone") ? Phone.CONTENT_URI : Email.CONTENT_URI, ID);
        }
        return Contacts.getLookupUri(Long.parseLong(ID), ID);
    }

    /** Null when the query is not about it. */
    public static Cursor query(Uri uri, String[] columns, String selection, String[] arguments) {
        String asked = uri + " " + selection + " " + Arrays.toString(arguments);
        if (!ContactsContract.AUTHORITY.equals(uri.getAuthority()) || !asked.contains(ID) || asked.contains("photo")) {
            return null;
        }
        boolean isEmail = asked.contains("email");
        Map<String, Object> row = new LinkedHashMap<>();
        for (String column : new String[] {Contacts._ID, Contacts.LOOKUP_KEY, Phone.CONTACT_ID, Phone.RAW_CONTACT_ID}) {
            row.put(column, ID);
        }
        row.put(Contacts.DISPLAY_NAME, NAME);
        row.put(Contacts.DISPLAY_NAME_ALTERNATIVE, NAME);
        row.put(Contacts.HAS_PHONE_NUMBER, 1);
        row.put(Contacts.PHOTO_URI, null);
        row.put(Contacts.PHOTO_THUMBNAIL_URI, null);
        row.put(Phone.MIMETYPE, isEmail ? Email.CONTENT_ITEM_TYPE : Phone.CONTENT_ITEM_TYPE);
        row.put(Phone.DATA, isEmail ? "sample@example.com" : "+1 202-555-0100");
        row.put(Phone.TYPE, Phone.TYPE_HOME);
        MatrixCursor cursor = new MatrixCursor(columns == null ? row.keySet().toArray(String[]::new) : columns);
        row.forEach(cursor.newRow()::add);
        return cursor;
    }
}
