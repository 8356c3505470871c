package androidx.sqlite.driver.bundled;

/** The native methods that the bundled SQLite driver declares. */
public final class BundledSQLiteDriverKt {
    public static native long nativeOpen(String path, int flags);
}
