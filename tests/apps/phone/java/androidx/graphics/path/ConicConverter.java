package androidx.graphics.path;

/** The native method that graphics-path declares. */
public final class ConicConverter {
    public native int internalConicToQuadratics(
            float[] conic, int offset, float[] chain, float weight, float tolerance);
}
