package atuad.host.system;

import android.app.IActivityClientController;
import android.app.IRequestFinishCallback;
import android.content.ComponentName;
import android.content.Intent;
import android.os.IBinder;

/** What an activity asks the system about itself. */
final class ActivityClient extends IActivityClientController.Default {
    private static final int TASK_ID = 2;
    private static final int FINISH_TASK_WITH_ACTIVITY = 2;

    private final ActivityStack stack;

    ActivityClient(ActivityStack stack) {
        this.stack = stack;
    }

    @Override
    public boolean finishActivity(IBinder token, int resultCode, Intent data, int finishTask) {
        stack.finish(record(token), resultCode, data);
        if (finishTask == FINISH_TASK_WITH_ACTIVITY && stack.all().getFirst() == token) {
            stack.living().forEach(stack::cancel);
        }
        return true;
    }

    @Override
    public boolean finishActivityAffinity(IBinder token) {
        var all = stack.all();
        all.subList(0, all.indexOf(token) + 1).forEach(stack::cancel);
        return true;
    }

    @Override
    public void finishSubActivity(IBinder token, String who, int requestCode) {
        var caller = new ActivityRecord.Caller(record(token), who, requestCode);
        stack.living().stream().filter(other -> caller.equals(other.caller)).forEach(stack::cancel);
    }

    /** Since Android 12, Back on the launcher's activity sends the task to the background and keeps it. */
    @Override
    public void onBackPressed(IBinder token, IRequestFinishCallback callback) {
        if (isRoot(token) && record(token).intent.hasCategory(Intent.CATEGORY_LAUNCHER)) {
            stack.moveToBack();
        } else {
            RemoteCall.remote(callback::requestFinish);
        }
    }

    @Override
    public boolean moveActivityTaskToBack(IBinder token, boolean nonRoot) {
        if (!nonRoot && !isRoot(token)) {
            return false;
        }
        stack.moveToBack();
        return true;
    }

    @Override
    public boolean navigateUpTo(IBinder token, Intent up, String type, int resultCode, Intent data) {
        boolean found = stack.topmost(up.getComponent()) != null;
        stack.finish(record(token), resultCode, data);
        if (found) {
            stack.start(new Intent(up).addFlags(Intent.FLAG_ACTIVITY_CLEAR_TOP), null, null, -1);
        }
        return found;
    }

    @Override
    public int getTaskForActivity(IBinder token, boolean onlyRoot) {
        return onlyRoot && !isRoot(token) ? -1 : TASK_ID;
    }

    @Override
    public boolean isTopOfTask(IBinder token) {
        return stack.top() == token;
    }

    @Override
    public boolean willActivityBeVisible(IBinder token) {
        return stack.visible().contains(token);
    }

    @Override
    public ComponentName getCallingActivity(IBinder token) {
        ActivityRecord.Caller caller = record(token).caller;
        return caller == null ? null : caller.activity().component();
    }

    @Override
    public String getCallingPackage(IBinder token) {
        return record(token).caller == null ? null : getCallingActivity(token).getPackageName();
    }

    @Override
    public void setRequestedOrientation(IBinder token, int orientation) {
        record(token).requestedOrientation = orientation;
        SystemServer.requestStep();
    }

    @Override
    public int getRequestedOrientation(IBinder token) {
        return record(token).requestedOrientation;
    }

    private boolean isRoot(IBinder token) {
        var living = stack.living();
        return !living.isEmpty() && living.getFirst() == token;
    }

    private static ActivityRecord record(IBinder token) {
        return (ActivityRecord) token;
    }
}
