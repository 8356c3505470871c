package kotlin.jvm.internal;

/** A stand-in with the names of Kotlin's null checks, old and new. */
public final class Intrinsics {
    public static void checkParameterIsNotNull(Object value, String name) {}

    public static void checkNotNullParameter(Object value, String name) {}
}
