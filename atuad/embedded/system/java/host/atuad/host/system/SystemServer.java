package atuad.host.system;

import android.animation.ValueAnimator;
import android.app.ActivityThread;
import android.app.IActivityManager;
import android.app.IActivityTaskManager;
import android.app.IAlarmManager;
import android.app.IApplicationThread;
import android.app.job.IJobScheduler;
import android.content.Context;
import android.content.IContentService;
import android.content.pm.PackageInfo;
import android.os.Handler;
import android.os.Looper;
import android.provider.Settings;
import android.view.IWindowSession;
import atuad.host.core.Hidden;
import atuad.host.window.Compositor;
import atuad.host.window.Screen;
import atuad.host.window.WindowSession;
import atuad.host.window.Windows;
import org.json.JSONException;
import org.json.JSONObject;
import org.robolectric.RuntimeEnvironment;
import org.robolectric.shadows.ShadowServiceManager;

/**
 * The system's side of Android, for one app. Robolectric has none: it records {@code startActivity} and
 * stops there. These services implement the framework's own binder interfaces and drive the real
 * {@code ActivityThread}, so the app's side of every lifecycle is Android's own code.
 */
public final class SystemServer {
    private static SystemServer instance;

    public final Screen screen = new Screen();
    public final Permissions permissions = new Permissions();
    public final Packages packageManager = new Packages();
    public final IContentService contentService = new ContentObservers();
    public final ActivityStack stack;
    public final OtherApps otherApps;
    public final Services services;
    public final Broadcasts broadcasts;
    public final Windows windows;
    public final Compositor compositor;
    public final IWindowSession windowSession;
    public final IActivityManager activityManager;
    public final IActivityTaskManager taskManager;
    private final Lifecycle lifecycle;

    private SystemServer(IApplicationThread app) {
        stack = new ActivityStack(packageManager);
        otherApps = new OtherApps(stack, permissions);
        services = new Services(app, packageManager);
        broadcasts = new Broadcasts(app, packageManager);
        windows = new Windows(stack, screen);
        compositor = new Compositor(windows, screen);
        windowSession = new WindowSession(windows, screen);
        lifecycle = new Lifecycle(app, stack, screen);
        PendingIntents pendingIntents = new PendingIntents(stack, services, broadcasts, packageManager);
        activityManager = new ActivityManagerService(services, broadcasts, pendingIntents, permissions);
        taskManager = new TaskManagerService(stack, new ActivityClient(stack));
        ShadowServiceManager.addBinderService(Context.ALARM_SERVICE, IAlarmManager.class, new Alarms());
        ShadowServiceManager.addBinderService(
                Context.JOB_SCHEDULER_SERVICE, IJobScheduler.class, new Jobs(services, packageManager, permissions));
    }

    public static void start(ActivityThread thread) {
        instance = new SystemServer(Hidden.call(thread, "getApplicationThread"));
    }

    public static SystemServer get() {
        return instance;
    }

    public void attach(PackageInfo app) {
        packageManager.app = app;
    }

    /** Takes over the device's state, when the app starts and whenever it changes. */
    public void applySettings(JSONObject settings) throws JSONException {
        screen.userRotation = settings.getInt("rotation");
        permissions.update(settings);
        float animationScale = (float) settings.getDouble("animation_scale");
        ValueAnimator.setDurationScale(animationScale);
        Context context = RuntimeEnvironment.getApplication();
        Settings.Global.putFloat(context.getContentResolver(), Settings.Global.ANIMATOR_DURATION_SCALE, animationScale);
    }

    /** Gives the app the next thing that it is owed, if there is one. Runs when its main thread is idle. */
    public boolean step() {
        return lifecycle.step() || otherApps.step() || windows.step();
    }

    /** Makes an idle main thread call {@link #step}, after a change made from another thread. */
    static void requestStep() {
        Handler.createAsync(Looper.getMainLooper()).sendEmptyMessage(0);
    }
}
