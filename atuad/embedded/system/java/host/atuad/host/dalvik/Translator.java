package atuad.host.dalvik;

import java.util.function.Function;

/**
 * Turns an app's classes into class files, one at a time and on any thread. They need the JVM's verifier off: Dalvik
 * code does not name the class of a register, and R8 makes an object as one class and initialises it as another.
 */
public final class Translator {
    /** What a method throws when it is called, if it could not be translated. */
    public static final String FAILURE = "could not be translated from dex";

    final DexPath app;
    final Linker linker;
    final int partBytes;
    final boolean splitsAll;
    private Nesting nesting;

    /**
     * {@code platform} gives the device's own class of an internal name, or null. With {@code partBytes} above zero,
     * every method is cut into parts of about that size, which puts the handling of huge methods to the test.
     */
    public Translator(DexPath app, Function<String, Class<?>> platform, int partBytes) {
        this.app = app;
        this.partBytes = partBytes > 0 ? partBytes : SplitMethod.USUAL_PART_BYTES;
        splitsAll = partBytes > 0;
        linker = new Linker(app, platform);
    }

    /** It takes a look at every class, which a process that finds its classes stored can do without. */
    synchronized Nesting nesting() {
        if (nesting == null) {
            nesting = new Nesting(app);
        }
        return nesting;
    }

    /** Null when the app has no class of this internal name. */
    public byte[] translate(String name) {
        if (app.find(name) == null) {
            return null;
        }
        try {
            return new ClassTranslation(this, name).classFile();
        } catch (RuntimeException e) {
            throw new VerifyError(name + " " + FAILURE + ": " + e);
        }
    }
}
