package atuad.host.library;

import atuad.host.limit.StubAnswers;
import java.lang.invoke.MethodHandle;
import java.lang.reflect.Executable;
import java.lang.reflect.Method;
import org.robolectric.util.ReflectionHelpers;
import sun.misc.Unsafe;

/**
 * What app code gets in place of the uses of Unsafe that could reach into the runtime. Libraries read ART's structures
 * behind classes and methods to get at hidden APIs. Nothing is hidden here, and the same offsets would abort the JVM,
 * so those structures read as empty and writes to them are dropped.
 */
@SuppressWarnings("removal") // apps call these methods of Unsafe
public final class ArtInternals {
    private static final Unsafe UNSAFE = ReflectionHelpers.getStaticField(Unsafe.class, "theUnsafe");

    private ArtInternals() {}

    /** Android lets an app call this through reflection. */
    public static Unsafe getUnsafe() {
        return UNSAFE;
    }

    public static Method getDeclaredMethod(Class<?> type, String name, Class<?>[] parameters)
            throws NoSuchMethodException {
        return (type == Unsafe.class && "getUnsafe".equals(name) ? ArtInternals.class : type)
                .getDeclaredMethod(name, parameters);
    }

    public static Method getMethod(Class<?> type, String name, Class<?>[] parameters) throws NoSuchMethodException {
        return (type == Unsafe.class && "getUnsafe".equals(name) ? ArtInternals.class : type)
                .getMethod(name, parameters);
    }

    public static long getLong(Unsafe unsafe, Object owner, long offset) {
        return isInternal(owner) ? 0 : unsafe.getLong(owner, offset);
    }

    public static int getInt(Unsafe unsafe, Object owner, long offset) {
        return isInternal(owner) ? 0 : unsafe.getInt(owner, offset);
    }

    public static Object getObject(Unsafe unsafe, Object owner, long offset) {
        return isInternal(owner) ? null : unsafe.getObject(owner, offset);
    }

    public static void putLong(Unsafe unsafe, Object owner, long offset, long value) {
        if (!isInternal(owner)) {
            unsafe.putLong(owner, offset, value);
        }
    }

    public static void putInt(Unsafe unsafe, Object owner, long offset, int value) {
        if (!isInternal(owner)) {
            unsafe.putInt(owner, offset, value);
        }
    }

    public static void putObject(Unsafe unsafe, Object owner, long offset, Object value) {
        if (!isInternal(owner)) {
            unsafe.putObject(owner, offset, value);
        }
    }

    public static int getInt(Unsafe unsafe, long address) {
        return address == 0 ? 0 : unsafe.getInt(address);
    }

    private static boolean isInternal(Object owner) {
        boolean isInternal = owner instanceof Class || owner instanceof MethodHandle || owner instanceof Executable;
        if (isInternal) {
            StubAnswers.noteArtInternals();
        }
        return isInternal;
    }
}
