package atuad.host.process;

import java.util.Set;
import java.util.function.Predicate;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/**
 * The last step of translating an app class, done when it is loaded because it needs all the app's dex
 * files: says which calls are to interfaces, and sends some calls to {@link JavaLibrary}.
 */
final class AppLinker extends MethodVisitor {
    private static final String LIBRARY = Type.getInternalName(JavaLibrary.class);
    private static final Set<String> REDIRECTED = Set.of(
            "java/lang/Math.random()D",
            "java/lang/System.currentTimeMillis()J",
            "java/lang/System.exit(I)V",
            "java/lang/System.load(Ljava/lang/String;)V",
            "java/lang/System.loadLibrary(Ljava/lang/String;)V",
            "java/lang/Thread.sleep(J)V",
            "java/util/Calendar.getInstance()Ljava/util/Calendar;",
            "java/util/UUID.randomUUID()Ljava/util/UUID;");

    private final Predicate<String> isInterface;

    private AppLinker(MethodVisitor next, Predicate<String> isInterface) {
        super(Opcodes.ASM9, next);
        this.isInterface = isInterface;
    }

    static byte[] link(byte[] translated, Predicate<String> isInterface) {
        ClassReader reader = new ClassReader(translated);
        ClassWriter writer = new ClassWriter(reader, 0);
        reader.accept(
                new ClassVisitor(Opcodes.ASM9, writer) {
                    @Override
                    public MethodVisitor visitMethod(
                            int access, String name, String descriptor, String signature, String[] exceptions) {
                        return new AppLinker(
                                super.visitMethod(access, name, descriptor, signature, exceptions), isInterface);
                    }
                },
                0);
        return writer.toByteArray();
    }

    @Override
    public void visitMethodInsn(int opcode, String owner, String name, String descriptor, boolean onInterface) {
        String method = owner + "." + name + descriptor;
        if (REDIRECTED.contains(method)) {
            super.visitMethodInsn(Opcodes.INVOKESTATIC, LIBRARY, name, descriptor, false);
        } else if (method.equals("java/util/Date.<init>()V")) {
            constructFrom("currentTimeMillis", owner);
        } else if (method.equals("java/util/Random.<init>()V")) {
            constructFrom("nextSeed", owner);
        } else if (opcode == Opcodes.INVOKESTATIC || opcode == Opcodes.INVOKESPECIAL && !name.equals("<init>")) {
            super.visitMethodInsn(opcode, owner, name, descriptor, isInterface.test(owner));
        } else {
            super.visitMethodInsn(opcode, owner, name, descriptor, onInterface);
        }
    }

    private void constructFrom(String source, String type) {
        super.visitMethodInsn(Opcodes.INVOKESTATIC, LIBRARY, source, "()J", false);
        super.visitMethodInsn(Opcodes.INVOKESPECIAL, type, "<init>", "(J)V", false);
    }

    @Override
    public void visitMaxs(int stack, int locals) {
        super.visitMaxs(stack + 2, locals); // room for the long that constructFrom pushes
    }
}
