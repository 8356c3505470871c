package atuad.host.process;

import atuad.host.security.Providers;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;

/**
 * The classes that an app finds on a phone's boot class path. The host's libraries are out of sight, so the app's own
 * Guava or JUnit is the one it gets. So are the parts of Java that Android lacks, by which libraries tell a desktop.
 */
final class PlatformClasses {
    private static final String[] PLATFORM = {
        "android/",
        "com/android/internal/",
        "com/android/org/",
        "dalvik/",
        "java/",
        "javax/crypto/",
        "javax/microedition/",
        "javax/net/",
        "javax/security/",
        "javax/sql/",
        "javax/xml/",
        "jdk/internal/",
        "libcore/",
        "org/json/",
        "org/w3c/dom/",
        "org/xml/sax/",
        "org/xmlpull/",
        "sun/misc/",
        "sun/nio/",
        "sun/security/",
        // What rewritten app code, and proxies of framework interfaces, refer to.
        "atuad/host/library/",
        "org/robolectric/internal/",
    };
    private static final String[] NOT_PLATFORM = {
        "android/arch/", "android/support/", "java/applet/", "java/lang/instrument/", "java/lang/management/",
        "java/net/http/", "java/rmi/", "javax/security/sasl/", "javax/xml/crypto/", "javax/xml/stream/",
    };
    /** Android gives these to older apps. Newer ones bring their own. */
    private static final String[] LEGACY = {
        "org/apache/http/", "org/apache/commons/codec/", "org/apache/commons/logging/", "junit/framework/"
    };
    /** Adding Android's security providers loads all of Java's, which would slow the start of every app. */
    private static final String[] USING_PROVIDERS = {"java/security/", "javax/crypto/", "javax/net/ssl/"};

    private final Predicate<String> appHas;
    private final Map<String, Optional<Class<?>>> known = new ConcurrentHashMap<>();

    PlatformClasses(Predicate<String> appHas) {
        this.appHas = appHas;
    }

    /** Null when there is none. Apps ship classes with platform names too, such as the stubs of hidden interfaces. */
    Class<?> find(String internalName) {
        boolean mayExist = isIn(internalName, PLATFORM)
                ? !isIn(internalName, NOT_PLATFORM)
                : isIn(internalName, LEGACY) && !appHas.test(internalName);
        if (!mayExist) {
            return null;
        }
        Optional<Class<?>> found = known.get(internalName);
        if (found == null) {
            found = load(internalName);
            known.put(internalName, found);
        }
        return found.orElse(null);
    }

    private static Optional<Class<?>> load(String internalName) {
        if (isIn(internalName, USING_PROVIDERS)) {
            Providers.install();
        }
        try {
            return Optional.of(
                    Class.forName(internalName.replace('/', '.'), false, ClassLoader.getSystemClassLoader()));
        } catch (ClassNotFoundException | LinkageError e) {
            return Optional.empty();
        }
    }

    private static boolean isIn(String name, String[] packages) {
        for (String prefix : packages) {
            if (name.startsWith(prefix)) {
                return true;
            }
        }
        return false;
    }
}
