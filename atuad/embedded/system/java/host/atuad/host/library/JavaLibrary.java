package atuad.host.library;

import atuad.host.process.Death;
import java.util.Random;
import java.util.UUID;

/** What app code gets in place of some java.* methods: chance that repeats, and no native code. */
public final class JavaLibrary {
    private static final Random CHANCE = new Random();
    private static final int HASH_CODE_OFFSETS = 1009;

    /** The seed must differ between starts of an app, or it would draw the same "unique" keys again. */
    public static void seed(long seed) {
        CHANCE.setSeed(seed);
        // Every JVM hands out the same series of identity hash codes, so each start enters it elsewhere.
        for (long skipped = 0; skipped < seed % HASH_CODE_OFFSETS; skipped++) {
            System.identityHashCode(new Object());
        }
    }

    public static long nextSeed() {
        return CHANCE.nextLong();
    }

    public static double random() {
        return CHANCE.nextDouble();
    }

    public static UUID randomUUID() {
        long version4 = CHANCE.nextLong() & ~0xf000L | 0x4000L;
        return new UUID(version4, CHANCE.nextLong() >>> 2 | Long.MIN_VALUE);
    }

    public static void exit(int status) {
        Death.exit(status);
    }

    public static void loadLibrary(String name) {
        NativeLibraries.load(name);
    }

    public static void load(String path) {
        throw NativeLibraries.refusal(path);
    }
}
