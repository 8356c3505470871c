package atuad.host.core;

import android.os.SystemClock;
import java.time.Duration;
import java.util.Comparator;
import java.util.TreeSet;
import java.util.function.LongConsumer;
import org.robolectric.shadows.ShadowSystemClock;

/**
 * The app's time. It moves only when the main loop moves it, so waiting is free and a run repeats.
 * A thread that sleeps wakes when this clock reaches its time.
 */
public final class VirtualClock {
    /** Code that spins until the clock shows a later time would otherwise spin for ever. */
    private static final int READS_PER_SPUN_MILLISECOND = 2000;

    private static final Thread MAIN_THREAD = Thread.currentThread();
    private static final TreeSet<Wake> wakes =
            new TreeSet<>(Comparator.comparingLong(Wake::time).thenComparingLong(Wake::number));
    private static long wakesMade;
    private static volatile long bootTimeMillis;
    private static int readsSinceAdvance;
    /** Told how long, since no time passes in which a watcher could see it. */
    public static volatile LongConsumer onMainThreadSlept = millis -> {};

    public record Wake(long time, long number, Runnable action) {
        /** False when the action has already run. */
        public boolean cancel() {
            synchronized (wakes) {
                return wakes.remove(this);
            }
        }
    }

    /** Continues the device's clock, which outlives app processes. */
    public static void start(long bootTime, long uptimeMillis) {
        bootTimeMillis = bootTime;
        advanceTo(uptimeMillis);
    }

    public static long uptime() {
        return SystemClock.uptimeMillis();
    }

    public static long toUptime(long wallMillis) {
        return wallMillis - bootTimeMillis;
    }

    public static long currentTimeMillis() {
        if (onMainThread() && ++readsSinceAdvance > READS_PER_SPUN_MILLISECOND) {
            advanceTo(uptime() + 1);
        }
        return bootTimeMillis + uptime();
    }

    public static void advanceTo(long uptimeMillis) {
        synchronized (wakes) {
            readsSinceAdvance = 0;
            ShadowSystemClock.advanceBy(Duration.ofMillis(Math.max(0, uptimeMillis - uptime())));
            while (nextWakeTime() <= uptimeMillis) {
                wakes.pollFirst().action().run();
            }
        }
    }

    /** Runs the action once that time has passed, on whichever thread moves the clock. It must not block. */
    public static Wake after(long millis, Runnable action) {
        synchronized (wakes) {
            Wake wake = new Wake(uptime() + Math.min(millis, Long.MAX_VALUE / 2), wakesMade++, action);
            wakes.add(wake);
            return wake;
        }
    }

    /** When the next sleeping thread or timer is due, or {@code Long.MAX_VALUE}. */
    public static long nextWakeTime() {
        synchronized (wakes) {
            return wakes.isEmpty() ? Long.MAX_VALUE : wakes.first().time();
        }
    }

    public static void sleep(long millis) throws InterruptedException {
        Thread.sleep(Math.min(millis, 0)); // rejects a negative time, and notices an interrupt
        if (onMainThread()) {
            advanceTo(uptime() + Math.min(millis, Long.MAX_VALUE / 2));
            onMainThreadSlept.accept(millis);
            BackgroundThreads.awaitRest();
        } else if (millis > 0) {
            Object unshared = new Object();
            synchronized (unshared) {
                waitOn(unshared, millis);
            }
        }
    }

    /** {@code Object.wait}. An interrupt ends it, since a notification would need the monitor and wake others too. */
    public static void waitOn(Object monitor, long millis) throws InterruptedException {
        Wake timeout = after(millis, Thread.currentThread()::interrupt);
        try {
            monitor.wait();
        } catch (InterruptedException e) {
            if (timeout.cancel()) {
                throw e;
            }
        } finally {
            if (!timeout.cancel()) {
                Thread.interrupted();
            }
        }
    }

    private static boolean onMainThread() {
        return Thread.currentThread() == MAIN_THREAD;
    }
}
