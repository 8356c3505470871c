package atuad.host.boot;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.URL;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Handle;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AnnotationNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.MethodNode;
import org.robolectric.internal.ShadowProvider;
import org.robolectric.internal.bytecode.UrlResourceProvider;

/**
 * Reads the framework's classes, and takes out the dynamic calls that could only lead to the real code.
 *
 * <p>Robolectric starts every framework method with an invokedynamic, so that a shadow can take its place.
 * Linking thousands of them is most of an app's start, and they slow every call afterwards. Few methods
 * have a shadow or a patch; the rest become plain calls.
 */
final class FrameworkClasses extends UrlResourceProvider {
    private static final String REAL_METHOD_PREFIX = "$$robo$$";

    private final Set<String> shadowedClasses = new HashSet<>();
    private final Set<String> patchedMethods = new HashSet<>();
    private final Map<String, byte[]> emptyClasses = new ConcurrentHashMap<>();

    FrameworkClasses(URL jar, ShadowProvider shadows) throws IOException {
        super(jar);
        // The table spells nested classes both with a dollar and with a dot.
        shadows.getShadows()
                .forEach(shadow -> shadowedClasses.add(shadow.getKey().replace('$', '.')));
        shadows.getShadowPickerMap().keySet().forEach(name -> shadowedClasses.add(name.replace('$', '.')));
        for (String name : FrameworkLinker.PATCH_CLASSES) {
            ClassNode patches = new ClassNode(); // loading the class would load the framework classes that it names
            new ClassReader(name).accept(patches, ClassReader.SKIP_CODE);
            for (MethodNode method : patches.methods) {
                for (AnnotationNode replaces :
                        Objects.requireNonNullElse(method.visibleAnnotations, List.<AnnotationNode>of())) {
                    patchedMethods.add(((Type) replaces.values.get(1)).getInternalName() + "." + method.name);
                }
            }
        }
    }

    /** Makes a class with no members exist. False if it already did. */
    boolean addEmpty(String internalName) {
        ClassWriter empty = new ClassWriter(0);
        empty.visit(Opcodes.V1_8, Opcodes.ACC_PUBLIC, internalName, null, "java/lang/Object", null);
        return emptyClasses.putIfAbsent(internalName + ".class", empty.toByteArray()) == null;
    }

    @Override
    public InputStream getResourceAsStream(String name) {
        if (emptyClasses.containsKey(name)) {
            return new ByteArrayInputStream(emptyClasses.get(name));
        }
        InputStream original = super.getResourceAsStream(name);
        if (!name.endsWith(".class")) {
            return original;
        }
        String className = name.substring(0, name.length() - ".class".length()).replace('/', '.');
        Preloader.remember(className);
        if (original == null || shadowedClasses.contains(className.replace('$', '.')) && !RealCode.runs(className)) {
            return original;
        }
        try (original) {
            return new ByteArrayInputStream(withPlainCalls(new ClassReader(original.readAllBytes())));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private byte[] withPlainCalls(ClassReader reader) {
        ClassWriter writer = new ClassWriter(reader, 0);
        reader.accept(
                new ClassVisitor(Opcodes.ASM9, writer) {
                    @Override
                    public MethodVisitor visitMethod(
                            int access, String name, String descriptor, String signature, String[] exceptions) {
                        MethodVisitor copy = super.visitMethod(access, name, descriptor, signature, exceptions);
                        return name.startsWith(REAL_METHOD_PREFIX) ? copy : new PlainCall(copy);
                    }
                },
                0);
        return writer.toByteArray();
    }

    private final class PlainCall extends MethodVisitor {
        PlainCall(MethodVisitor next) {
            super(Opcodes.ASM9, next);
        }

        /** The arguments of Robolectric's call are the real method, and 1 if that was native. */
        @Override
        public void visitInvokeDynamicInsn(String name, String descriptor, Handle bootstrap, Object... arguments) {
            if (arguments.length == 2
                    && arguments[0] instanceof Handle real
                    && real.getName().startsWith(REAL_METHOD_PREFIX)
                    && arguments[1].equals(0)
                    && !patchedMethods.contains(real.getOwner() + "." + name)) {
                int opcode = real.getTag() == Opcodes.H_INVOKESTATIC ? Opcodes.INVOKESTATIC : Opcodes.INVOKESPECIAL;
                super.visitMethodInsn(opcode, real.getOwner(), real.getName(), real.getDesc(), real.isInterface());
            } else {
                super.visitInvokeDynamicInsn(name, descriptor, bootstrap, arguments);
            }
        }
    }
}
