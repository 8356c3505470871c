package androidx.datastore.core;

/** The native methods that DataStore declares. */
public final class NativeSharedCounter {
    public native int nativeTruncateFile(int descriptor);

    public native long nativeCreateSharedCounter(int descriptor);

    public native int nativeGetCounterValue(long address);

    public native int nativeIncrementAndGetCounterValue(long address);
}
