package atuad.host.system;

import android.content.pm.PackageManager;
import java.util.HashSet;
import java.util.Set;
import org.json.JSONArray;
import org.json.JSONException;

/** What the app holds. The device decides; this is the process's copy. */
public final class Permissions {
    private volatile Set<String> granted = Set.of();

    public int check(String permission) {
        boolean held = permission != null && granted.contains(permission);
        return held ? PackageManager.PERMISSION_GRANTED : PackageManager.PERMISSION_DENIED;
    }

    void replace(JSONArray names) throws JSONException {
        Set<String> copy = new HashSet<>();
        for (int i = 0; i < names.length(); i++) {
            copy.add(names.getString(i));
        }
        granted = copy;
    }
}
