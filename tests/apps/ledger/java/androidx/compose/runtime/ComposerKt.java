package androidx.compose.runtime;

/** A stand-in. */
public final class ComposerKt {
    public static void sourceInformation(Composer composer, String place) {}
}
