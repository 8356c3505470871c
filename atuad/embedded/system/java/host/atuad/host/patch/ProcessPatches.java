package atuad.host.patch;

import android.os.MessageQueue;
import android.os.Process;
import android.os.SystemClock;
import android.util.Log;
import atuad.host.core.Hidden;
import atuad.host.core.Logcat;
import atuad.host.core.VirtualClock;
import atuad.host.link.Replaces;
import atuad.host.process.Death;
import org.robolectric.shadow.api.Shadow;

/** The log, sleeping and ending, as an Android process has them. */
final class ProcessPatches {
    @Replaces(Log.class)
    static int println_native(int buffer, int priority, String tag, String text) {
        Logcat.write("main", priority, tag, text);
        return 1;
    }

    /** Every method that takes a Throwable ends here. */
    @Replaces(Log.class)
    static int printlns(int buffer, int priority, String tag, String text, Throwable error) {
        return println_native(buffer, priority, tag, error == null ? text : text + "\n" + Logcat.stackTrace(error));
    }

    @Replaces(Log.class)
    static int wtf(int buffer, String tag, String text, Throwable error, boolean localStack, boolean system) {
        return printlns(buffer, Log.ERROR, tag, text, error);
    }

    @Replaces(SystemClock.class)
    static void sleep(long millis) {
        try {
            VirtualClock.sleep(millis);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    /** The shadow wakes a looper that has no timeout whenever the clock moves, which is every frame. */
    @Replaces(MessageQueue.class)
    static void nativePollOnce(MessageQueue self, long queue, int timeoutMillis) {
        Hidden.call(
                Shadow.extract(self), "nativePollOnce", queue, timeoutMillis < 0 ? Integer.MAX_VALUE : timeoutMillis);
    }

    @Replaces(Process.class)
    static void killProcess(int pid) {
        if (pid == Process.myPid()) {
            Death.now();
        }
    }
}
