package atuad.host.link;

import atuad.host.boot.Robolectric;
import atuad.host.library.LibraryCalls;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.zip.ZipEntry;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.robolectric.internal.bytecode.ShadowInfo;

/**
 * Writes a jar of framework classes that call their patches, shadows and real code directly.
 *
 * <p>Robolectric starts every framework method with an invokedynamic. Binding thousands of them would be
 * most of an app's start. Classes that few apps use are left out, and are bound as they run.
 *
 * <p>Usage: LinkFramework FRAMEWORK.jar HOST.jar OUT.jar. HOST.jar, from {@link OpenShadows}, leads the class path.
 */
public final class LinkFramework {
    private static final Pattern RARELY_USED = Pattern.compile(
            "(android/(adservices|bluetooth|car|hardware|health|media|net(?!/Uri)|security|service|telecom|telephony)"
                    + "|com/android/(ims|internal/(net|org|telephony)|server))/.*|javax?/.*");

    private static final Pattern SHOWS_THE_TIME = Pattern.compile("android/(widget|text/format)/.*");

    private final Jar framework;
    private final Bindings bindings;

    private LinkFramework(Jar framework, Bindings bindings) {
        this.framework = framework;
        this.bindings = bindings;
    }

    public static void main(String[] args) throws IOException {
        Robolectric.setUp();
        Jar host = new Jar(Path.of(args[1]));
        Bindings bindings = new Bindings(host.classes()
                .filter(name -> name.startsWith(OpenShadows.PATCHES))
                .toList());
        Jar framework = new Jar(Path.of(args[0]));
        LinkFramework linker = new LinkFramework(framework, bindings);
        try (Jar.Writer out = new Jar.Writer(Path.of(args[2]))) {
            // The JVM opens a jar only when those before it lack something, and the framework's is slow to open.
            out.putNextEntry(new ZipEntry("build.prop"));
            out.write(ClassLoader.getSystemResourceAsStream("build.prop").readAllBytes());
            for (String name : framework.classes().toList()) {
                if (bindings.alters(name) || !RARELY_USED.matcher(name).matches()) {
                    out.add(name, linker.link(name));
                }
            }
        }
        if (!bindings.unusedPatches().isEmpty()) {
            throw new LinkageError("the framework has no method for " + bindings.unusedPatches());
        }
    }

    private byte[] link(String name) throws IOException {
        ClassReader reader = new ClassReader(framework.read(name));
        boolean isInterface = (reader.getAccess() & Opcodes.ACC_INTERFACE) != 0;
        DirectCalls.Owner owner = new DirectCalls.Owner(name, isInterface, nearestShadow(reader));
        Set<String> watched = bindings.alters(name) ? NullWatch.methodsOf(reader) : Set.of();
        ClassWriter writer = new ClassWriter(reader, 0);
        reader.accept(
                new ClassVisitor(Opcodes.ASM9, writer) {
                    @Override
                    public MethodVisitor visitMethod(
                            int access, String method, String descriptor, String signature, String[] exceptions) {
                        MethodVisitor copy = super.visitMethod(access, method, descriptor, signature, exceptions);
                        if (!method.startsWith(DirectCalls.REAL_METHOD_PREFIX)) {
                            boolean isWatched = watched.contains(method + descriptor);
                            MethodVisitor next = isWatched ? NullWatch.around(copy, access, descriptor) : copy;
                            return new DirectCalls(next, bindings, owner, descriptor);
                        }
                        return SHOWS_THE_TIME.matcher(name).matches() ? new LibraryCalls(copy) : copy;
                    }
                },
                0);
        return writer.toByteArray();
    }

    private String nearestShadow(ClassReader type) throws IOException {
        ShadowInfo own = bindings.shadowOf(type.getClassName());
        if (own != null) {
            return own.shadowClassName;
        }
        String parent = type.getSuperName();
        boolean inFramework = parent != null && !parent.startsWith("java/") && framework.has(parent);
        return inFramework ? nearestShadow(new ClassReader(framework.read(parent))) : null;
    }
}
