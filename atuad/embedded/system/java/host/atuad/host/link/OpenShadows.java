package atuad.host.link;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.FieldVisitor;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/**
 * Writes one jar of the host's classes and Robolectric's shadows, in which linked framework classes may
 * call the patches and the shadows.
 *
 * <p>A shadow serves every API level, so its signatures name classes that ours lacks, and reflection on it
 * would fail. The jar has an empty class for each.
 *
 * <p>Usage: OpenShadows HOST_CLASSES SHADOWS.jar OUT.jar, with the framework on the class path.
 */
public final class OpenShadows {
    static final String PATCHES = "atuad/host/patch/";

    private static final String SHADOWS = "org/robolectric/shadows/";

    private final Set<String> namedTypes = new TreeSet<>();

    public static void main(String[] args) throws IOException {
        OpenShadows opener = new OpenShadows();
        Jar shadows = new Jar(Path.of(args[1]));
        try (Jar.Writer out = new Jar.Writer(Path.of(args[2]));
                Stream<Path> files = Files.walk(Path.of(args[0]))) {
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                ClassReader host = new ClassReader(Files.readAllBytes(file));
                boolean patch = host.getClassName().startsWith(PATCHES);
                out.add(host.getClassName(), patch ? opener.open(host) : Files.readAllBytes(file));
            }
            for (String name :
                    shadows.classes().filter(name -> name.startsWith(SHADOWS)).toList()) {
                out.add(name, opener.open(new ClassReader(shadows.read(name))));
            }
            for (String name : opener.namedTypes) {
                if (ClassLoader.getSystemResource(name + Jar.SUFFIX) == null) {
                    out.add(name, emptyClass(name));
                }
            }
        }
    }

    private byte[] open(ClassReader reader) {
        boolean patch = reader.getClassName().startsWith(PATCHES);
        ClassWriter writer = new ClassWriter(reader, 0);
        reader.accept(
                new ClassVisitor(Opcodes.ASM9, writer) {
                    @Override
                    public void visit(
                            int version, int access, String name, String signature, String parent, String[] faces) {
                        super.visit(version, access | Opcodes.ACC_PUBLIC, name, signature, parent, faces);
                    }

                    @Override
                    public FieldVisitor visitField(
                            int access, String name, String descriptor, String signature, Object value) {
                        note(Type.getType(descriptor));
                        return super.visitField(access, name, descriptor, signature, value);
                    }

                    @Override
                    public MethodVisitor visitMethod(
                            int access, String name, String descriptor, String signature, String[] exceptions) {
                        note(Type.getReturnType(descriptor));
                        List.of(Type.getArgumentTypes(descriptor)).forEach(OpenShadows.this::note);
                        // Robolectric takes only the public and protected methods of a shadow for the real ones.
                        if (patch ? (access & Opcodes.ACC_PRIVATE) == 0 : (access & Opcodes.ACC_PROTECTED) != 0) {
                            access = access & ~Opcodes.ACC_PROTECTED | Opcodes.ACC_PUBLIC;
                        }
                        return super.visitMethod(access, name, descriptor, signature, exceptions);
                    }
                },
                0);
        return writer.toByteArray();
    }

    private void note(Type type) {
        Type element = type.getSort() == Type.ARRAY ? type.getElementType() : type;
        if (element.getSort() == Type.OBJECT) {
            namedTypes.add(element.getInternalName());
        }
    }

    private static byte[] emptyClass(String name) {
        ClassWriter writer = new ClassWriter(0);
        writer.visit(Opcodes.V1_8, Opcodes.ACC_PUBLIC, name, null, "java/lang/Object", null);
        return writer.toByteArray();
    }
}
