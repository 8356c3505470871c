package atuad.host.library;

import atuad.host.dalvik.DexPath;
import com.android.tools.smali.dexlib2.iface.ClassDef;
import com.android.tools.smali.dexlib2.iface.Method;
import java.util.Set;

/**
 * Answers {@code System.loadLibrary}, although no library of the app can run here. Many apps load one as they start and
 * seldom call it, so the load succeeds and the call fails. Code that is ready for a failed load gets one, and takes its
 * other way.
 */
public final class NativeLibraries {
    /** The end of the message for a library that the app forgot to ship, which fails on a phone too. */
    public static final String NOT_SHIPPED = "\" not found";

    private static final Set<String> OF_ANDROID = Set.of(
            "aaudio",
            "android",
            "c",
            "camera2ndk",
            "dl",
            "EGL",
            "GLESv1_CM",
            "GLESv2",
            "GLESv3",
            "jnigraphics",
            "log",
            "m",
            "mediandk",
            "nativewindow",
            "neuralnetworks",
            "OpenCL",
            "OpenMAXAL",
            "OpenSLES",
            "stdc++",
            "vulkan",
            "z");
    private static final Set<String> FAILURES =
            Set.of("Ljava/lang/UnsatisfiedLinkError;", "Ljava/lang/LinkageError;", "Ljava/lang/Error;");

    public static volatile DexPath app;

    private NativeLibraries() {}

    static void load(String name) {
        String file = System.mapLibraryName(name);
        if (NativeStandIns.provides(name)) {
            return;
        }
        // An APK with no libraries at all may be the base of a set whose other parts were not given.
        if (!app.libraries().isEmpty() && !app.libraries().contains(file) && !OF_ANDROID.contains(name)) {
            throw new UnsatisfiedLinkError("dlopen failed: library \"" + file + NOT_SHIPPED);
        }
        if (!app.libraries().contains(file)
                || StackWalker.getInstance().walk(all -> all.anyMatch(NativeLibraries::copes))) {
            throw refusal(file);
        }
    }

    static UnsatisfiedLinkError refusal(String file) {
        return new UnsatisfiedLinkError("dlopen failed: library \"" + file + "\" is built for Android");
    }

    private static boolean copes(StackWalker.StackFrame frame) {
        ClassDef type = app.find(frame.getClassName().replace('.', '/'));
        for (Method method : type == null ? Set.<Method>of() : type.getMethods()) {
            if (method.getName().equals(frame.getMethodName()) && method.getImplementation() != null) {
                for (var block : method.getImplementation().getTryBlocks()) {
                    for (var handler : block.getExceptionHandlers()) {
                        if (FAILURES.contains(String.valueOf(handler.getExceptionType()))) {
                            return true;
                        }
                    }
                }
            }
        }
        return false;
    }
}
