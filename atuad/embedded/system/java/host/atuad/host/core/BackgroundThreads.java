package atuad.host.core;

import com.sun.management.OperatingSystemMXBean;
import java.io.File;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadInfo;
import java.lang.management.ThreadMXBean;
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
 * scheduled. The kernel's state in /proc changes at once, so that is read first. It misses a thread that
 * waits for one of the JVM's own locks, which Java's state does show.
 */
public final class BackgroundThreads {
    /** Processor time for one request. Threads that work longer than this, such as a game loop, are left to run. */
    private static final long MOST_PATIENCE_NANOS = 3_000_000_000L;
    /** What is left of it once they have. It doubles with each request in which they come to rest. */
    private static final long LEAST_PATIENCE_NANOS = 20_000_000;

    private static final long PAUSE_NANOS = 100_000;
    private static final File TASKS = new File("/proc/self/task");
    /** The JVM's threads and ours. The collector's "VM Thread" does count: app threads stand still for it. */
    private static final List<String> IGNORED_NAMES = List.of(
            "C1 ",
            "C2 ",
            "VM Periodic",
            "Service Thread",
            "Monitor Deflat",
            "Signal Dispatch",
            "Notification Th",
            "Reference Handl",
            "Finalizer",
            "Common-Cleaner",
            "RenderThread",
            "hwuiTask",
            "atuad-host");

    private static final OperatingSystemMXBean SYSTEM =
            ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class);
    private static final ThreadMXBean THREADS = ManagementFactory.getThreadMXBean();
    private static final String MAIN_TASK = ownTask();
    private static final Map<String, Task> tasks = new HashMap<>();
    private static long threadsListed;
    private static long patience = MOST_PATIENCE_NANOS;
    private static long patienceLeft = patience;

    private static final class Task {
        final RandomAccessFile status;
        final byte[] buffer = new byte[64];
        boolean ignored;
        boolean endless;

        Task(String id) throws IOException {
            status = new RandomAccessFile(new File(TASKS, id + "/stat"), "r");
            ignored = id.equals(MAIN_TASK);
        }

        /** The line starts "TID (NAME) STATE". */
        boolean isWorking() throws IOException {
            if (ignored) {
                return false;
            }
            status.seek(0);
            String line = new String(buffer, 0, Math.max(0, status.read(buffer)), StandardCharsets.ISO_8859_1);
            char state = line.charAt(line.lastIndexOf(')') + 2);
            ignored = isIgnored(line.substring(line.indexOf('(') + 1));
            return !ignored && (state == 'R' || state == 'D');
        }
    }

    private static String ownTask() {
        try {
            return new File("/proc/thread-self").getCanonicalFile().getName();
        } catch (IOException e) {
            throw new IllegalStateException("the sandbox has no /proc", e);
        }
    }

    /** Main thread only, before each request that lets the app run. */
    public static void renewPatience() {
        patience = patienceLeft <= 0 ? LEAST_PATIENCE_NANOS : Math.min(2 * patience, MOST_PATIENCE_NANOS);
        patienceLeft = patience;
    }

    /** Main thread only. */
    public static void awaitRest() {
        long since = 0;
        // One scan can miss work that is handed to a thread it has already passed; two in a row rarely do.
        for (int quietScans = 0; quietScans < 2; ) {
            if (anyWorking(false) && patienceLeft > 0) {
                quietScans = 0;
                since = since == 0 ? SYSTEM.getProcessCpuTime() : since;
                LockSupport.parkNanos(PAUSE_NANOS);
                long now = SYSTEM.getProcessCpuTime();
                patienceLeft -= now - since;
                since = now;
                if (patienceLeft <= 0) {
                    anyWorking(true);
                }
            } else {
                quietScans++;
            }
        }
    }

    private static boolean anyWorking(boolean givingUp) {
        listNewTasks();
        boolean working = false;
        boolean anyEndless = false;
        for (var remaining = tasks.values().iterator(); remaining.hasNext(); ) {
            Task task = remaining.next();
            try {
                boolean busy = task.isWorking();
                task.endless = busy && (task.endless || givingUp);
                working |= busy && !task.endless;
                anyEndless |= task.endless;
            } catch (IOException | IndexOutOfBoundsException ended) {
                working = true; // it may have woken another as it ended
                remaining.remove();
                close(task);
            }
        }
        return working || !anyEndless && anyHeldUp();
    }

    /** Whether a thread has work to do, and sleeps only until the JVM or one of our threads lets it go on. */
    private static boolean anyHeldUp() {
        Thread main = Thread.currentThread();
        Thread[] threads = new Thread[tasks.size() + 1];
        for (int i = main.getThreadGroup().enumerate(threads) - 1; i >= 0; i--) {
            Thread.State state = threads[i].getState();
            if (threads[i] != main
                    && (state == Thread.State.RUNNABLE || state == Thread.State.BLOCKED)
                    && !isIgnored(threads[i].getName())) {
                ThreadInfo info = THREADS.getThreadInfo(threads[i].threadId());
                String owner = info == null ? null : info.getLockOwnerName();
                if (info == null || (owner == null ? !info.isInNative() : isIgnored(owner))) {
                    return true;
                }
            }
        }
        return false;
    }

    private static boolean isIgnored(String name) {
        for (String prefix : IGNORED_NAMES) {
            if (name.startsWith(prefix)) {
                return true;
            }
        }
        return false;
    }

    private static void listNewTasks() {
        long started = THREADS.getTotalStartedThreadCount();
        if (started == threadsListed) {
            return;
        }
        threadsListed = started;
        for (String id : TASKS.list()) {
            try {
                if (!tasks.containsKey(id)) {
                    tasks.put(id, new Task(id));
                }
            } catch (IOException e) {
                // It has already ended.
            }
        }
    }

    private static void close(Task task) {
        try {
            task.status.close();
        } catch (IOException e) {
            // Nothing was written to it.
        }
    }
}
