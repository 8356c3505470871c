package atuad.host.boot;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Method;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.robolectric.android.AndroidSdkShadowMatcher;
import org.robolectric.internal.bytecode.Interceptors;
import org.robolectric.internal.bytecode.ShadowMap;
import org.robolectric.internal.bytecode.ShadowWrangler;

/** Chooses what runs for each framework method: our replacement, the real code, or Robolectric's shadow. */
final class FrameworkLinker extends ShadowWrangler {
    static final List<String> PATCH_CLASSES = Stream.of(
                    "HardwarePatches",
                    "ProcessPatches",
                    "ServicePatches",
                    "ServicePatches$Tasks",
                    "SocketPatches",
                    "StoragePatches",
                    "WindowPatches")
            .map(name -> "atuad.host.patch." + name)
            .toList();

    private record Signature(Class<?> owner, String name, List<Class<?>> parameters) {}

    private final Map<Signature, Method> replacements = new HashMap<>();
    private final FrameworkClasses classes;

    FrameworkLinker(ClassLoader loader, FrameworkClasses classes, ShadowMap shadows, Interceptors interceptors)
            throws ClassNotFoundException {
        super(shadows, new AndroidSdkShadowMatcher(Boot.API_LEVEL), interceptors, List.of());
        this.classes = classes;
        for (String name : PATCH_CLASSES) {
            for (Method method : loader.loadClass(name).getDeclaredMethods()) {
                Replaces target = method.getAnnotation(Replaces.class);
                if (target != null) {
                    method.setAccessible(true);
                    List<Class<?>> parameters = List.of(method.getParameterTypes());
                    replacements.put(new Signature(target.value(), method.getName(), parameters), method);
                }
            }
        }
    }

    @Override
    public MethodHandle findShadowMethodHandle(
            Class<?> owner, String name, MethodType type, boolean isStatic, boolean isNative)
            throws IllegalAccessException {
        Method replacement = replacements.get(new Signature(owner, name, type.parameterList()));
        if (replacement != null) {
            return MethodHandles.lookup().unreflect(replacement);
        }
        if (!isNative && RealCode.runs(owner.getName())) {
            return null;
        }
        return super.findShadowMethodHandle(owner, name, type, isStatic, isNative);
    }

    @Override
    protected Method pickShadowMethod(Class<?> owner, String name, Class<?>[] parameters) {
        boolean realInitializer = name.equals("__staticInitializer__") && RealCode.runs(owner.getName());
        return realInitializer ? CALL_REAL_CODE : reflecting(() -> super.pickShadowMethod(owner, name, parameters));
    }

    @Override
    public MethodHandle getShadowCreator(Class<?> owner) {
        return reflecting(() -> super.getShadowCreator(owner));
    }

    /** A shadow serves every API level, so its signatures may name classes that came after ours. */
    private <T> T reflecting(Supplier<T> lookUp) {
        while (true) {
            try {
                return lookUp.get();
            } catch (NoClassDefFoundError missing) {
                if (!(missing.getCause() instanceof ClassNotFoundException)
                        || !classes.addEmpty(missing.getMessage())) {
                    throw missing;
                }
            }
        }
    }

    /** Robolectric tidies a trace at every frame that an exception passes. We do it once, in the log. */
    @Override
    public <T extends Throwable> T stripStackTrace(T throwable) {
        return throwable;
    }
}
