package atuad.host.dalvik;

import com.android.tools.smali.dexlib2.iface.value.EncodedValue;
import com.android.tools.smali.dexlib2.iface.value.IntEncodedValue;
import com.android.tools.smali.dexlib2.iface.value.MethodEncodedValue;
import com.android.tools.smali.dexlib2.iface.value.TypeEncodedValue;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.objectweb.asm.ClassVisitor;

/**
 * Which classes lie inside which. ART believes the inner class. The JVM throws from {@code getSimpleName} unless the
 * outer class agrees, so both are written from the inner one's word.
 */
final class Nesting {
    /** {@code method} is null outside a method, and {@code simpleName} for an anonymous class. */
    private record Inner(String name, String outer, Member method, String simpleName, int access) {
        boolean isMember() {
            return method == null && simpleName != null;
        }

        void list(ClassVisitor target) {
            target.visitInnerClass(name, isMember() ? outer : null, simpleName, access);
        }
    }

    private final Map<String, Inner> byName = new HashMap<>();
    private final Map<String, List<Inner>> byOuter = new HashMap<>();

    Nesting(DexPath app) {
        for (String name : app.names()) {
            Inner inner = read(name, new Annotations(app.find(name).getAnnotations()));
            if (inner != null && app.find(inner.outer) != null) {
                byName.put(name, inner);
                byOuter.computeIfAbsent(inner.outer, outer -> new ArrayList<>()).add(inner);
            }
        }
    }

    void describe(String name, ClassVisitor target) {
        Inner own = byName.get(name);
        if (own != null) {
            if (!own.isMember()) {
                boolean inMethod = own.method != null && !own.method.name().equals("<clinit>");
                target.visitOuterClass(
                        own.outer, inMethod ? own.method.name() : null, inMethod ? own.method.descriptor() : null);
            }
            own.list(target);
        }
        for (Inner inner : byOuter.getOrDefault(name, List.of())) {
            inner.list(target);
        }
    }

    private static Inner read(String name, Annotations annotations) {
        if (!(annotations.system("InnerClass", "accessFlags") instanceof IntEncodedValue access)) {
            return null;
        }
        String simpleName = (String) Constants.of(annotations.system("InnerClass", "name"));
        if (annotations.system("EnclosingClass", "value") instanceof TypeEncodedValue outer) {
            return new Inner(name, Dex.internalName(outer.getValue()), null, simpleName, access.getValue());
        }
        EncodedValue enclosing = annotations.system("EnclosingMethod", "value");
        Member method = enclosing instanceof MethodEncodedValue value ? Dex.member(value.getValue()) : null;
        return method == null ? null : new Inner(name, method.owner(), method, simpleName, access.getValue());
    }
}
