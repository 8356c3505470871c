package atuad.host.system;

import android.app.ActivityManager;
import android.app.ContentProviderHolder;
import android.app.IActivityManager;
import android.app.IApplicationThread;
import android.app.IServiceConnection;
import android.content.ComponentName;
import android.content.IIntentReceiver;
import android.content.IIntentSender;
import android.content.Intent;
import android.content.IntentFilter;
import android.os.Bundle;
import android.os.IBinder;

/** The binder interface for services, broadcasts, pending intents and providers. It only forwards. */
final class ActivityManagerService extends IActivityManager.Default {
    private final Services services;
    private final Broadcasts broadcasts;
    private final PendingIntents pendingIntents;
    private final Permissions permissions;

    ActivityManagerService(
            Services services, Broadcasts broadcasts, PendingIntents pendingIntents, Permissions permissions) {
        this.services = services;
        this.broadcasts = broadcasts;
        this.pendingIntents = pendingIntents;
        this.permissions = permissions;
    }

    @Override
    public ComponentName startService(
            IApplicationThread app,
            Intent intent,
            String type,
            boolean foreground,
            String packageName,
            String feature,
            int user) {
        return services.start(intent);
    }

    @Override
    public int stopService(IApplicationThread app, Intent intent, String type, int user) {
        return services.stop(intent) ? 1 : 0;
    }

    @Override
    public boolean stopServiceToken(ComponentName name, IBinder token, int startId) {
        return services.stopSelf(token, startId);
    }

    @Override
    public int bindServiceInstance(
            IApplicationThread app,
            IBinder activity,
            Intent intent,
            String type,
            IServiceConnection connection,
            long flags,
            String instance,
            String packageName,
            int user) {
        return services.bind(intent, connection, flags) ? 1 : 0;
    }

    @Override
    public void publishService(IBinder token, Intent intent, IBinder binder) {
        services.publish(token, intent, binder);
    }

    @Override
    public boolean unbindService(IServiceConnection connection) {
        services.unbind(connection);
        return true;
    }

    @Override
    public Intent registerReceiverWithFeature(
            IApplicationThread app,
            String packageName,
            String feature,
            String id,
            IIntentReceiver receiver,
            IntentFilter filter,
            String permission,
            int user,
            int flags) {
        return broadcasts.register(receiver, filter);
    }

    @Override
    public void unregisterReceiver(IIntentReceiver receiver) {
        broadcasts.unregister(receiver);
    }

    @Override
    public int broadcastIntentWithFeature(
            IApplicationThread app,
            String feature,
            Intent intent,
            String type,
            IIntentReceiver resultTo,
            int code,
            String data,
            Bundle extras,
            String[] required,
            String[] excluded,
            String[] excludedPackages,
            int appOp,
            Bundle options,
            boolean ordered,
            boolean sticky,
            int user) {
        broadcasts.send(intent, ordered, sticky, resultTo, new Broadcasts.Result(code, data, extras));
        return ActivityManager.BROADCAST_SUCCESS;
    }

    @Override
    public void finishReceiver(IBinder who, int code, String data, Bundle extras, boolean abort, int flags) {
        broadcasts.receiverFinished(new Broadcasts.Result(code, data, extras), abort);
    }

    @Override
    public IIntentSender getIntentSenderWithFeature(
            int kind,
            String packageName,
            String feature,
            IBinder activity,
            String who,
            int requestCode,
            Intent[] intents,
            String[] types,
            int flags,
            Bundle options,
            int user) {
        return pendingIntents.get(kind, (ActivityRecord) activity, who, requestCode, intents, flags);
    }

    @Override
    public void cancelIntentSender(IIntentSender sender) {
        ((PendingIntents.Sender) sender).cancel();
    }

    @Override
    public int sendIntentSender(
            IApplicationThread app,
            IIntentSender sender,
            IBinder allowList,
            int code,
            Intent fillIn,
            String type,
            IIntentReceiver finished,
            String permission,
            Bundle options) {
        return ((PendingIntents.Sender) sender).send(code, fillIn, finished);
    }

    @Override
    public ActivityManager.PendingIntentInfo getInfoForIntentSender(IIntentSender sender) {
        return ((PendingIntents.Sender) sender).describe();
    }

    /** The app's own providers are found before this is asked. */
    @Override
    public ContentProviderHolder getContentProvider(
            IApplicationThread app, String packageName, String authority, int user, boolean stable) {
        return EmptyProvider.holderFor(authority);
    }

    @Override
    public int checkPermission(String permission, int pid, int uid) {
        return permissions.check(permission);
    }
}
