package com.example.phone;

import static androidx.sqlite.driver.bundled.BundledSQLiteConnectionKt.nativeClose;
import static androidx.sqlite.driver.bundled.BundledSQLiteConnectionKt.nativeInTransaction;
import static androidx.sqlite.driver.bundled.BundledSQLiteConnectionKt.nativePrepare;

import android.database.SQLException;
import androidx.datastore.core.NativeSharedCounter;
import androidx.graphics.path.ConicConverter;
import androidx.sqlite.driver.bundled.BundledSQLiteDriverKt;
import androidx.sqlite.driver.bundled.BundledSQLiteStatementKt;
import java.io.File;
import java.lang.reflect.Method;

/** Native code, and the runtime's own memory. */
final class Natives {
    static native void compute();

    static Object counter() {
        System.loadLibrary("datastore_shared_counter");
        NativeSharedCounter counter = new NativeSharedCounter();
        long address = counter.nativeCreateSharedCounter(0);
        int before = counter.nativeGetCounterValue(address);
        return counter.nativeIncrementAndGetCounterValue(address) - before + counter.nativeTruncateFile(0);
    }

    /** Whether each piece of a quarter circle of radius 100 ends on the circle. */
    static Object conic() {
        System.loadLibrary("androidx.graphics.path");
        float[] chain = new float[130];
        int count = new ConicConverter()
                .internalConicToQuadratics(
                        new float[] {100, 0, 100, 100, 0, 100}, 0, chain, (float) Math.sqrt(0.5), 0.25f);
        boolean isRound = count > 1;
        for (int i = 0; i <= count; i++) {
            isRound &= Math.abs(Math.hypot(chain[4 * i], chain[4 * i + 1]) - 100) < 0.01;
        }
        return isRound + " " + chain[4 * count + 1];
    }

    static void sqlite() {
        System.loadLibrary("sqliteJni");
        long base = BundledSQLiteDriverKt.nativeOpen(new File(Main.current.getFilesDir(), "room.db").getPath(), 6);
        BundledSQLiteStatementKt.nativeStep(
                nativePrepare(base, "CREATE TABLE note (title TEXT UNIQUE, picture BLOB, price REAL)"));
        Main.seen(nativeInTransaction(base));
        BundledSQLiteStatementKt.nativeStep(nativePrepare(base, "BEGIN"));
        Main.seen(nativeInTransaction(base));
        long insert = nativePrepare(base, "INSERT INTO note VALUES (?, ?, ?)");
        BundledSQLiteStatementKt.nativeBindText(insert, 1, "tea");
        BundledSQLiteStatementKt.nativeBindBlob(insert, 2, new byte[] {1, 2});
        BundledSQLiteStatementKt.nativeBindDouble(insert, 3, 2.5);
        BundledSQLiteStatementKt.nativeStep(insert);
        BundledSQLiteStatementKt.nativeReset(insert);
        try {
            BundledSQLiteStatementKt.nativeStep(insert);
        } catch (SQLException e) {
            Main.seen(e.getMessage().contains("UNIQUE"));
        }
        long rows = nativePrepare(base, "SELECT * FROM note");
        while (BundledSQLiteStatementKt.nativeStep(rows)) {
            Main.seen(BundledSQLiteStatementKt.nativeGetColumnName(rows, 0) + " "
                    + BundledSQLiteStatementKt.nativeGetText(rows, 0));
            Main.seen(BundledSQLiteStatementKt.nativeGetBlob(rows, 1).length
                    + BundledSQLiteStatementKt.nativeGetDouble(rows, 2));
        }
        nativeClose(base);
    }

    static Object loadOnly() {
        System.loadLibrary("shipped");
        return "loaded";
    }

    static Object loadOrDoWithout() {
        try {
            return loadOnly();
        } catch (UnsatisfiedLinkError e) {
            return "did without";
        }
    }

    static Method unsafe(String name, Class<?>... parameters) throws Exception {
        return Class.forName("sun.misc.Unsafe").getDeclaredMethod(name, parameters);
    }

    /** As libraries do that read ART's table of a class's methods. */
    static Object peek() throws Exception {
        sun.misc.Unsafe unsafe = (sun.misc.Unsafe) unsafe("getUnsafe").invoke(null);
        unsafe.putLong(Natives.class, 16, -1);
        return unsafe.getLong(Natives.class, 16) + unsafe.getInt(0);
    }
}
