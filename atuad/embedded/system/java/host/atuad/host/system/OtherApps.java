package atuad.host.system;

import android.app.Activity;
import android.content.Intent;
import android.content.pm.PackageManager;
import java.util.Arrays;

/** Ends the activities that are not the app's own: the permission prompt, and the stand-in for other apps. */
public final class OtherApps {
    private final ActivityStack stack;
    private final Permissions permissions;

    OtherApps(ActivityStack stack, Permissions permissions) {
        this.stack = stack;
        this.permissions = permissions;
    }

    /** Another app's activity ends as cancelled. A permission prompt reports what the app now holds. */
    public void leave() {
        ActivityRecord front = stack.front();
        if (front == null || front.info != null) {
            return;
        }
        String[] names = front.requestedPermissions();
        if (names == null) {
            stack.cancel(front);
            return;
        }
        int[] results = Arrays.stream(names).mapToInt(permissions::check).toArray();
        Intent answer = new Intent()
                .putExtra(PackageManager.EXTRA_REQUEST_PERMISSIONS_NAMES, names)
                .putExtra(PackageManager.EXTRA_REQUEST_PERMISSIONS_RESULTS, results);
        stack.finish(front, Activity.RESULT_OK, answer);
    }

    /** A prompt with nothing to ask, because each permission is held or undeclared, answers by itself. */
    boolean step() {
        ActivityRecord front = stack.front();
        String[] names = front == null ? null : front.requestedPermissions();
        if (names == null || Arrays.stream(names).anyMatch(permissions::canAskFor)) {
            return false;
        }
        leave();
        return true;
    }
}
