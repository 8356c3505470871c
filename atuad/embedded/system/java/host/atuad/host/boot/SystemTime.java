package atuad.host.boot;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.function.LongSupplier;
import org.robolectric.internal.bytecode.Interceptor;
import org.robolectric.internal.bytecode.MethodRef;
import org.robolectric.internal.bytecode.MethodSignature;
import org.robolectric.util.Function;

/** Gives the framework's calls of {@code System.currentTimeMillis} a date; Robolectric's is in 1970. */
public final class SystemTime extends Interceptor {
    public static volatile LongSupplier source = System::currentTimeMillis;

    public SystemTime() {
        super(new MethodRef(System.class, "currentTimeMillis"));
    }

    private static long now() {
        return source.getAsLong();
    }

    @Override
    public Function<Object, Object> handle(MethodSignature signature) {
        return (type, receiver, arguments) -> now();
    }

    @Override
    public MethodHandle getMethodHandle(String name, MethodType type)
            throws NoSuchMethodException, IllegalAccessException {
        return MethodHandles.lookup().findStatic(SystemTime.class, "now", MethodType.methodType(long.class));
    }
}
