package com.example.contract;

import java.text.SimpleDateFormat;
import java.util.Calendar;
import java.util.Date;
import java.util.GregorianCalendar;
import java.util.Locale;
import java.util.Timer;
import java.util.TimerTask;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** The ways in which Java code waits a minute, and asks what time it is. */
final class Delays {
    private static final long MINUTE = 60_000;

    static void start(String how) {
        switch (how) {
            case "timer":
                new Timer().schedule(new Twice(), MINUTE, MINUTE);
                break;
            case "executor":
                ScheduledExecutorService executor = Executors.newSingleThreadScheduledExecutor();
                executor.schedule(() -> App.seen("cancelled"), 1, TimeUnit.SECONDS).cancel(false);
                executor.schedule(() -> App.seen("due"), 1, TimeUnit.MINUTES);
                executor.shutdown();
                break;
            default:
                new Waiter(how).start();
        }
    }

    static String now() {
        SimpleDateFormat format = new SimpleDateFormat("HH:mm:ss", Locale.US);
        return String.join(
                " ",
                format.format(new Date()),
                format.format(Calendar.getInstance(Locale.US).getTime()),
                format.format(new GregorianCalendar().getTime()),
                String.format("%tT", java.time.LocalDateTime.now()));
    }

    private static final class Twice extends TimerTask {
        private int runs;

        @Override
        public void run() {
            App.seen("due");
            if (++runs == 2) {
                cancel();
            }
        }
    }

    private static final class Waiter extends Thread {
        private final String how;

        Waiter(String how) {
            this.how = how;
        }

        @Override
        public synchronized void run() {
            try {
                if (how.equals("sleep")) {
                    sleep(MINUTE);
                } else if (how.equals("wait")) {
                    wait(MINUTE);
                } else {
                    long end = System.nanoTime() + TimeUnit.MINUTES.toNanos(1);
                    while (System.nanoTime() < end) {
                        LockSupport.parkNanos(end - System.nanoTime());
                    }
                }
                App.seen(isInterrupted() ? "interrupted" : "due");
            } catch (InterruptedException e) {
                throw new AssertionError(e);
            }
        }
    }
}
