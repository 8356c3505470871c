package atuad.trial;

import atuad.host.dalvik.DexPath;
import com.android.tools.smali.dexlib2.iface.ClassDef;
import java.lang.invoke.MethodType;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** How ART finds a member and who may use it, worked out from the dex alone and apart from the translator. */
final class ArtRules {
    record Found(String owner, int access, boolean inApp) {}

    private record Shape(String parent, List<String> interfaces, Map<String, Integer> members, boolean inApp) {}

    private final DexPath app;
    private final ClassLoader loader;
    private final Map<String, Shape> shapes = new HashMap<>();

    ArtRules(DexPath app, ClassLoader loader) {
        this.app = app;
        this.loader = loader;
    }

    /** Null when ART would throw. Constructors are searched for like any method. */
    Found resolve(String owner, String member, String user) {
        List<String> line = line(owner.startsWith("[") ? "java/lang/Object" : owner);
        Set<String> places = new LinkedHashSet<>(line);
        line.forEach(type -> addInterfaces(type, places));
        for (String place : places) {
            Shape shape = shape(place);
            Integer access = shape == null ? null : shape.members.get(member);
            if (access != null) {
                return mayUse(user, place, access) || owner.startsWith("[")
                        ? new Found(place, access, shape.inApp)
                        : null;
            }
        }
        return null;
    }

    /** Whether the class and all that it extends and implements exist. */
    boolean loads(String name) {
        Shape shape = shape(name);
        return shape != null
                && (shape.parent == null || loads(shape.parent))
                && shape.interfaces.stream().allMatch(this::loads);
    }

    boolean isInApp(String name) {
        return shape(name) != null && shape(name).inApp;
    }

    boolean declares(String name, String member) {
        return shape(name) != null && shape(name).members.containsKey(member);
    }

    String parent(String name) {
        return shape(name).parent;
    }

    private boolean mayUse(String user, String owner, int access) {
        if (Modifier.isPublic(access) || user.equals(owner)) {
            return true;
        }
        boolean samePackage = isInApp(owner) && folder(user).equals(folder(owner));
        return !Modifier.isPrivate(access)
                && (samePackage || Modifier.isProtected(access) && line(user).contains(owner));
    }

    private static String folder(String name) {
        return name.substring(0, name.lastIndexOf('/') + 1);
    }

    private List<String> line(String name) {
        List<String> line = new ArrayList<>();
        for (String type = name; type != null && shape(type) != null; type = shape(type).parent) {
            line.add(type);
        }
        return line;
    }

    private void addInterfaces(String type, Set<String> places) {
        for (String next : shape(type) == null ? List.<String>of() : shape(type).interfaces) {
            places.add(next);
            addInterfaces(next, places);
        }
    }

    private Shape shape(String name) {
        if (!shapes.containsKey(name)) {
            Class<?> provided = provided(name);
            shapes.put(name, provided != null ? of(provided) : app.find(name) != null ? of(app.find(name)) : null);
        }
        return shapes.get(name);
    }

    private Class<?> provided(String name) {
        try {
            Class<?> type = Class.forName(name.replace('/', '.'), false, loader);
            return type.getClassLoader() == loader ? null : type;
        } catch (ClassNotFoundException | LinkageError | SecurityException e) {
            return null;
        }
    }

    private static Shape of(ClassDef type) {
        Map<String, Integer> members = new HashMap<>();
        type.getFields().forEach(field -> members.put(field.getName() + ":" + field.getType(), field.getAccessFlags()));
        type.getMethods().forEach(method -> members.put(Check.key(method), method.getAccessFlags()));
        return new Shape(
                Check.bare(type.getSuperclass()),
                type.getInterfaces().stream().map(Check::bare).toList(),
                members,
                true);
    }

    private static Shape of(Class<?> type) {
        Map<String, Integer> members = new HashMap<>();
        try {
            for (var field : type.getDeclaredFields()) {
                members.put(field.getName() + ":" + field.getType().descriptorString(), field.getModifiers());
            }
            for (var method : type.getDeclaredMethods()) {
                var signature = MethodType.methodType(method.getReturnType(), method.getParameterTypes());
                members.put(method.getName() + ":" + signature.descriptorString(), method.getModifiers());
            }
            for (var constructor : type.getDeclaredConstructors()) {
                var signature = MethodType.methodType(void.class, constructor.getParameterTypes());
                members.put("<init>:" + signature.descriptorString(), constructor.getModifiers());
            }
        } catch (LinkageError e) {
            // A hidden member names a class that the framework's jar lacks. What the JVM finds in this class is
            // believed.
        }
        Class<?> parent = type.isInterface() ? Object.class : type.getSuperclass();
        List<String> interfaces =
                List.of(type.getInterfaces()).stream().map(ArtRules::name).toList();
        return new Shape(parent == null ? null : name(parent), interfaces, members, false);
    }

    static String name(Class<?> type) {
        return type.getName().replace('.', '/');
    }
}
