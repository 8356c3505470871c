package atuad.host.dalvik;

import static org.objectweb.asm.Opcodes.ACC_INTERFACE;
import static org.objectweb.asm.Opcodes.ACC_PROTECTED;
import static org.objectweb.asm.Opcodes.ACC_PUBLIC;

import com.android.tools.smali.dexlib2.dexbacked.DexBackedClassDef;
import com.android.tools.smali.dexlib2.dexbacked.DexBackedField;
import com.android.tools.smali.dexlib2.dexbacked.DexBackedMethod;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;

/** Renames the class in a reference wherever the JVM would refuse, or miss, the member that ART finds. */
public final class Linker {
    private static final String OBJECT = "java/lang/Object";
    private static final int ABSENT = -1;

    private final DexPath app;
    private final Function<String, Class<?>> platform;
    private final Map<String, Type> types = new ConcurrentHashMap<>();

    private final class Type {
        final String name;
        /** Null for a class of the platform, or one that is missing. */
        final DexBackedClassDef source;

        final boolean isPublic;
        final boolean isInterface;
        private volatile List<Type> line;
        private volatile Map<String, Integer> members;

        Type(String name) {
            this.name = name;
            Class<?> provided = name.charAt(0) == '[' ? Object[].class : platform.apply(name);
            source = provided == null ? app.find(name) : null;
            int access = source != null ? source.getAccessFlags() : provided != null ? provided.getModifiers() : 0;
            isPublic = source == null || (access & ACC_PUBLIC) != 0;
            isInterface = (access & ACC_INTERFACE) != 0;
        }

        /** This class and its superclasses, up to and with the first that is not the app's. */
        List<Type> line() {
            if (line == null) {
                List<Type> found = new ArrayList<>();
                for (Type next = this; next != null && !found.contains(next); next = next.parent()) {
                    found.add(next);
                }
                line = found;
            }
            return line;
        }

        Type parent() {
            String parent = source == null ? null : source.getSuperclass();
            return parent == null ? null : type(Dex.internalName(parent));
        }

        int accessOf(Member member) {
            if (members == null) {
                Map<String, Integer> found = new HashMap<>();
                Dex dex = (Dex) source.dexFile;
                for (DexBackedMethod method : source.getMethods()) {
                    found.put(key(dex.method(method.methodIndex)), method.accessFlags);
                }
                for (DexBackedField field : source.getFields()) {
                    found.put(key(dex.field(field.fieldIndex)), field.accessFlags);
                }
                members = found;
            }
            return members.getOrDefault(key(member), ABSENT);
        }

        /** A dex file sorts methods by name, so the constructors come early. */
        boolean hasConstructor(String descriptor) {
            for (DexBackedMethod method : source.getDirectMethods(false)) {
                Member declared = ((Dex) source.dexFile).method(method.methodIndex);
                int order = declared.name().compareTo("<init>");
                if (order > 0 || order == 0 && declared.descriptor().equals(descriptor)) {
                    return order == 0;
                }
            }
            return false;
        }

        boolean isVisibleTo(Type user) {
            int end = name.lastIndexOf('/');
            return isPublic || end == user.name.lastIndexOf('/') && name.regionMatches(0, user.name, 0, end);
        }
    }

    /** {@code platform} gives the device's own class of an internal name, or null. */
    public Linker(DexPath app, Function<String, Class<?>> platform) {
        this.app = app;
        this.platform = platform;
    }

    /** R8 removes a constructor that only calls its superclass's, and ART then finds that one. */
    Member direct(Member method) {
        if (method.name().equals("<init>")) {
            if (app.find(method.owner()) != null) {
                for (Type type : type(method.owner()).line()) {
                    if (type.source == null || type.hasConstructor(method.descriptor())) {
                        return method.in(type.name, false);
                    }
                }
            }
            return method;
        }
        return method.in(method.owner(), type(method.owner()).isInterface);
    }

    /** Whichever class is named, ART calls the version of the caller's superclass. */
    Member inherited(Member method, String caller) {
        Type parent = type(caller).parent();
        return type(method.owner()).isInterface || parent == null
                ? method.in(method.owner(), true)
                : method.in(parent.name, false);
    }

    Member ofClass(Member method, String caller) {
        Type named = type(method.owner());
        if (method.name().equals("sleep") && !named.isInterface) { // it must reach the virtual clock
            Type declaring = declaring(named, method);
            Class<?> provided = declaring.source == null ? platform.apply(declaring.name) : null;
            if (provided != null && Thread.class.isAssignableFrom(provided)) {
                return method.in("java/lang/Thread", false);
            }
        }
        return named.isInterface ? method.in(named.name, true) : accessible(method, caller);
    }

    /**
     * ART asks only whether the caller may use the member. The JVM also asks whether it may use the class that
     * is named, and whether a protected member is reached through the caller's own line of classes.
     */
    Member accessible(Member member, String caller) {
        if (member.owner().equals(caller) || app.find(member.owner()) == null) {
            return member;
        }
        Type named = type(member.owner());
        Type user = type(caller);
        boolean isHidden = !named.isVisibleTo(user);
        if (!isHidden && !areSiblings(named, user)) {
            return member;
        }
        Type declaring = declaring(named, member);
        boolean helps = declaring.source == null
                ? isHidden && !declaring.name.equals(OBJECT)
                : isHidden || (declaring.accessOf(member) & ACC_PROTECTED) != 0;
        return helps && declaring.isVisibleTo(user) ? member.in(declaring.name, false) : member;
    }

    private static boolean areSiblings(Type one, Type other) {
        List<Type> first = one.line();
        List<Type> second = other.line();
        return first.size() > 2
                && second.contains(first.get(first.size() - 2))
                && !first.contains(other)
                && !second.contains(one);
    }

    /** The first class of the platform, when none of the app's declares it. */
    private static Type declaring(Type named, Member member) {
        for (Type type : named.line()) {
            if (type.source == null || type.accessOf(member) != ABSENT) {
                return type;
            }
        }
        return named;
    }

    private Type type(String name) {
        Type known = types.get(name);
        if (known == null) {
            types.putIfAbsent(name, new Type(name));
            known = types.get(name);
        }
        return known;
    }

    private static String key(Member member) {
        return member.name().concat(" ").concat(member.descriptor());
    }
}
