package atuad.runtime;

import android.os.Process;

/** What the probed code calls. Its first use starts the runtime, in whichever process that happens. */
public final class Probes {
    /** Not synchronised: a probe only ever sets its flag, and only the reporter clears it. */
    private static final boolean[] HITS = new boolean[Build.probeCount()];

    static final Reporter REPORTER = new Reporter(HITS);
    static final Screen SCREEN = new Screen();

    static {
        try {
            REPORTER.start();
            new Server(REPORTER, SCREEN).start();
        } catch (RuntimeException error) {
            // If this initialiser failed, every probe would throw into the app.
            Background.log("cannot start", error);
        }
    }

    private Probes() {}

    public static void hit(int id) {
        HITS[id] = true;
    }

    /** Called in place of {@link Process#killProcess}. */
    public static void killProcess(int pid) {
        if (pid == Process.myPid()) {
            REPORTER.reportBeforeDeath(false);
        }
        Process.killProcess(pid);
    }
}
