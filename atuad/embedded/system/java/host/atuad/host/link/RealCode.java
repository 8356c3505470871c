package atuad.host.link;

import java.util.Set;

/**
 * The framework code that runs as on a phone although Robolectric has a shadow for it. Those shadows
 * serve unit tests: they record a call instead of making it, answer at once, or keep every object.
 */
final class RealCode {
    private static final Set<String> CLASSES = Set.of(
            // They talk to the system services, which atuad.host.system provides.
            "android.app.Activity",
            "android.app.ActivityGroup",
            "android.app.AlarmManager",
            "android.app.ContextImpl",
            "android.app.Instrumentation",
            "android.app.IntentService",
            "android.app.LoadedApk",
            "android.app.PendingIntent",
            "android.app.Service",
            "android.app.TabActivity",
            "android.app.JobSchedulerImpl",
            "android.app.job.JobScheduler",
            "android.app.job.JobService",
            "android.content.AsyncQueryHandler",
            "android.content.BroadcastReceiver",
            "android.content.BroadcastReceiver$PendingResult",
            "android.content.ContentProvider",
            "android.content.ContentProviderClient",
            "android.content.ContentResolver",
            "android.content.pm.SigningInfo",
            "android.os.Messenger",
            "android.os.ResultReceiver",
            "android.view.WindowManagerImpl",
            "android.webkit.WebView",
            "android.window.WindowOnBackInvokedDispatcher",
            // They need nothing but a looper and a window.
            "android.animation.ValueAnimator",
            "android.app.Dialog",
            "android.content.res.Resources",
            "android.database.CursorWrapper",
            "android.os.CountDownTimer",
            "android.text.method.LinkMovementMethod",
            "android.util.Log",
            "android.view.GestureDetector",
            "android.view.ScaleGestureDetector",
            "android.view.View",
            "android.view.ViewConfiguration",
            "android.view.ViewGroup",
            "android.view.accessibility.AccessibilityNodeInfo",
            "android.widget.AbsListView",
            "android.widget.AbsSpinner",
            "android.widget.AdapterView",
            "android.widget.EdgeEffect",
            "android.widget.Filter",
            "android.widget.ListView",
            "android.widget.NumberPicker",
            "android.widget.ScrollView",
            "android.widget.TabHost",
            "android.widget.TabHost$TabSpec",
            "android.widget.TextView",
            "android.widget.ViewAnimator",
            "android.widget.ZoomButtonsController",
            "com.android.internal.policy.PhoneWindow");

    /** Its shadow cannot even be made: it needs inotify, which the sandbox denies. The real one hears of no change. */
    static final String WITHOUT_SHADOW = "android.os.FileObserver";

    static boolean runs(String className) {
        return CLASSES.contains(className);
    }
}
