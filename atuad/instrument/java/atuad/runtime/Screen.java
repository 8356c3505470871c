package atuad.runtime;

import android.app.Activity;
import android.app.Application;
import android.os.Bundle;
import android.os.Handler;
import android.os.Looper;
import android.os.Message;
import android.os.MessageQueue;
import java.util.ArrayList;
import java.util.List;

/** Follows which activity is resumed, and describes it once the main thread has nothing left to do. */
final class Screen implements Application.ActivityLifecycleCallbacks {
    /** In split screen several are resumed at once; the last one is reported. Guarded by itself. */
    private final List<Activity> resumed = new ArrayList<>();

    /** The JSON members idle, activity and fields. */
    String describeWhenIdle(long timeoutMillis) throws InterruptedException {
        Look look = new Look();
        Handler main = new Handler(Looper.getMainLooper());
        Message message = Message.obtain(main, look);
        // While a frame is pending, a barrier holds ordinary messages back; an animation always has one.
        message.setAsynchronous(true);
        main.sendMessage(message);
        try {
            return look.await(timeoutMillis);
        } finally {
            main.removeCallbacks(look);
            Looper.getMainLooper().getQueue().removeIdleHandler(look);
        }
    }

    private Activity front() {
        synchronized (resumed) {
            return resumed.isEmpty() ? null : resumed.get(resumed.size() - 1);
        }
    }

    /** Reads the fields on the main thread: at once, in case it never goes idle, and again when it does. */
    private final class Look implements Runnable, MessageQueue.IdleHandler {
        private volatile String fields = "[]";
        private boolean idle;

        @Override
        public void run() {
            fields = Fields.describe(front());
            Looper.myQueue().addIdleHandler(this);
        }

        @Override
        public boolean queueIdle() {
            fields = Fields.describe(front());
            synchronized (this) {
                idle = true;
                notifyAll();
            }
            return false;
        }

        synchronized String await(long timeoutMillis) throws InterruptedException {
            Waiting.until(this, timeoutMillis, () -> idle);
            Activity activity = front();
            String name = activity == null ? null : activity.getClass().getName();
            return "\"idle\":" + idle + ",\"activity\":" + Json.quote(name) + ",\"fields\":" + fields;
        }
    }

    @Override
    public void onActivityResumed(Activity activity) {
        synchronized (resumed) {
            resumed.add(activity);
        }
        Probes.REPORTER.watchCrashes();
    }

    @Override
    public void onActivityPaused(Activity activity) {
        synchronized (resumed) {
            // Not remove(Object), which would run the app's own equals and hit its probes.
            for (int i = resumed.size() - 1; i >= 0; i--) {
                if (resumed.get(i) == activity) {
                    resumed.remove(i);
                }
            }
        }
    }

    /** By now Application.onCreate has run, which is where apps set their crash handlers. */
    @Override
    public void onActivityCreated(Activity activity, Bundle state) {
        Probes.REPORTER.watchCrashes();
    }

    @Override
    public void onActivityStarted(Activity activity) {}

    @Override
    public void onActivityStopped(Activity activity) {}

    @Override
    public void onActivitySaveInstanceState(Activity activity, Bundle state) {}

    @Override
    public void onActivityDestroyed(Activity activity) {}
}
