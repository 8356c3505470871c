package atuad.host.core;

import android.os.Handler;
import android.os.Looper;
import android.os.Message;
import android.os.MessageQueue;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.robolectric.shadow.api.Shadow;
import org.robolectric.shadows.ShadowChoreographer;
import org.robolectric.shadows.ShadowLooper;
import org.robolectric.shadows.ShadowPausedLooper;

/** Runs the app's main thread in virtual time, in place of {@code Looper.loop}. */
public final class MainLoop {
    public static final int FRAME_MILLIS = 16;
    /**
     * Animations follow the clock, so they end in the same place with fewer frames. The first few after an input come
     * at the usual pace, for the chains of posts and layouts that count frames.
     */
    private static final int QUICK_FRAMES = 4;

    private static final int SLOW_FRAME_MILLIS = 3 * FRAME_MILLIS;
    /** After so many stops in one wait, code that polls every millisecond is woken once a frame. */
    private static final int EXACT_STOPS = 40;
    /** A handler that posts itself again at once takes time on a phone. Here it would take for ever. */
    private static final int MESSAGES_PER_INSTANT = 500;

    private static final long BUSY_APP_PAUSE_NANOS = 20_000_000;

    private static final Hidden<Message> QUEUE_HEAD = new Hidden<>(MessageQueue.class, "mMessages");
    private static final Hidden<List<MessageQueue.IdleHandler>> IDLE_HANDLERS =
            new Hidden<>(MessageQueue.class, "mIdleHandlers");
    private static final Hidden<Message> NEXT_MESSAGE = new Hidden<>(Message.class, "next");

    private final MessageQueue queue = Looper.getMainLooper().getQueue();
    private final ShadowPausedLooper looper = Shadow.extract(Looper.getMainLooper());
    private final Handler waker = Handler.createAsync(Looper.getMainLooper());
    private final Thread mainThread = Thread.currentThread();
    private final BooleanSupplier systemStep;
    private volatile long progress;

    /** {@code systemStep} runs whenever the queue is idle, and says whether it gave the app more to do. */
    public MainLoop(BooleanSupplier systemStep) {
        this.systemStep = systemStep;
    }

    /** Grows with every message that is handled. */
    public long progress() {
        return progress;
    }

    /** Counts work that is not a message. */
    public void noteProgress() {
        progress++;
    }

    /** Handles everything that is due now. False when the app keeps making more. */
    public boolean runDue() {
        for (int budget = MESSAGES_PER_INSTANT; budget > 0; budget--) {
            if (!isDue()) {
                BackgroundThreads.awaitRest();
            }
            if (isDue()) {
                runOne();
            } else if (!systemStep.getAsBoolean()) {
                return true;
            }
        }
        return false;
    }

    public void runFor(long millis) {
        long start = VirtualClock.uptime();
        long end = start + millis;
        for (int stops = 0; ; stops++) {
            long elapsed = VirtualClock.uptime() - start;
            boolean isSlow = elapsed >= QUICK_FRAMES * FRAME_MILLIS && elapsed + SLOW_FRAME_MILLIS + FRAME_MILLIS < millis;
            ShadowChoreographer.setFrameDelay(Duration.ofMillis(isSlow ? SLOW_FRAME_MILLIS : FRAME_MILLIS));
            boolean idle = runDue();
            long now = VirtualClock.uptime();
            if (now >= end) {
                return;
            }
            noteProgress();
            long next = idle ? nextEventTime() : now + FRAME_MILLIS;
            next = stops < EXACT_STOPS ? next : Math.max(next, now + FRAME_MILLIS);
            VirtualClock.advanceTo(Math.min(end, next > now ? next : now + FRAME_MILLIS));
        }
    }

    /** Waits until there is a message or {@link #wake} is called. An app that is never idle gets a pause. */
    public void rest(boolean idle) {
        // A frame that is waiting for the clock holds idle handlers back, and the clock now stands still.
        for (MessageQueue.IdleHandler handler : idleHandlers()) {
            if (!handler.queueIdle()) {
                queue.removeIdleHandler(handler);
            }
        }
        if (idle) {
            looper.poll(0);
        } else {
            LockSupport.parkNanos(BUSY_APP_PAUSE_NANOS);
        }
    }

    public void wake() {
        waker.sendMessage(Message.obtain());
        LockSupport.unpark(mainThread);
    }

    /** The first time at which a frame, a message on any thread or the end of a sleep is due. */
    private static long nextEventTime() {
        long frameNanos = ShadowChoreographer.getNextVsyncTimeNanos();
        long next = frameNanos == 0 ? Long.MAX_VALUE : Math.ceilDiv(frameNanos, 1_000_000);
        for (Looper any : ShadowLooper.getAllLoopers()) {
            next = Math.min(next, nextMessageTime(any.getQueue()));
        }
        return Math.min(next, VirtualClock.nextWakeTime());
    }

    private List<MessageQueue.IdleHandler> idleHandlers() {
        synchronized (queue) {
            return List.copyOf(IDLE_HANDLERS.get(queue));
        }
    }

    private boolean isDue() {
        return nextMessageTime(queue) <= VirtualClock.uptime();
    }

    private static long nextMessageTime(MessageQueue queue) {
        synchronized (queue) {
            Message message = QUEUE_HEAD.get(queue);
            if (message != null && message.getTarget() == null) { // a barrier holds ordinary messages back
                do {
                    message = NEXT_MESSAGE.get(message);
                } while (message != null && !message.isAsynchronous());
            }
            return message == null ? Long.MAX_VALUE : message.getWhen();
        }
    }

    private void runOne() {
        noteProgress();
        looper.runOneTask();
    }
}
