package androidx.compose.runtime;

/** A stand-in. */
public interface Composer {
    Composer startRestartGroup(int key);
}
