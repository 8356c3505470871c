package atuad.host.process;

import android.app.ActivityThread;
import android.os.Process;
import android.util.Log;
import atuad.host.core.Channel;
import atuad.host.core.Logcat;
import atuad.host.core.VirtualClock;
import atuad.host.limit.DeviceLimits;
import atuad.host.service.Registrations;

/** The ways in which the app's process ends, with the log lines that Android writes. */
public final class Death {
    private static final String TAG = "AndroidRuntime";

    /** Apps that install a handler of their own pass the error on to this one. */
    public static void handleUncaughtExceptions() {
        Thread.setDefaultUncaughtExceptionHandler(Death::crash);
    }

    /** An exception left the main thread's loop. */
    public static void mainThreadFailed(Throwable error) {
        Thread main = Thread.currentThread();
        try {
            main.getUncaughtExceptionHandler().uncaughtException(main, error);
        } finally {
            crash(main, error);
        }
    }

    private static synchronized void crash(Thread thread, Throwable error) {
        try {
            DeviceLimits.causeOf(error).ifPresent(cause -> Logcat.write("crash", Log.ERROR, "DeviceLimit", cause));
            String heading = "FATAL EXCEPTION: %s\nProcess: %s, PID: %d\n";
            heading = heading.formatted(thread.getName(), ActivityThread.currentProcessName(), Process.myPid());
            Logcat.write("crash", Log.ERROR, TAG, heading + Logcat.stackTrace(error));
            Registrations.store();
        } finally {
            now();
        }
    }

    public static void exit(int status) {
        Logcat.write("main", Log.INFO, TAG, "VM exiting with result code " + status + ".");
        announce(false);
        System.exit(status);
    }

    public static void now() {
        announce(true);
        Runtime.getRuntime().halt(0);
    }

    /** Tells the device that the end is the app's doing, and not a failure of the JVM. */
    private static void announce(boolean atOnce) {
        Channel.send(Channel.json("type", "dying", "uptime", VirtualClock.uptime(), "at_once", atOnce));
    }
}
