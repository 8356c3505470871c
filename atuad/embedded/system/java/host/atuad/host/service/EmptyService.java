package atuad.host.service;

import android.content.pm.ParceledListSlice;
import android.os.Binder;
import android.os.IBinder;
import android.os.IInterface;
import android.util.ArraySet;
import atuad.host.limit.StubAnswers;
import java.lang.reflect.Array;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.robolectric.util.ReflectionHelpers;

/**
 * A system service that has nothing: it takes every call, and answers with an empty list, zero or false. Where no answer
 * is empty it gives null, and notes that, since a phone might have answered otherwise.
 */
public final class EmptyService extends Binder {
    /** Robolectric's version of the service, which is asked first, or null. */
    private final IBinder known;

    private IInterface service;

    public EmptyService(IBinder known) {
        this.known = known;
    }

    /** The client names the interface that it expects, so no table of them is needed. */
    @Override
    public synchronized IInterface queryLocalInterface(String descriptor) {
        if (service == null) {
            IInterface first = known == null ? null : known.queryLocalInterface(descriptor);
            if (first != null && !Proxy.isProxyClass(first.getClass())) {
                return first;
            }
            Class<?> type = ReflectionHelpers.loadClass(ClassLoader.getSystemClassLoader(), descriptor);
            service = (IInterface) proxy(type, first, this);
        }
        return service;
    }

    public static <T> T of(Class<T> type) {
        return proxy(type, null, new Binder());
    }

    /** What a method that has nothing to say returns. */
    public static Object answer(Method method) {
        Class<?> type = method.getReturnType();
        if (type.isPrimitive()) {
            return type == void.class ? null : Array.get(Array.newInstance(type, 1), 0);
        }
        if (type.isArray()) {
            return Array.newInstance(type.getComponentType(), 0);
        }
        if (type == List.class || type == Map.class || type == Set.class) {
            return type == List.class ? new ArrayList<>() : type == Map.class ? new HashMap<>() : new ArraySet<>();
        }
        if (type == ParceledListSlice.class) {
            return ParceledListSlice.emptyList();
        }
        StubAnswers.noteNull(type);
        return null;
    }

    private static <T> T proxy(Class<T> type, Object first, IBinder binder) {
        InvocationHandler handler = (self, method, arguments) -> {
            if (method.getDeclaringClass() == Object.class) {
                return method.getName().equals("equals") ? self == arguments[0] : method.invoke(binder, arguments);
            }
            if (method.getName().equals("asBinder")) {
                return binder;
            }
            try {
                Object answer = first == null ? null : method.invoke(first, arguments);
                return answer != null ? answer : answer(method);
            } catch (InvocationTargetException e) {
                throw e.getCause();
            }
        };
        return type.cast(Proxy.newProxyInstance(ClassLoader.getSystemClassLoader(), new Class<?>[] {type}, handler));
    }
}
