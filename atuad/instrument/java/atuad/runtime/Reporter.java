package atuad.runtime;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;

/**
 * Sends hits to the host: with each answer, unasked in between, and before the process dies.
 *
 * <p>Taking hits and writing them is one step under a lock, so the order of lines is the order of hits.
 * A host that stops reading blocks that step, so no thread of the app ever takes the lock. A dying app
 * asks the reporting thread instead, and waits for it only briefly.
 */
final class Reporter {
    /** A kill from outside loses at most the hits of this long. */
    private static final long INTERVAL_MILLIS = 200;
    /** An app that crashes as it starts gives the host this long to connect. */
    private static final long LAST_REPORT_MILLIS = 2000;

    private final boolean[] hits;
    private final Object writing = new Object();
    private OutputStream host;

    // Guarded by this.
    private int lastReportsAsked;
    private int lastReportsSent;
    private boolean crashed;

    Reporter(boolean[] hits) {
        this.hits = hits;
    }

    void start() {
        Background.start("reporter", this::reportForever);
        watchCrashes();
        Runtime.getRuntime().addShutdownHook(new Thread(() -> reportBeforeDeath(false), "atuad-exit"));
    }

    /** Go first among the crash handlers. An app may set one that ends the process without calling ours. */
    void watchCrashes() {
        Thread.UncaughtExceptionHandler current = Thread.getDefaultUncaughtExceptionHandler();
        if (!(current instanceof CrashHandler)) {
            Thread.setDefaultUncaughtExceptionHandler(new CrashHandler(current));
        }
    }

    /** From now on, report to this host and not to an earlier one. */
    void connect(OutputStream stream, String hello) throws IOException {
        synchronized (writing) {
            write(stream, hello);
            host = stream;
        }
        synchronized (this) {
            notifyAll();
        }
    }

    void disconnect(OutputStream stream) {
        synchronized (writing) {
            if (stream == host) {
                host = null;
            }
        }
    }

    /** Send the hits in an object with these other members, unless another host has taken over. */
    void answer(OutputStream asker, String members) {
        synchronized (writing) {
            if (asker == host) {
                send(members, true);
            }
        }
    }

    synchronized void reportBeforeDeath(boolean crash) {
        crashed |= crash;
        int request = ++lastReportsAsked;
        notifyAll();
        try {
            Waiting.until(this, LAST_REPORT_MILLIS, () -> lastReportsSent >= request);
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    private void reportForever() throws InterruptedException {
        boolean connected = false;
        while (true) {
            int asked;
            boolean crash;
            synchronized (this) {
                if (!connected || lastReportsSent == lastReportsAsked) {
                    wait(INTERVAL_MILLIS);
                }
                asked = lastReportsAsked;
                crash = crashed;
                crashed = false;
            }
            synchronized (writing) {
                connected = send(crash ? "\"type\":\"hits\",\"crash\":true" : "\"type\":\"hits\"", crash);
            }
            synchronized (this) {
                if (connected) {
                    lastReportsSent = asked;
                    notifyAll();
                } else {
                    crashed |= crash;
                }
            }
        }
    }

    /** Whether a host has every hit so far. Those that cannot be sent wait for the next host. */
    private boolean send(String members, boolean evenIfEmpty) {
        if (host == null) {
            return false;
        }
        List<Integer> taken = takeHits();
        try {
            if (evenIfEmpty || !taken.isEmpty()) {
                write(host, "{" + members + ",\"probes\":" + taken.toString().replace(" ", "") + "}");
            }
            return true;
        } catch (IOException hostGone) {
            host = null;
            for (int id : taken) {
                hits[id] = true;
            }
            return false;
        }
    }

    private List<Integer> takeHits() {
        List<Integer> taken = new ArrayList<>();
        for (int id = 0; id < hits.length; id++) {
            if (hits[id]) {
                hits[id] = false;
                taken.add(id);
            }
        }
        return taken;
    }

    private static void write(OutputStream stream, String line) throws IOException {
        stream.write((line + "\n").getBytes(StandardCharsets.US_ASCII));
    }

    private final class CrashHandler implements Thread.UncaughtExceptionHandler {
        private final Thread.UncaughtExceptionHandler next;

        CrashHandler(Thread.UncaughtExceptionHandler next) {
            this.next = next;
        }

        @Override
        public void uncaughtException(Thread thread, Throwable error) {
            try {
                reportBeforeDeath(true);
            } finally {
                if (next != null) {
                    next.uncaughtException(thread, error);
                }
            }
        }
    }
}
