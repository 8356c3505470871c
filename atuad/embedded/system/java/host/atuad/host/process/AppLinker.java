package atuad.host.process;

import atuad.host.library.LibraryCalls;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/**
 * The last step of translating an app class, done when it is loaded because it needs all the app's dex
 * files: says which calls are to interfaces, and applies {@link LibraryCalls}.
 */
final class AppLinker extends MethodVisitor {
    private final AppClassLoader classes;

    private AppLinker(MethodVisitor next, AppClassLoader classes) {
        super(Opcodes.ASM9, new LibraryCalls(next));
        this.classes = classes;
    }

    static byte[] link(byte[] translated, AppClassLoader classes) {
        ClassReader reader = new ClassReader(translated);
        ClassWriter writer = new ClassWriter(reader, 0);
        reader.accept(
                new ClassVisitor(Opcodes.ASM9, writer) {
                    @Override
                    public void visit(
                            int version, int access, String name, String signature, String parent, String[] faces) {
                        super.visit(version, access, name, signature, LibraryCalls.substitute(parent), faces);
                    }

                    @Override
                    public MethodVisitor visitMethod(
                            int access, String name, String descriptor, String signature, String[] exceptions) {
                        return new AppLinker(
                                super.visitMethod(access, name, descriptor, signature, exceptions), classes);
                    }
                },
                0);
        return writer.toByteArray();
    }

    @Override
    public void visitMethodInsn(int opcode, String owner, String name, String descriptor, boolean onInterface) {
        if (opcode == Opcodes.INVOKESTATIC && name.equals("sleep") && classes.inheritsFromThread(owner, name)) {
            super.visitMethodInsn(opcode, "java/lang/Thread", name, descriptor, false);
        } else if (opcode == Opcodes.INVOKESTATIC || opcode == Opcodes.INVOKESPECIAL && !name.equals("<init>")) {
            super.visitMethodInsn(opcode, owner, name, descriptor, classes.isInterface(owner));
        } else {
            super.visitMethodInsn(opcode, owner, name, descriptor, onInterface);
        }
    }
}
