package atuad.trial;

import java.lang.invoke.MethodHandleInfo;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodHandles.Lookup;
import java.lang.invoke.MethodType;
import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import org.objectweb.asm.Opcodes;

/** Asks the JVM's own linker about a reference, as the instruction would, but without running or initialising anything. */
final class JvmRules {
    private final Constructor<?> method;
    private final Constructor<?> field;
    private final Method resolve;

    JvmRules() throws ReflectiveOperationException {
        Class<?> name = Class.forName("java.lang.invoke.MemberName");
        method = name.getDeclaredConstructor(Class.class, String.class, MethodType.class, byte.class);
        field = name.getDeclaredConstructor(Class.class, String.class, Class.class, byte.class);
        resolve = Class.forName("java.lang.invoke.MethodHandleNatives")
                .getDeclaredMethod("resolve", name, Class.class, int.class, boolean.class);
        method.setAccessible(true);
        field.setAccessible(true);
        resolve.setAccessible(true);
    }

    /** Throws what the instruction would, or TypeNotPresentException when its signature names a missing class. */
    Member resolve(Class<?> user, int opcode, String owner, String name, String descriptor) throws Throwable {
        ClassLoader loader = user.getClassLoader();
        Class<?> named = Class.forName(owner.replace('/', '.'), false, loader);
        boolean isField = opcode < Opcodes.INVOKEVIRTUAL;
        MethodType type;
        try {
            type = MethodType.fromMethodDescriptorString(isField ? "()" + descriptor : descriptor, loader);
        } catch (LinkageError e) {
            throw new TypeNotPresentException(descriptor, e);
        }
        byte kind = (byte) kind(opcode);
        Object reference = isField
                ? field.newInstance(named, name, type.returnType(), kind)
                : method.newInstance(named, name, type, kind);
        try {
            Member found = (Member) resolve.invoke(null, reference, user, -1, false);
            if (Modifier.isStatic(found.getModifiers())
                    != (opcode == Opcodes.INVOKESTATIC || opcode < Opcodes.GETFIELD)) {
                throw new IncompatibleClassChangeError(name);
            }
            if (isField) { // the linker is not asked about access to a field in this way
                Lookup lookup = MethodHandles.privateLookupIn(user, MethodHandles.lookup());
                if (opcode < Opcodes.GETFIELD) {
                    lookup.findStaticGetter(named, name, type.returnType());
                } else {
                    lookup.findGetter(named, name, type.returnType());
                }
            }
            return found;
        } catch (IllegalAccessException e) {
            throw new IllegalAccessError(e.getMessage());
        } catch (InvocationTargetException e) {
            throw e.getCause();
        }
    }

    private static int kind(int opcode) {
        return switch (opcode) {
            case Opcodes.GETSTATIC -> MethodHandleInfo.REF_getStatic;
            case Opcodes.PUTSTATIC -> MethodHandleInfo.REF_putStatic;
            case Opcodes.GETFIELD -> MethodHandleInfo.REF_getField;
            case Opcodes.PUTFIELD -> MethodHandleInfo.REF_putField;
            case Opcodes.INVOKEVIRTUAL -> MethodHandleInfo.REF_invokeVirtual;
            case Opcodes.INVOKESPECIAL -> MethodHandleInfo.REF_invokeSpecial;
            case Opcodes.INVOKESTATIC -> MethodHandleInfo.REF_invokeStatic;
            default -> MethodHandleInfo.REF_invokeInterface;
        };
    }
}
