package atuad.host.patch;

import android.app.Activity;
import android.app.ActivityManager;
import android.app.ActivityTaskManager;
import android.app.ActivityThread;
import android.app.ApplicationPackageManager;
import android.app.IActivityManager;
import android.app.IActivityTaskManager;
import android.app.SearchManager;
import android.app.SearchableInfo;
import android.content.ContentResolver;
import android.content.Context;
import android.content.IContentService;
import android.content.Intent;
import android.content.pm.IPackageManager;
import android.net.VpnService;
import android.os.Handler;
import android.os.IBinder;
import android.os.Looper;
import android.permission.PermissionManager;
import atuad.host.link.Replaces;
import atuad.host.system.SystemServer;
import java.util.List;

/** Points the framework's client classes at our system services. */
final class ServicePatches {
    @Replaces(ActivityManager.class)
    static IActivityManager getService() {
        return SystemServer.get().activityManager;
    }

    @Replaces(ActivityThread.class)
    static IPackageManager getPackageManager() {
        return SystemServer.get().packageManager;
    }

    @Replaces(ContentResolver.class)
    static IContentService getContentService() {
        return SystemServer.get().contentService;
    }

    @Replaces(PermissionManager.class)
    static int checkPermission(String permission, int pid, int uid, int deviceId) {
        return SystemServer.get().permissions.check(permission);
    }

    @Replaces(ApplicationPackageManager.class)
    static int checkPermission(ApplicationPackageManager self, String permission, String packageName) {
        return SystemServer.get().permissions.check(permission);
    }

    @Replaces(SearchManager.class)
    static List<SearchableInfo> getSearchablesInGlobalSearch(SearchManager self) {
        return List.of();
    }

    /** The shadow asks for the user's consent with an intent that nothing handles. */
    @Replaces(VpnService.class)
    static Intent prepare(Context context) {
        return null;
    }

    /** The real method takes a token that is not from another process for an embedded activity's, and stops. */
    @Replaces(ActivityThread.class)
    static void scheduleRelaunchActivity(ActivityThread self, IBinder token) {
        new Handler(Looper.getMainLooper()).post(() -> {
            Activity activity = self.getActivity(token);
            if (activity != null && !activity.isFinishing()) {
                self.handleRelaunchActivityLocally(token);
            }
        });
    }

    /** Apart, because it has the name and parameters of the activity manager's. */
    static final class Tasks {
        @Replaces(ActivityTaskManager.class)
        static IActivityTaskManager getService() {
            return SystemServer.get().taskManager;
        }
    }
}
