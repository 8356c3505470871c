package atuad.host.core;

import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.robolectric.util.Util;

/** Members of the framework that are not public, each looked up once. An instance is a field. */
public final class Hidden<T> {
    private record Signature(Class<?> type, String name, int parameters) {}

    private static final Map<Signature, Method> METHODS = new ConcurrentHashMap<>();

    private final Field field;

    public Hidden(Class<?> owner, String name) {
        try {
            field = owner.getDeclaredField(name);
            field.setAccessible(true);
        } catch (NoSuchFieldException e) {
            throw new LinkageError(owner.getName() + " has no field " + name, e);
        }
    }

    @SuppressWarnings("unchecked")
    public T get(Object owner) {
        try {
            return (T) field.get(owner);
        } catch (IllegalAccessException e) {
            throw new LinkageError(field.toString(), e);
        }
    }

    public void set(Object owner, T value) {
        try {
            field.set(owner, value);
        } catch (IllegalAccessException e) {
            throw new LinkageError(field.toString(), e);
        }
    }

    /** Calls the method that has this name and this many parameters. A static one has its class as target. */
    @SuppressWarnings("unchecked")
    public static <R> R call(Object target, String name, Object... arguments) {
        Class<?> type = target instanceof Class<?> owner ? owner : target.getClass();
        Method method = METHODS.computeIfAbsent(new Signature(type, name, arguments.length), Hidden::find);
        try {
            return (R) method.invoke(target, arguments);
        } catch (InvocationTargetException e) {
            throw Util.sneakyThrow(e.getCause());
        } catch (IllegalAccessException e) {
            throw new LinkageError(method.toString(), e);
        }
    }

    private static Method find(Signature wanted) {
        for (Class<?> type = wanted.type; type != null; type = type.getSuperclass()) {
            for (Method method : type.getDeclaredMethods()) {
                if (method.getName().equals(wanted.name) && method.getParameterCount() == wanted.parameters) {
                    method.setAccessible(true);
                    return method;
                }
            }
        }
        throw new LinkageError("there is no " + wanted);
    }
}
