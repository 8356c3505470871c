package atuad.host.library;

import atuad.host.core.VirtualClock;
import java.time.Clock;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Calendar;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;

/** What app code gets in place of the java.* methods that read the time or wait for it. A receiver comes first. */
public final class JavaTime {
    private static final long NANOS_PER_MILLI = 1_000_000;
    private static final long NANOS_PER_READ = 100;
    private static final InstantSource SOURCE = () -> Instant.ofEpochMilli(currentTimeMillis());
    /** What has passed below the clock's grain. Spin locks and work stealing need that much to move. */
    private static final AtomicLong fineNanos = new AtomicLong();

    public static long currentTimeMillis() {
        return VirtualClock.currentTimeMillis();
    }

    public static long nanoTime() {
        return VirtualClock.uptime() * NANOS_PER_MILLI + fineNanos.addAndGet(NANOS_PER_READ);
    }

    public static void setToNow(Calendar calendar) {
        calendar.setTimeInMillis(currentTimeMillis());
    }

    public static Clock system(ZoneId zone) {
        return SOURCE.withZone(zone);
    }

    public static Clock systemDefaultZone() {
        return system(ZoneId.systemDefault());
    }

    public static Clock systemUTC() {
        return system(ZoneOffset.UTC);
    }

    public static void sleep(long millis) throws InterruptedException {
        VirtualClock.sleep(millis);
    }

    public static void sleep(long millis, int nanos) throws InterruptedException {
        sleep(millis + Integer.signum(nanos));
    }

    public static void sleep(TimeUnit unit, long amount) throws InterruptedException {
        sleep(Math.max(0, millisUp(unit.toNanos(amount))));
    }

    public static void wait(Object monitor, long millis) throws InterruptedException {
        if (millis > 0) {
            VirtualClock.waitOn(monitor, millis);
        } else {
            monitor.wait(millis);
        }
    }

    public static void parkNanos(long nanos) {
        parkNanos(null, nanos);
    }

    /** Kotlin's coroutines delay with this. */
    public static void parkNanos(Object blocker, long nanos) {
        if (nanos < NANOS_PER_MILLI) {
            LockSupport.parkNanos(blocker, nanos);
            fineNanos.addAndGet(Math.max(0, nanos));
        } else {
            Thread parked = Thread.currentThread();
            VirtualClock.Wake timeout = VirtualClock.after(millisUp(nanos), () -> LockSupport.unpark(parked));
            LockSupport.park(blocker);
            timeout.cancel();
        }
    }

    public static ScheduledExecutorService newScheduledThreadPool(int size) {
        return new VirtualScheduler(size);
    }

    public static ScheduledExecutorService newScheduledThreadPool(int size, ThreadFactory threads) {
        return new VirtualScheduler(size, threads);
    }

    public static ScheduledExecutorService newSingleThreadScheduledExecutor() {
        return new VirtualScheduler(1);
    }

    public static ScheduledExecutorService newSingleThreadScheduledExecutor(ThreadFactory threads) {
        return new VirtualScheduler(1, threads);
    }

    static long millisUp(long nanos) {
        return Math.ceilDiv(nanos, NANOS_PER_MILLI);
    }
}
