package atuad.host.library;

import atuad.host.core.Hidden;
import atuad.host.core.VirtualClock;
import java.util.Date;
import java.util.Timer;
import java.util.TimerTask;

/** A timer on the virtual clock. Each task is queued for the far future, and brought forward when it is due. */
public class VirtualTimer extends Timer {
    private static final long NEVER = Long.MAX_VALUE / 8;
    private static final int SCHEDULED = 1;
    private static final Hidden<Object> QUEUE = new Hidden<>(Timer.class, "queue");
    private static final Hidden<Integer> STATE = new Hidden<>(TimerTask.class, "state");
    private static final Hidden<Long> NEXT_TIME = new Hidden<>(TimerTask.class, "nextExecutionTime");

    private volatile boolean cancelled;

    public VirtualTimer() {}

    public VirtualTimer(boolean daemon) {
        super(daemon);
    }

    public VirtualTimer(String name) {
        super(name);
    }

    public VirtualTimer(String name, boolean daemon) {
        super(name, daemon);
    }

    @Override
    public void schedule(TimerTask task, long delay) {
        super.schedule(task, delay < 0 ? delay : NEVER);
        release(task, delay, 0);
    }

    @Override
    public void schedule(TimerTask task, long delay, long period) {
        super.schedule(task, delay < 0 ? delay : NEVER, period <= 0 ? period : NEVER);
        release(task, delay, period);
    }

    @Override
    public void schedule(TimerTask task, Date time) {
        schedule(task, until(time));
    }

    @Override
    public void schedule(TimerTask task, Date first, long period) {
        schedule(task, until(first), period);
    }

    /** A task takes no virtual time, so a fixed rate and a fixed delay are the same. */
    @Override
    public void scheduleAtFixedRate(TimerTask task, long delay, long period) {
        schedule(task, delay, period);
    }

    @Override
    public void scheduleAtFixedRate(TimerTask task, Date first, long period) {
        schedule(task, until(first), period);
    }

    @Override
    public void cancel() {
        cancelled = true;
        super.cancel();
    }

    private static long until(Date time) {
        return Math.max(0, time.getTime() - VirtualClock.currentTimeMillis());
    }

    private void release(TimerTask task, long delay, long period) {
        if (cancelled || STATE.get(task) != SCHEDULED) {
            return;
        }
        if (delay > 0) {
            VirtualClock.after(delay, () -> release(task, 0, period));
            return;
        }
        Object queue = QUEUE.get(this);
        synchronized (queue) {
            NEXT_TIME.set(task, System.currentTimeMillis());
            Hidden.call(queue, "heapify");
            queue.notify();
        }
        if (period > 0) {
            release(task, period, period);
        }
    }
}
