package atuad.host.system;

import android.Manifest;
import android.app.ContentProviderHolder;
import android.content.ContentProvider;
import android.content.ContentUris;
import android.content.ContentValues;
import android.content.Intent;
import android.content.pm.ProviderInfo;
import android.database.Cursor;
import android.database.MatrixCursor;
import android.net.Uri;
import android.os.Bundle;
import atuad.host.limit.StubAnswers;
import atuad.host.picker.Documents;
import atuad.host.picker.SampleContact;
import java.util.Set;
import org.robolectric.RuntimeEnvironment;

/** Stands in for the providers that every phone has: no contacts, no media, no messages. */
final class EmptyProvider extends ContentProvider {
    private static final Set<String> AUTHORITIES = Set.of(
            "call_log",
            "com.android.calendar",
            "com.android.contacts",
            "contacts",
            "downloads",
            "icc",
            "media",
            "mms",
            "mms-sms",
            "settings",
            "sms",
            "telephony",
            "user_dictionary");

    /** Also for the documents that the pickers return. Null for any other authority. */
    static ContentProviderHolder holderFor(String authority) {
        boolean isDocuments = authority.equals(Documents.AUTHORITY);
        if (!isDocuments && !AUTHORITIES.contains(authority)) {
            return null;
        }
        ProviderInfo info = new ProviderInfo();
        info.authority = authority;
        info.name = authority;
        info.packageName = "android";
        info.applicationInfo = RuntimeEnvironment.getApplication().getApplicationInfo();
        info.exported = true;
        info.grantUriPermissions = true;
        if (isDocuments) {
            info.readPermission = Manifest.permission.MANAGE_DOCUMENTS;
            info.writePermission = Manifest.permission.MANAGE_DOCUMENTS;
        }
        ContentProvider provider = isDocuments ? new Documents() : new EmptyProvider();
        provider.attachInfo(RuntimeEnvironment.getApplication(), info);
        ContentProviderHolder holder = new ContentProviderHolder(info);
        holder.provider = provider.getIContentProvider();
        holder.noReleaseNeeded = true;
        return holder;
    }

    @Override
    public boolean onCreate() {
        return true;
    }

    @Override
    public Cursor query(Uri uri, String[] columns, String selection, String[] arguments, String order) {
        Cursor picked = SampleContact.query(uri, columns, selection, arguments);
        if (picked != null) {
            return picked;
        }
        if (columns != null) {
            return new MatrixCursor(columns);
        }
        // All columns were asked for, and we do not know the table's. With no rows, any name will do.
        return new MatrixCursor(new String[] {"_id"}) {
            @Override
            public int getColumnIndex(String name) {
                return 0;
            }
        };
    }

    /** The media store is asked for its version and generation in this way, and has never changed. */
    @Override
    public Bundle call(String method, String argument, Bundle extras) {
        Bundle answer = new Bundle();
        switch (method) {
            case "get_version" -> answer.putString(Intent.EXTRA_TEXT, "1");
            case "get_generation" -> answer.putLong(Intent.EXTRA_INDEX, 0);
            default -> {
                StubAnswers.noteNull(Bundle.class);
                return null;
            }
        }
        return answer;
    }

    @Override
    public String getType(Uri uri) {
        return null;
    }

    @Override
    public Uri insert(Uri uri, ContentValues values) {
        return ContentUris.withAppendedId(uri, 1);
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
