package atuad.host.limit;

import java.util.List;

/** Says whose code a frame of a raw stack trace is. */
public final class Frames {
    /** The name of the app's class loader, which each of its frames carries. */
    public static final String APP_LOADER = "app-dex";

    private static final List<String> JAVA =
            List.of("java.", "javax.", "jdk.", "sun.", "com.sun.", "atuad.host.library.");

    private Frames() {}

    static boolean isApp(StackTraceElement frame) {
        return APP_LOADER.equals(frame.getClassLoaderName())
                && !frame.getClassName().contains("$Proxy");
    }

    /** Java's library, our stand-ins for it, and what only passes a call on. */
    static boolean isPlumbing(StackTraceElement frame) {
        String name = frame.getClassName();
        return !isApp(frame)
                && (JAVA.stream().anyMatch(name::startsWith)
                        || name.startsWith("org.robolectric.util.")
                        || name.startsWith("org.robolectric.internal.")
                        || name.startsWith("atuad.host.core.Hidden")
                        || name.contains("$$Reflector"));
    }

    /** The innermost frame that is not plumbing, or null. */
    static StackTraceElement thrower(Throwable error) {
        for (StackTraceElement frame : error.getStackTrace()) {
            if (!isPlumbing(frame)) {
                return frame;
            }
        }
        return null;
    }

    static String outerClass(StackTraceElement frame) {
        return frame.getClassName().split("\\$")[0];
    }

    static boolean isSameMethod(StackTraceElement one, StackTraceElement other) {
        return one.getClassName().equals(other.getClassName())
                && one.getMethodName().equals(other.getMethodName());
    }
}
