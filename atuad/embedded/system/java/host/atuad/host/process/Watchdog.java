package atuad.host.process;

import android.util.Log;
import atuad.host.core.Channel;
import atuad.host.core.Logcat;
import atuad.host.core.VirtualClock;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.util.Arrays;
import java.util.function.LongSupplier;

/**
 * Turns a stuck main thread into an ANR.
 *
 * <p>Real seconds say little here, since a loaded machine is slow and class loading is far slower than
 * on a phone. So one message is stuck when it has used five seconds of virtual time, a great deal of
 * processor time, or when it waits while nothing else runs.
 */
public final class Watchdog extends Thread {
    private static final long INPUT_TIMEOUT_MILLIS = 5000;
    private static final long PROCESSOR_LIMIT_NANOS = 20_000_000_000L;
    private static final long CHECK_MILLIS = 20;
    private static final long STEP_MILLIS = 100;

    private final Thread main = Thread.currentThread();
    private final ThreadMXBean threads = ManagementFactory.getThreadMXBean();
    private final LongSupplier progress;
    private long sleptInMessage;
    private long sleptMillis;
    /** Set while the main thread waits for work rather than doing it. */
    public volatile boolean resting = true;

    public Watchdog(LongSupplier progress) {
        super("atuad-host-anr");
        this.progress = progress;
        setDaemon(true);
        VirtualClock.onMainThreadSlept = this::mainThreadSlept;
    }

    private void mainThreadSlept(long millis) {
        sleptMillis = millis + (progress.getAsLong() == sleptInMessage ? sleptMillis : 0);
        sleptInMessage = progress.getAsLong();
        if (sleptMillis > INPUT_TIMEOUT_MILLIS) {
            notResponding();
        }
    }

    @Override
    public void run() {
        try {
            while (true) {
                watchOneMessage();
            }
        } catch (InterruptedException e) {
            // The process is ending.
        }
    }

    private void watchOneMessage() throws InterruptedException {
        long message = progress.getAsLong();
        long processorStart = threads.getThreadCpuTime(main.threadId());
        long waitedMillis = 0;
        for (sleep(CHECK_MILLIS); !resting && progress.getAsLong() == message; sleep(CHECK_MILLIS)) {
            if (main.getState() != State.RUNNABLE && !anyAppThreadRuns()) {
                waitedMillis += CHECK_MILLIS + approachNextSleeper();
            }
            long processorNanos = threads.getThreadCpuTime(main.threadId()) - processorStart;
            if (waitedMillis > INPUT_TIMEOUT_MILLIS || processorNanos > PROCESSOR_LIMIT_NANOS) {
                notResponding();
            }
        }
    }

    /**
     * The main thread may be waiting for one that sleeps in virtual time, which nothing else would move. The
     * steps are small, since on a busy machine a thread that was just woken can still read as waiting.
     */
    private static long approachNextSleeper() {
        long now = VirtualClock.uptime();
        long distance = VirtualClock.nextWakeTime() - now;
        if (distance > INPUT_TIMEOUT_MILLIS) {
            return 0;
        }
        VirtualClock.advanceTo(now + Math.min(distance, STEP_MILLIS));
        return VirtualClock.uptime() - now;
    }

    /** Threads that wait in native code also read as runnable: those with no Java frame, and the channel's. */
    private boolean anyAppThreadRuns() {
        Thread[] all = new Thread[main.getThreadGroup().activeCount() + 8];
        return Arrays.stream(all, 0, main.getThreadGroup().enumerate(all))
                .filter(thread -> thread != this && !thread.getName().equals(Channel.READER_THREAD))
                .anyMatch(thread -> thread.getState() == State.RUNNABLE && thread.getStackTrace().length > 0);
    }

    /** The device writes the system's log lines and kills the process. */
    private void notResponding() {
        Throwable stack = new Throwable("main thread");
        stack.setStackTrace(main.getStackTrace());
        Logcat.write("main", Log.INFO, "ANR", Logcat.stackTrace(stack));
        Channel.send(Channel.json("type", "anr"));
        Death.now();
    }
}
