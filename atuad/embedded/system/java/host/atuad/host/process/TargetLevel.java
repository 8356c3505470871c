package atuad.host.process;

import android.os.AsyncTask;
import android.os.Build.VERSION_CODES;
import android.os.Message;
import android.os.StrictMode;
import dalvik.system.VMRuntime;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Set;

/**
 * Gives an app the behaviour of the API level that it was written for. Under Robolectric every newer rule
 * applies to every app, so an old app would crash where no phone makes it.
 */
public final class TargetLevel {
    /** The order of results and onResume is kept by our own lifecycle, for every level. */
    private static final long CALL_ACTIVITY_RESULT_BEFORE_RESUME = 78294732L;

    private static volatile Set<Long> disabledChanges = Set.of(CALL_ACTIVITY_RESULT_BEFORE_RESUME);

    private static volatile int adopted = VERSION_CODES.CUR_DEVELOPMENT;

    static void adopt(int level) throws IOException {
        adopted = level;
        Set<Long> disabled = new HashSet<>(disabledChanges);
        for (String line : Files.readAllLines(Path.of(System.getProperty("atuad.system"), "changes.txt"))) {
            String[] idAndFirstLevel = line.split(" ");
            if (level < Integer.parseInt(idAndFirstLevel[1])) {
                disabled.add(Long.parseLong(idAndFirstLevel[0]));
            }
        }
        disabledChanges = disabled;
        VMRuntime.getRuntime().setTargetSdkVersion(level);
        Message.updateCheckRecycle(level);
        android.graphics.Compatibility.setTargetSdkVersion(level);
        if (level <= VERSION_CODES.HONEYCOMB_MR1) {
            AsyncTask.setDefaultExecutor(AsyncTask.THREAD_POOL_EXECUTOR);
        }
        if (level >= VERSION_CODES.N) {
            StrictMode.enableDeathOnFileUriExposure();
        }
    }

    public static boolean isBelow(int level) {
        return adopted < level;
    }

    public static boolean has(long change) {
        return !disabledChanges.contains(change);
    }
}
