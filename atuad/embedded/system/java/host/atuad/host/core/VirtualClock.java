package atuad.host.core;

import android.os.SystemClock;
import java.time.Duration;
import java.util.PriorityQueue;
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
    private static final PriorityQueue<Long> wakeTimes = new PriorityQueue<>();
    private static volatile long bootTimeMillis;
    private static int readsSinceAdvance;
    /** Told how long, since no time passes in which a watcher could see it. */
    public static volatile LongConsumer onMainThreadSlept = millis -> {};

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
        if (Thread.currentThread() == MAIN_THREAD && ++readsSinceAdvance > READS_PER_SPUN_MILLISECOND) {
            advanceTo(uptime() + 1);
        }
        return bootTimeMillis + uptime();
    }

    public static void advanceTo(long uptimeMillis) {
        synchronized (wakeTimes) {
            readsSinceAdvance = 0;
            ShadowSystemClock.advanceBy(Duration.ofMillis(Math.max(0, uptimeMillis - uptime())));
            if (nextWakeTime() <= uptimeMillis) {
                wakeTimes.notifyAll();
            }
        }
    }

    /** When the next sleeping thread is due, or {@code Long.MAX_VALUE}. */
    public static long nextWakeTime() {
        synchronized (wakeTimes) {
            return wakeTimes.isEmpty() ? Long.MAX_VALUE : wakeTimes.peek();
        }
    }

    public static void sleep(long millis) throws InterruptedException {
        Thread.sleep(Math.min(millis, 0)); // rejects a negative time, and notices an interrupt
        long wakeTime = uptime() + Math.min(millis, Long.MAX_VALUE / 2);
        if (Thread.currentThread() == MAIN_THREAD) {
            advanceTo(wakeTime);
            onMainThreadSlept.accept(millis);
            BackgroundThreads.awaitRest();
            return;
        }
        synchronized (wakeTimes) {
            wakeTimes.add(wakeTime);
            try {
                while (uptime() < wakeTime) {
                    wakeTimes.wait();
                }
            } finally {
                wakeTimes.remove(wakeTime);
            }
        }
    }
}
