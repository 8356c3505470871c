package androidx.sqlite.driver.bundled;

/** The native methods that the bundled SQLite driver declares. */
public final class BundledSQLiteConnectionKt {
    public static native long nativePrepare(long connection, String sql);

    public static native boolean nativeInTransaction(long connection);

    public static native void nativeClose(long connection);
}
