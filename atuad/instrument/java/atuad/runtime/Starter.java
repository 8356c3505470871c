package atuad.runtime;

import android.app.Application;
import android.content.ContentProvider;
import android.content.ContentValues;
import android.content.Context;
import android.database.Cursor;
import android.net.Uri;

/**
 * A provider with no content. Android creates providers before Application.onCreate and any activity, so
 * the runtime starts and sees every activity resume even when no probed class is on the start-up path.
 */
public class Starter extends ContentProvider {
    @Override
    public boolean onCreate() {
        Screen screen = Probes.SCREEN;
        Context application = getContext().getApplicationContext();
        if (application instanceof Application) {
            ((Application) application).registerActivityLifecycleCallbacks(screen);
        }
        return true;
    }

    @Override
    public Cursor query(Uri uri, String[] columns, String selection, String[] arguments, String order) {
        return null;
    }

    @Override
    public String getType(Uri uri) {
        return null;
    }

    @Override
    public Uri insert(Uri uri, ContentValues values) {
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
