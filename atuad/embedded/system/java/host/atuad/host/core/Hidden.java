package atuad.host.core;

import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import org.robolectric.util.Util;

/** A field of the framework that is not public, looked up once. */
public final class Hidden<T> {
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

    /** Calls the method that has this name and this many parameters. A class as the target means a static one. */
    @SuppressWarnings("unchecked")
    public static <R> R call(Object target, String name, Object... arguments) {
        for (Class<?> type = target instanceof Class<?> c ? c : target.getClass(); type != null; type = type.getSuperclass()) {
            for (Method method : type.getDeclaredMethods()) {
                if (method.getName().equals(name) && method.getParameterCount() == arguments.length) {
                    try {
                        method.setAccessible(true);
                        return (R) method.invoke(target, arguments);
                    } catch (InvocationTargetException e) {
                        throw Util.sneakyThrow(e.getCause());
                    } catch (IllegalAccessException e) {
                        throw new LinkageError(method.toString(), e);
                    }
                }
            }
        }
        throw new LinkageError(target + " has no method " + name);
    }
}
