package atuad.host.library;

import java.lang.reflect.Method;
import java.util.Map;
import java.util.Set;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/**
 * Java in the place of the small native libraries of AndroidX. Shrinkers keep the names of native methods and of their
 * classes, so those identify them. A stand-in is a static method with the same name and parameters.
 */
public final class NativeStandIns implements Opcodes {
    private static final Set<String> LIBRARIES =
            Set.of("datastore_shared_counter", "androidx.graphics.path", "sqliteJni");
    private static final Map<String, Class<?>> CLASSES = Map.of(
            "androidx/datastore/core/NativeSharedCounter", SharedCounter.class,
            "androidx/graphics/path/ConicConverter", Conics.class,
            "androidx/sqlite/driver/bundled/BundledSQLiteDriverKt", BundledSqlite.Connections.class,
            "androidx/sqlite/driver/bundled/BundledSQLiteConnectionKt", BundledSqlite.Connections.class,
            "androidx/sqlite/driver/bundled/BundledSQLiteStatementKt", BundledSqlite.Statements.class);

    private NativeStandIns() {}

    static boolean provides(String library) {
        return LIBRARIES.contains(library);
    }

    /** Null when the native method has none, and so fails when it is called. */
    public static Method find(String owner, String name, String descriptor) {
        if (CLASSES.containsKey(owner)) {
            for (Method method : CLASSES.get(owner).getMethods()) {
                if (method.getName().equals(name)
                        && Type.getMethodDescriptor(method).equals(descriptor)) {
                    return method;
                }
            }
        }
        return null;
    }

    /** Writes the body of a method that was native. */
    public static void call(MethodVisitor out, Method standIn, boolean hasReceiver) {
        int slot = hasReceiver ? 1 : 0;
        for (Type parameter : Type.getArgumentTypes(standIn)) {
            out.visitVarInsn(parameter.getOpcode(ILOAD), slot);
            slot += parameter.getSize();
        }
        String owner = Type.getInternalName(standIn.getDeclaringClass());
        out.visitMethodInsn(INVOKESTATIC, owner, standIn.getName(), Type.getMethodDescriptor(standIn), false);
        out.visitInsn(Type.getReturnType(standIn).getOpcode(IRETURN));
        out.visitMaxs(slot + 2, slot);
    }
}
