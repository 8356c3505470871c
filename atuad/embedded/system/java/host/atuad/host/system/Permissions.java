package atuad.host.system;

import android.content.pm.PackageManager;
import atuad.host.core.Channel;
import java.util.List;
import org.json.JSONException;
import org.json.JSONObject;

/** What the app holds and what it may ask for. The device decides; this is the process's copy. */
public final class Permissions {
    private volatile List<String> granted = List.of();
    private volatile List<String> declared = List.of();
    private volatile List<String> dangerous = List.of();

    public int check(String permission) {
        boolean held = permission != null && granted.contains(permission);
        return held ? PackageManager.PERMISSION_GRANTED : PackageManager.PERMISSION_DENIED;
    }

    /** Whether the app declares it, and it is one that the user must grant. */
    public boolean isAskedFor(String permission) {
        return dangerous.contains(permission);
    }

    boolean canAskFor(String permission) {
        return permission != null && declared.contains(permission) && !granted.contains(permission);
    }

    void update(JSONObject settings) throws JSONException {
        granted = Channel.strings(settings.getJSONArray("granted"));
        declared = Channel.strings(settings.getJSONArray("declared"));
        dangerous = Channel.strings(settings.getJSONArray("dangerous"));
    }
}
