package atuad.runtime;

/** Declares what the runtime needs to know of its app. The instrumenter generates the real class. */
final class Build {
    static native String id();

    static native int probeCount();
}
