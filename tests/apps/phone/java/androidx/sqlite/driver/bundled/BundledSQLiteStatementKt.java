package androidx.sqlite.driver.bundled;

/** The native methods that the bundled SQLite driver declares. */
public final class BundledSQLiteStatementKt {
    public static native void nativeBindText(long statement, int index, String value);

    public static native void nativeBindBlob(long statement, int index, byte[] value);

    public static native void nativeBindDouble(long statement, int index, double value);

    public static native boolean nativeStep(long statement);

    public static native String nativeGetText(long statement, int index);

    public static native byte[] nativeGetBlob(long statement, int index);

    public static native double nativeGetDouble(long statement, int index);

    public static native String nativeGetColumnName(long statement, int index);

    public static native void nativeReset(long statement);
}
