package atuad.host.service;

import android.app.IUriGrantsManager;
import android.content.UriPermission;
import android.content.pm.ParceledListSlice;
import android.net.Uri;
import atuad.host.core.VirtualClock;
import java.util.ArrayList;
import java.util.Map;
import java.util.concurrent.ConcurrentSkipListMap;

/** The documents that the app has asked to keep its access to. Access itself is never refused. */
public final class UriGrants extends IUriGrantsManager.Default {
    final Map<Uri, UriPermission> held = new ConcurrentSkipListMap<>();

    @Override
    public void takePersistableUriPermission(Uri uri, int mode, String packageName, int user) {
        held.put(uri, new UriPermission(uri, mode, VirtualClock.currentTimeMillis()));
    }

    @Override
    public void releasePersistableUriPermission(Uri uri, int mode, String packageName, int user) {
        held.remove(uri);
    }

    @Override
    public ParceledListSlice<?> getUriPermissions(String packageName, boolean incoming, boolean persistedOnly) {
        return incoming ? new ParceledListSlice<>(new ArrayList<>(held.values())) : ParceledListSlice.emptyList();
    }
}
