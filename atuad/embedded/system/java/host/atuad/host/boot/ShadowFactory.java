package atuad.host.boot;

import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.util.ArrayList;
import java.util.List;
import org.robolectric.annotation.RealObject;
import org.robolectric.annotation.ReflectorObject;
import org.robolectric.util.Util;
import org.robolectric.util.reflector.Reflector;

/** Gives a new object of a linked framework class its shadow. */
public final class ShadowFactory {
    /** What an object of a class with no shadow holds. */
    public static final Object NONE = new Object();

    private static final ClassValue<ShadowFactory> FACTORIES = new ClassValue<>() {
        @Override
        protected ShadowFactory computeValue(Class<?> shadowClass) {
            return new ShadowFactory(shadowClass);
        }
    };

    private final Constructor<?> constructor;
    private final List<Field> realObjects = new ArrayList<>();
    private final List<Field> reflectors = new ArrayList<>();

    private ShadowFactory(Class<?> shadowClass) {
        try {
            constructor = shadowClass.getConstructor();
        } catch (NoSuchMethodException e) {
            throw new LinkageError(shadowClass.getName(), e);
        }
        for (Class<?> type = shadowClass; type != null; type = type.getSuperclass()) {
            for (Field field : type.getDeclaredFields()) {
                boolean real = field.isAnnotationPresent(RealObject.class);
                if (real || field.isAnnotationPresent(ReflectorObject.class)) {
                    field.setAccessible(true);
                    (real ? realObjects : reflectors).add(field);
                }
            }
        }
    }

    public static Object create(Object real, Class<?> shadowClass) throws ReflectiveOperationException {
        ShadowFactory factory = FACTORIES.get(shadowClass);
        Object shadow;
        try {
            shadow = factory.constructor.newInstance();
        } catch (InvocationTargetException e) {
            throw Util.sneakyThrow(e.getCause());
        }
        for (Field field : factory.reflectors) {
            field.set(shadow, Reflector.reflector(field.getType(), real));
        }
        for (Field field : factory.realObjects) {
            field.set(shadow, real);
        }
        return shadow;
    }
}
