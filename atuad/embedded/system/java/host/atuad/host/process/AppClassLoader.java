package atuad.host.process;

import atuad.host.library.LibraryCalls;
import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.ClassNode;

/**
 * Loads the app's translated classes. As on Android, the platform's classes come first and the app's
 * second. The host's libraries are out of sight, so the app's own Guava or JUnit is the one it gets.
 */
final class AppClassLoader extends URLClassLoader {
    private static final List<String> PLATFORM_PACKAGES = List.of(
            "android.",
            "com.android.internal.",
            "dalvik.",
            "libcore.",
            "org.json.",
            "org.xmlpull.",
            "javax.microedition.");
    private static final List<String> LIBRARY_PACKAGES = List.of("android.arch.", "android.support.");
    /** Android gives these to older apps. Newer ones bring their own. */
    private static final List<String> LEGACY_PACKAGES =
            List.of("org.apache.http.", "org.apache.commons.codec.", "org.apache.commons.logging.", "junit.framework.");
    /** What rewritten app code, and proxies of framework interfaces, refer to. */
    private static final List<String> HOST_CLASSES = List.of(LibraryCalls.PACKAGE, "org.robolectric.internal.");

    private final ClassLoader framework = AppClassLoader.class.getClassLoader();
    private final List<ZipFile> jars = new ArrayList<>();
    private final Map<String, Boolean> interfaces = new ConcurrentHashMap<>();

    static {
        registerAsParallelCapable();
    }

    /** Classes come from {@code classJars}; Java resources, such as service lists, from the APKs. */
    AppClassLoader(List<String> classJars, URL[] apks) throws IOException {
        super(apks, ClassLoader.getPlatformClassLoader());
        for (String jar : classJars) {
            jars.add(new ZipFile(jar));
        }
    }

    @Override
    protected Class<?> findClass(String name) throws ClassNotFoundException {
        if (HOST_CLASSES.stream().anyMatch(name::startsWith)) {
            return framework.loadClass(name);
        }
        if (PLATFORM_PACKAGES.stream().anyMatch(name::startsWith)
                && LIBRARY_PACKAGES.stream().noneMatch(name::startsWith)) {
            try {
                return framework.loadClass(name);
            } catch (ClassNotFoundException e) {
                // Apps ship classes with platform names too, such as the stubs of hidden interfaces.
            }
        }
        byte[] translated = read(name.replace('.', '/'));
        if (translated == null && LEGACY_PACKAGES.stream().anyMatch(name::startsWith)) {
            return framework.loadClass(name);
        }
        if (translated == null) {
            throw new ClassNotFoundException("Didn't find class \"" + name + "\"");
        }
        byte[] linked = AppLinker.link(translated, this);
        return defineClass(name, linked, 0, linked.length);
    }

    private byte[] read(String internalName) {
        for (ZipFile jar : jars) {
            ZipEntry entry = jar.getEntry(internalName + ".class");
            if (entry != null) {
                try (InputStream in = jar.getInputStream(entry)) {
                    return in.readAllBytes();
                } catch (IOException e) {
                    throw new LinkageError("cannot read " + internalName, e);
                }
            }
        }
        return null;
    }

    /** Whether a call of this method on this class reaches the one in {@code Thread}. */
    boolean inheritsFromThread(String internalName, String method) {
        byte[] own = read(internalName);
        if (own == null) {
            return internalName.equals("java/lang/Thread") || internalName.equals("android/os/HandlerThread");
        }
        ClassNode type = new ClassNode();
        new ClassReader(own).accept(type, ClassReader.SKIP_CODE);
        return type.methods.stream().noneMatch(declared -> declared.name.equals(method))
                && inheritsFromThread(type.superName, method);
    }

    boolean isInterface(String internalName) {
        Boolean known = interfaces.get(internalName);
        if (known == null) {
            interfaces.put(internalName, known = lookUpIsInterface(internalName));
        }
        return known;
    }

    private boolean lookUpIsInterface(String internalName) {
        byte[] own = read(internalName);
        if (own != null) {
            return (new ClassReader(own).getAccess() & Opcodes.ACC_INTERFACE) != 0;
        }
        try {
            return loadClass(internalName.replace('/', '.')).isInterface();
        } catch (ClassNotFoundException | LinkageError e) {
            return false; // the call fails when it is reached, as on Android
        }
    }
}
