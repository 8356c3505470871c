package atuad.host.system;

import android.app.ActivityManager;
import android.app.IActivityClientController;
import android.app.IActivityTaskManager;
import android.app.IApplicationThread;
import android.app.ProfilerInfo;
import android.content.IIntentSender;
import android.content.Intent;
import android.os.Bundle;
import android.os.IBinder;

/** The binder interface through which the app starts activities. */
final class TaskManagerService extends IActivityTaskManager.Default {
    private final ActivityStack stack;
    private final IActivityClientController client;

    TaskManagerService(ActivityStack stack, IActivityClientController client) {
        this.stack = stack;
        this.client = client;
    }

    @Override
    public IActivityClientController getActivityClientController() {
        return client;
    }

    @Override
    public int startActivity(
            IApplicationThread app,
            String packageName,
            String feature,
            Intent intent,
            String type,
            IBinder from,
            String who,
            int requestCode,
            int flags,
            ProfilerInfo profiler,
            Bundle options) {
        return stack.start(intent, from, who, requestCode);
    }

    @Override
    public int startActivities(
            IApplicationThread app,
            String packageName,
            String feature,
            Intent[] intents,
            String[] types,
            IBinder from,
            Bundle options,
            int user) {
        for (Intent intent : intents) {
            int result = stack.start(intent, null, null, -1);
            if (!ActivityManager.isStartResultSuccessful(result)) {
                return result;
            }
        }
        return ActivityManager.START_SUCCESS;
    }

    @Override
    public int startActivityIntentSender(
            IApplicationThread app,
            IIntentSender sender,
            IBinder allowList,
            Intent fillIn,
            String type,
            IBinder from,
            String who,
            int requestCode,
            int flagsMask,
            int flagsValues,
            Bundle options) {
        return ((PendingIntents.Sender) sender).send(fillIn, from, who, requestCode);
    }
}
