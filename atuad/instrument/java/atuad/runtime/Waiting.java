package atuad.runtime;

/** Bounded waits that read no clock, since a device's clock may be virtual while its threads are not. */
final class Waiting {
    private static final long STEP_MILLIS = 20;

    interface Condition {
        boolean holds();
    }

    /** Wait on a monitor that the caller holds until the condition is true or about this long has passed. */
    static void until(Object monitor, long millis, Condition condition) throws InterruptedException {
        for (long left = millis; left > 0 && !condition.holds(); left -= STEP_MILLIS) {
            monitor.wait(Math.min(left, STEP_MILLIS));
        }
    }
}
