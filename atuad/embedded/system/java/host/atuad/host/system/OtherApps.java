package atuad.host.system;

import android.app.Activity;
import android.content.Intent;
import android.content.pm.PackageManager;
import atuad.host.picker.Pickers;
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

    /** What the other app in front could return to the activity that started it, or null. */
    public Pickers.Offer offer() {
        ActivityRecord front = stack.front();
        return front == null || front.info != null || front.caller == null ? null : Pickers.offerFor(front.intent);
    }

    /** A picker that cannot store its result, such as a camera given a bad place for the photo, cancels. */
    public void pick() {
        Pickers.Offer offer = offer();
        if (offer != null) {
            try {
                stack.finish(stack.front(), Activity.RESULT_OK, offer.result().call());
            } catch (Exception e) {
                leave();
            }
        }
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
