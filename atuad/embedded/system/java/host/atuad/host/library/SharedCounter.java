package atuad.host.library;

import java.util.concurrent.atomic.AtomicInteger;

/**
 * The counter by which DataStore notices another process's write. An app has one process here, and a store that sees
 * the counter move only reads its file again, so all stores can share one.
 */
public final class SharedCounter {
    private static final AtomicInteger VERSION = new AtomicInteger();

    private SharedCounter() {}

    public static int nativeTruncateFile(int descriptor) {
        return 0;
    }

    public static long nativeCreateSharedCounter(int descriptor) {
        return 1;
    }

    public static int nativeGetCounterValue(long address) {
        return VERSION.get();
    }

    public static int nativeIncrementAndGetCounterValue(long address) {
        return VERSION.incrementAndGet();
    }
}
