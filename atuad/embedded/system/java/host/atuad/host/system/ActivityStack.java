package atuad.host.system;

import static android.content.Intent.FLAG_ACTIVITY_CLEAR_TASK;
import static android.content.Intent.FLAG_ACTIVITY_CLEAR_TOP;
import static android.content.Intent.FLAG_ACTIVITY_FORWARD_RESULT;
import static android.content.Intent.FLAG_ACTIVITY_NEW_TASK;
import static android.content.Intent.FLAG_ACTIVITY_REORDER_TO_FRONT;
import static android.content.Intent.FLAG_ACTIVITY_SINGLE_TOP;

import android.app.Activity;
import android.app.ActivityManager;
import android.content.ComponentName;
import android.content.Intent;
import android.content.pm.ActivityInfo;
import android.os.IBinder;
import com.android.internal.content.ReferrerIntent;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/**
 * The app's back stack, as one task: which activities there should be, and in what order.
 * {@link Lifecycle} brings the app in line with it.
 */
public final class ActivityStack {
    private final Packages packages;
    /** Bottom first. A finishing activity stays until it is destroyed. */
    private final List<ActivityRecord> records = new ArrayList<>();

    private boolean inFront;

    ActivityStack(Packages packages) {
        this.packages = packages;
    }

    /** Returns one of {@code ActivityManager}'s START_ codes. */
    public synchronized int start(Intent request, IBinder from, String who, int requestCode) {
        Intent intent = Parcels.copy(request);
        ActivityInfo info = packages.activityFor(intent).orElse(null);
        if (info != null) {
            intent.setComponent(new ComponentName(info.packageName, info.name));
        } else if (intent.getComponent() != null
                && intent.getComponent().getPackageName().equals(packages.packageName())) {
            return ActivityManager.START_CLASS_NOT_FOUND;
        } else if (intent.getComponent() == null && intent.getAction() == null && intent.getData() == null) {
            return ActivityManager.START_INTENT_NOT_RESOLVED;
        }
        ActivityRecord record = new ActivityRecord(intent, info);
        linkResult(record, (ActivityRecord) from, who, requestCode);
        if (top() != null) {
            top().userLeaving = !has(intent, Intent.FLAG_ACTIVITY_NO_USER_ACTION);
        }
        inFront = true;
        SystemServer.requestStep();
        if (info != null && reuse(record)) {
            return ActivityManager.START_DELIVERED_TO_TOP;
        }
        records.add(record);
        return ActivityManager.START_SUCCESS;
    }

    /** A start from outside the app. The intent that began the task only brings it back, as the launcher's does. */
    public synchronized int startFromShell(Intent intent) {
        List<ActivityRecord> living = living();
        boolean clears = has(intent, FLAG_ACTIVITY_CLEAR_TASK) || has(intent, FLAG_ACTIVITY_CLEAR_TOP);
        if (!living.isEmpty()
                && !clears
                && (began(intent, living.getFirst()) || intent.hasCategory(Intent.CATEGORY_LAUNCHER))) {
            inFront = true;
            return ActivityManager.START_TASK_TO_FRONT;
        }
        return start(intent.addFlags(FLAG_ACTIVITY_NEW_TASK), null, null, -1);
    }

    private static boolean began(Intent intent, ActivityRecord root) {
        return root.intent.filterEquals(intent);
    }

    private static void linkResult(ActivityRecord record, ActivityRecord source, String who, int requestCode) {
        if (source == null) {
            return;
        }
        if (has(record.intent, FLAG_ACTIVITY_FORWARD_RESULT)) {
            record.caller = source.caller;
            source.caller = null;
        } else if (requestCode >= 0) {
            record.caller = new ActivityRecord.Caller(source, who, requestCode);
        }
        if (has(record.intent, FLAG_ACTIVITY_NEW_TASK)) {
            record.cancelResult();
        }
    }

    /** Applies the launch mode and the flags. True when an existing activity takes the intent. */
    private boolean reuse(ActivityRecord record) {
        Intent intent = record.intent;
        if (has(intent, FLAG_ACTIVITY_NEW_TASK) && has(intent, FLAG_ACTIVITY_CLEAR_TASK)) {
            living().forEach(this::cancel);
        }
        ActivityRecord existing = topmost(record.component());
        if (existing == null) {
            return false;
        }
        boolean single = record.info.launchMode >= ActivityInfo.LAUNCH_SINGLE_TASK;
        boolean singleTop =
                record.info.launchMode == ActivityInfo.LAUNCH_SINGLE_TOP || has(intent, FLAG_ACTIVITY_SINGLE_TOP);
        if (single || has(intent, FLAG_ACTIVITY_CLEAR_TOP)) {
            finishAbove(existing);
            if (!single && !singleTop) {
                cancel(existing);
                return false;
            }
        } else if (has(intent, FLAG_ACTIVITY_REORDER_TO_FRONT)) {
            records.remove(existing);
            records.add(existing);
        } else if (!singleTop || existing != top() || record.caller != null) {
            return false;
        }
        record.cancelResult();
        existing.newIntents.add(new ReferrerIntent(intent, packages.packageName()));
        return true;
    }

    public synchronized void finish(ActivityRecord record, int resultCode, Intent data) {
        if (!record.finishing) {
            record.finishing = true;
            record.sendResult(resultCode, Parcels.copy(data));
            SystemServer.requestStep();
        }
    }

    void cancel(ActivityRecord record) {
        finish(record, Activity.RESULT_CANCELED, null);
    }

    synchronized void finishAbove(ActivityRecord record) {
        List<ActivityRecord> living = living();
        living.subList(living.indexOf(record) + 1, living.size()).forEach(this::cancel);
    }

    public synchronized void moveToBack() {
        if (top() != null) {
            top().userLeaving = true;
        }
        inFront = false;
        SystemServer.requestStep();
    }

    synchronized void remove(ActivityRecord record) {
        records.remove(record);
    }

    /** Bottom first, with the finishing ones. */
    synchronized List<ActivityRecord> all() {
        return List.copyOf(records);
    }

    public synchronized List<ActivityRecord> living() {
        return records.stream().filter(record -> !record.finishing).toList();
    }

    synchronized ActivityRecord top() {
        List<ActivityRecord> living = living();
        return living.isEmpty() ? null : living.getLast();
    }

    /** The activity that the user is in, or null when the app is in the background. */
    public synchronized ActivityRecord front() {
        return inFront ? top() : null;
    }

    /** Those that show on the screen, bottom first. */
    public synchronized List<ActivityRecord> visible() {
        List<ActivityRecord> living = inFront ? living() : List.of();
        int first = Math.max(living.size() - 1, 0);
        while (first > 0 && living.get(first).translucent) {
            first--;
        }
        return living.subList(first, living.size());
    }

    public synchronized boolean contains(IBinder token) {
        return records.contains(token);
    }

    synchronized ActivityRecord topmost(ComponentName component) {
        return living().reversed().stream()
                .filter(record -> Objects.equals(record.component(), component))
                .findFirst()
                .orElse(null);
    }

    private static boolean has(Intent intent, int flag) {
        return (intent.getFlags() & flag) != 0;
    }
}
