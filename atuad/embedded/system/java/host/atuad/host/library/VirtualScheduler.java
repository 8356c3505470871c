package atuad.host.library;

import atuad.host.core.Hidden;
import atuad.host.core.VirtualClock;
import java.util.concurrent.Callable;
import java.util.concurrent.RejectedExecutionHandler;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import org.robolectric.util.ReflectionHelpers;

/** An executor on the virtual clock. Each task is queued for the far future, and brought forward when it is due. */
public class VirtualScheduler extends ScheduledThreadPoolExecutor {
    private static final long NEVER_DAYS = 10_000;
    private static final Hidden<Long> TIME = new Hidden<>(
            ReflectionHelpers.loadClass(
                    ClassLoader.getSystemClassLoader(),
                    ScheduledThreadPoolExecutor.class.getName() + "$ScheduledFutureTask"),
            "time");

    public VirtualScheduler(int size) {
        super(size);
    }

    public VirtualScheduler(int size, ThreadFactory threads) {
        super(size, threads);
    }

    public VirtualScheduler(int size, RejectedExecutionHandler rejections) {
        super(size, rejections);
    }

    public VirtualScheduler(int size, ThreadFactory threads, RejectedExecutionHandler rejections) {
        super(size, threads, rejections);
    }

    @Override
    public ScheduledFuture<?> schedule(Runnable task, long delay, TimeUnit unit) {
        return release(super.schedule(task, NEVER_DAYS, TimeUnit.DAYS), unit.toNanos(delay), 0);
    }

    @Override
    public <V> ScheduledFuture<V> schedule(Callable<V> task, long delay, TimeUnit unit) {
        return release(super.schedule(task, NEVER_DAYS, TimeUnit.DAYS), unit.toNanos(delay), 0);
    }

    @Override
    public ScheduledFuture<?> scheduleWithFixedDelay(Runnable task, long delay, long period, TimeUnit unit) {
        ScheduledFuture<?> queued =
                super.scheduleWithFixedDelay(task, NEVER_DAYS, period <= 0 ? period : NEVER_DAYS, TimeUnit.DAYS);
        return release(queued, unit.toNanos(delay), unit.toNanos(period));
    }

    /** A task takes no virtual time, so a fixed rate and a fixed delay are the same. */
    @Override
    public ScheduledFuture<?> scheduleAtFixedRate(Runnable task, long delay, long period, TimeUnit unit) {
        return scheduleWithFixedDelay(task, delay, period, unit);
    }

    private <V> ScheduledFuture<V> release(ScheduledFuture<V> task, long delayNanos, long periodNanos) {
        if (task.isDone() || isTerminated()) {
            return task;
        }
        if (delayNanos > 0) {
            VirtualClock.after(JavaTime.millisUp(delayNanos), () -> release(task, 0, periodNanos));
            return task;
        }
        if (getQueue().remove(task)) { // it is not there while it runs
            TIME.set(task, System.nanoTime());
            getQueue().add((Runnable) task);
        }
        return periodNanos > 0 ? release(task, periodNanos, periodNanos) : task;
    }
}
