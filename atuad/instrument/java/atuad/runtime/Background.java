package atuad.runtime;

import android.util.Log;

/** The runtime's threads. What goes wrong in one is logged, and never crashes the app. */
final class Background {
    interface Task {
        void run() throws Exception;
    }

    static void start(String name, Task task) {
        Runnable guarded =
                () -> {
                    try {
                        task.run();
                    } catch (Throwable error) {
                        log(name + " stopped", error);
                    }
                };
        Thread thread = new Thread(guarded, "atuad-" + name);
        thread.setDaemon(true);
        thread.start();
    }

    static void log(String what, Throwable error) {
        Log.w("atuad", what, error);
    }
}
