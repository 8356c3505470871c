package atuad.host.library;

import android.database.SQLException;
import android.database.sqlite.SQLiteConnection;
import android.database.sqlite.SQLiteDatabase;
import android.database.sqlite.SQLiteRawStatement;
import atuad.host.core.Hidden;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** The native side of androidx.sqlite's bundled driver, done by the SQLite that the framework has. */
public final class BundledSqlite {
    private static final int OPEN_READ_ONLY = 1;
    private static final int OPEN_CREATE = 4;
    private static final int MULTI_THREAD = 2;
    private static final int ROW = 100;

    private static final Map<Long, Long> CONNECTION_OF = new ConcurrentHashMap<>();
    private static final Set<Long> AT_ROW = ConcurrentHashMap.newKeySet();

    private BundledSqlite() {}

    /** For the driver and its connections. */
    public static final class Connections {
        public static int nativeThreadSafeMode() {
            return MULTI_THREAD;
        }

        public static long nativeOpen(String path, int flags) {
            int mode = (flags & OPEN_CREATE) != 0
                    ? SQLiteDatabase.CREATE_IF_NECESSARY
                    : (flags & OPEN_READ_ONLY) != 0 ? SQLiteDatabase.OPEN_READONLY : SQLiteDatabase.OPEN_READWRITE;
            return Hidden.call(SQLiteConnection.class, "nativeOpen", path, mode, path, false, false, -1, -1);
        }

        public static long nativePrepare(long connection, String sql) {
            long statement = Hidden.call(SQLiteConnection.class, "nativePrepareStatement", connection, sql);
            CONNECTION_OF.put(statement, connection);
            return statement;
        }

        /** The framework cannot ask SQLite, but SQLite refuses one transaction inside another. */
        public static boolean nativeInTransaction(long connection) {
            try {
                run(connection, "BEGIN");
            } catch (SQLException e) {
                return true;
            }
            run(connection, "ROLLBACK");
            return false;
        }

        /** The framework refuses to close a connection that has statements. */
        public static void nativeClose(long connection) {
            CONNECTION_OF.forEach((statement, owner) -> {
                if (owner == connection) {
                    Statements.nativeClose(statement);
                }
            });
            Hidden.call(SQLiteConnection.class, "nativeClose", connection);
        }

        private static void run(long connection, String sql) {
            long statement = nativePrepare(connection, sql);
            try {
                Statements.nativeStep(statement);
            } finally {
                Statements.nativeClose(statement);
            }
        }
    }

    /** For statements. */
    public static final class Statements {
        public static void nativeBindBlob(long statement, int index, byte[] value) {
            raw("nativeBindBlob", statement, index, value, 0, value.length);
        }

        public static void nativeBindDouble(long statement, int index, double value) {
            raw("nativeBindDouble", statement, index, value);
        }

        public static void nativeBindLong(long statement, int index, long value) {
            raw("nativeBindLong", statement, index, value);
        }

        public static void nativeBindText(long statement, int index, String value) {
            raw("nativeBindText", statement, index, value);
        }

        public static void nativeBindNull(long statement, int index) {
            raw("nativeBindNull", statement, index);
        }

        public static boolean nativeStep(long statement) {
            AT_ROW.remove(statement);
            return BundledSqlite.<Integer>raw("nativeStep", statement, true) == ROW && AT_ROW.add(statement);
        }

        public static byte[] nativeGetBlob(long statement, int index) {
            byte[] blob = column("nativeColumnBlob", statement, index);
            return blob == null ? new byte[0] : blob;
        }

        public static double nativeGetDouble(long statement, int index) {
            return column("nativeColumnDouble", statement, index);
        }

        public static long nativeGetLong(long statement, int index) {
            return column("nativeColumnLong", statement, index);
        }

        public static String nativeGetText(long statement, int index) {
            String text = column("nativeColumnText", statement, index);
            return text == null ? "" : text;
        }

        public static int nativeGetColumnType(long statement, int index) {
            return column("nativeColumnType", statement, index);
        }

        public static int nativeGetColumnCount(long statement) {
            return Hidden.call(SQLiteConnection.class, "nativeGetColumnCount", CONNECTION_OF.get(statement), statement);
        }

        public static String nativeGetColumnName(long statement, int index) {
            requireColumn(statement, index);
            return Hidden.call(
                    SQLiteConnection.class, "nativeGetColumnName", CONNECTION_OF.get(statement), statement, index);
        }

        public static void nativeReset(long statement) {
            AT_ROW.remove(statement);
            raw("nativeReset", statement, false);
        }

        public static void nativeClearBindings(long statement) {
            raw("nativeClearBindings", statement);
        }

        public static void nativeClose(long statement) {
            AT_ROW.remove(statement);
            Long connection = CONNECTION_OF.remove(statement);
            if (connection != null) {
                Hidden.call(SQLiteConnection.class, "nativeFinalizeStatement", connection, statement);
            }
        }
    }

    private static <T> T column(String function, long statement, int index) {
        if (!AT_ROW.contains(statement)) {
            throw new SQLException("Error code: 21, message: no row");
        }
        requireColumn(statement, index);
        return raw(function, statement, index);
    }

    private static void requireColumn(long statement, int index) {
        if (index < 0 || index >= Statements.nativeGetColumnCount(statement)) {
            throw new SQLException("Error code: 25, message: column index out of range");
        }
    }

    private static <T> T raw(String function, Object... arguments) {
        return Hidden.call(SQLiteRawStatement.class, "$$robo$$" + function + "$nativeBinding", arguments);
    }
}
