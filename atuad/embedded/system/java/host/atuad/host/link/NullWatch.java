package atuad.host.link;

import atuad.host.limit.StubAnswers;
import java.util.HashSet;
import java.util.Set;
import java.util.regex.Pattern;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * Makes a manager's method report a null that a phone is not expected to give: a shadow returns one for whatever no test
 * has set. Expected are those that Android marks as nullable, and those of unmarked lookups, which may find nothing.
 */
final class NullWatch extends MethodVisitor {
    private static final Pattern MANAGER = Pattern.compile("android/.*(?<!Asset|Resources|Fragment|Loader)Manager");

    private final Type result;

    private NullWatch(MethodVisitor next, String descriptor) {
        super(Opcodes.ASM9, next);
        result = Type.getReturnType(descriptor);
    }

    /** The names and descriptors of the methods to watch. Robolectric has moved the marks to the renamed real methods. */
    static Set<String> methodsOf(ClassReader reader) {
        Set<String> watched = new HashSet<>();
        ClassNode type = new ClassNode();
        if (MANAGER.matcher(reader.getClassName()).matches()) {
            reader.accept(type, ClassReader.SKIP_CODE);
        }
        for (MethodNode real : type.methods) {
            boolean isExpected = isMarked(real, "Nullable") || Type.getArgumentCount(real.desc) > 0;
            if (real.name.startsWith(DirectCalls.REAL_METHOD_PREFIX) && (isMarked(real, "NonNull") || !isExpected)) {
                watched.add(real.name.substring(real.name.lastIndexOf('$') + 1) + real.desc);
            }
        }
        return watched;
    }

    static MethodVisitor around(MethodVisitor next, int access, String descriptor) {
        return (access & Opcodes.ACC_PUBLIC) != 0 ? new NullWatch(next, descriptor) : next;
    }

    private static boolean isMarked(MethodNode method, String mark) {
        return method.invisibleAnnotations != null
                && method.invisibleAnnotations.stream().anyMatch(each -> each.desc.endsWith("/" + mark + ";"));
    }

    @Override
    public void visitInsn(int opcode) {
        if (opcode == Opcodes.ARETURN) {
            super.visitInsn(Opcodes.DUP);
            super.visitLdcInsn(result);
            String owner = Type.getInternalName(StubAnswers.class);
            super.visitMethodInsn(
                    Opcodes.INVOKESTATIC, owner, "noteIfNull", "(Ljava/lang/Object;Ljava/lang/Class;)V", false);
        }
        super.visitInsn(opcode);
    }

    @Override
    public void visitMaxs(int stack, int locals) {
        super.visitMaxs(stack + 2, locals);
    }
}
