package atuad.host.core;

import com.sun.management.OperatingSystemMXBean;
import java.io.File;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.lang.management.ManagementFactory;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;

/**
 * Waits for the app's other threads to finish what they can do now, so that background work takes no
 * virtual time and its results arrive in the same action on every run.
 *
 * <p>Java's thread states cannot tell: a thread that was just woken still reads as waiting until it is
 * scheduled. The kernel's state in /proc changes at once, so that is what is read.
 */
public final class BackgroundThreads {
    /** A thread that works longer than this, such as a game loop, is left to run. It is processor time. */
    private static final long PATIENCE_NANOS = 5_000_000_000L;

    private static final OperatingSystemMXBean SYSTEM = ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class);

    private static final long PAUSE_NANOS = 200_000;
    private static final File TASKS = new File("/proc/self/task");
    /** The JVM's threads and ours. The collector's "VM Thread" does count: app threads stand still for it. */
    private static final List<String> IGNORED_NAMES =
            List.of("C1 ", "C2 ", "VM Periodic", "Service Thread", "Monitor Deflat", "atuad-host");

    private static final Map<String, Task> tasks = new HashMap<>();
    private static final String MAIN_TASK = ownTask();

    private static final class Task {
        final RandomAccessFile status;
        final byte[] buffer = new byte[64];
        boolean endless;

        Task(String id) throws IOException {
            status = new RandomAccessFile(new File(TASKS, id + "/stat"), "r");
        }

        /** The line starts "TID (NAME) STATE". */
        boolean isWorking() throws IOException {
            status.seek(0);
            String line = new String(buffer, 0, Math.max(0, status.read(buffer)), StandardCharsets.ISO_8859_1);
            char state = line.charAt(line.lastIndexOf(')') + 2);
            int name = line.indexOf('(') + 1;
            return (state == 'R' || state == 'D') && IGNORED_NAMES.stream().noneMatch(n -> line.startsWith(n, name));
        }
    }

    private static String ownTask() {
        try {
            return new File("/proc/thread-self").getCanonicalFile().getName();
        } catch (IOException e) {
            throw new IllegalStateException("the sandbox has no /proc", e);
        }
    }

    /** Main thread only. */
    public static void awaitRest() {
        long deadline = SYSTEM.getProcessCpuTime() + PATIENCE_NANOS;
        // One scan can miss work that is handed to a thread it has already passed; two in a row rarely do.
        for (int quietScans = 0; quietScans < 2; ) {
            boolean givingUp = SYSTEM.getProcessCpuTime() > deadline;
            if (anyWorking(givingUp) && !givingUp) {
                quietScans = 0;
                LockSupport.parkNanos(PAUSE_NANOS);
            } else {
                quietScans++;
            }
        }
    }

    private static boolean anyWorking(boolean givingUp) {
        List<String> ids = List.of(TASKS.list());
        tasks.entrySet().removeIf(entry -> !ids.contains(entry.getKey()) && close(entry.getValue()));
        boolean working = false;
        for (String id : ids) {
            if (id.equals(MAIN_TASK)) {
                continue;
            }
            try {
                Task task = tasks.get(id);
                if (task == null) {
                    tasks.put(id, task = new Task(id));
                }
                boolean busy = task.isWorking();
                task.endless = busy && (task.endless || givingUp);
                working |= busy && !task.endless;
            } catch (IOException | IndexOutOfBoundsException e) {
                working = true; // it ended during the scan, and may have woken another
            }
        }
        return working;
    }

    private static boolean close(Task task) {
        try {
            task.status.close();
        } catch (IOException e) {
            // Nothing was written to it.
        }
        return true;
    }
}
