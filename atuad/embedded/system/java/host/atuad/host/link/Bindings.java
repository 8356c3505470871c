package atuad.host.link;

import atuad.host.boot.Robolectric;
import java.lang.invoke.MethodType;
import java.lang.reflect.Method;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.objectweb.asm.Type;
import org.robolectric.Shadows;
import org.robolectric.internal.bytecode.ShadowInfo;

/** Chooses what runs for each framework method: our patch, the real code, or Robolectric's shadow. */
final class Bindings extends Robolectric.Binder {
    private static final ClassLoader LOADER = ClassLoader.getSystemClassLoader();

    /** Spelled with dots only: Robolectric's table writes nested classes in both ways. */
    private final Set<String> shadowed = new HashSet<>();

    private final Set<String> patched = new HashSet<>();
    private final Map<String, Method> patches = new HashMap<>();

    Bindings(Collection<String> patchClasses) {
        Shadows table = new Shadows();
        table.getShadows().forEach(shadow -> shadowed.add(dotted(shadow.getKey())));
        table.getShadowPickerMap().keySet().forEach(name -> shadowed.add(dotted(name)));
        shadowed.remove(RealCode.WITHOUT_SHADOW);
        for (String name : patchClasses) {
            for (Method patch : load(name).getDeclaredMethods()) {
                Replaces target = patch.getAnnotation(Replaces.class);
                if (target != null) {
                    String owner = Type.getInternalName(target.value());
                    patched.add(owner);
                    patches.put(signature(owner, patch.getName(), Type.getMethodDescriptor(patch)), patch);
                }
            }
        }
    }

    /** Whether anything but the real code may run for a method of this class. */
    boolean alters(String owner) {
        return patched.contains(owner) || shadowed.contains(dotted(owner));
    }

    /** The descriptor starts with the receiver, if there is one. Null when the method has no patch. */
    Method patch(String owner, String name, String descriptor) {
        return patches.remove(signature(owner, name, descriptor));
    }

    /** Those that no method has asked for, since their name or parameters are wrong. */
    Collection<Method> unusedPatches() {
        return patches.values();
    }

    /** Null when the real code runs. */
    Method shadowMethod(String owner, String name, String descriptor, boolean isNative) {
        if (!shadowed.contains(dotted(owner)) || !isNative && RealCode.runs(owner.replace('/', '.'))) {
            return null;
        }
        Class<?>[] parameters =
                MethodType.fromMethodDescriptorString(descriptor, LOADER).parameterArray();
        return pickShadowMethod(load(owner), name, parameters);
    }

    /** Whether the class's native methods are in the graphics library, unless its shadow has them. */
    boolean hasNativeCode(String owner) {
        ShadowInfo shadow = shadowOf(owner);
        return shadow != null && shadow.callNativeMethodsByDefault;
    }

    /** The shadow of the class itself, or null. */
    ShadowInfo shadowOf(String owner) {
        return shadowed.contains(dotted(owner))
                ? Robolectric.SHADOWS.getShadowInfo(load(owner), Robolectric.MATCHER)
                : null;
    }

    /** ContextImpl is not public, so a patch takes it as a Context. */
    private static String signature(String owner, String name, String descriptor) {
        String parameters = descriptor.substring(0, descriptor.indexOf(')'));
        return owner + "." + name + parameters.replace("Landroid/app/ContextImpl;", "Landroid/content/Context;");
    }

    private static String dotted(String name) {
        return name.replace('/', '.').replace('$', '.');
    }

    private static Class<?> load(String internalName) {
        try {
            return Class.forName(internalName.replace('/', '.'), false, LOADER);
        } catch (ClassNotFoundException e) {
            throw new TypeNotPresentException(internalName, e);
        }
    }
}
