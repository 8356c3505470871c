package atuad.host.core;

import android.util.Log;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.Arrays;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;

/** Writes to the device's log, with stack traces as Android would print them. */
public final class Logcat {
    private static final String REAL_METHOD_PREFIX = "$$robo$$";
    private static final List<String> HOST_PACKAGES =
            List.of("atuad.host.", "org.robolectric.", "java.lang.invoke.", "jdk.internal.reflect.");
    private static final int MOST_FRAMES = 256;

    public static void write(String buffer, int priority, String tag, String text) {
        int level = Math.clamp(priority, Log.VERBOSE, Log.ASSERT) - Log.VERBOSE;
        Channel.send(Channel.json(
                "type", "log",
                "buffer", buffer,
                "priority", "VDIWEF".charAt(level),
                "tag", String.valueOf(tag),
                "text", String.valueOf(text)));
    }

    public static String stackTrace(Throwable error) {
        if (!Boolean.getBoolean("atuad.rawTraces")) {
            for (Throwable cause : causes(error)) {
                cause.setStackTrace(androidFrames(cause.getStackTrace()));
            }
        }
        StringWriter text = new StringWriter();
        error.printStackTrace(new PrintWriter(text));
        return text.toString();
    }

    /** The error and what caused it, outermost first. */
    public static List<Throwable> causes(Throwable error) {
        Set<Throwable> seen = Collections.newSetFromMap(new IdentityHashMap<>());
        return Stream.iterate(error, cause -> cause != null && seen.add(cause), Throwable::getCause)
                .toList();
    }

    /** Drops the host's frames and Robolectric's trampolines, and restores the names it changed. */
    public static StackTraceElement[] androidFrames(StackTraceElement[] frames) {
        return Arrays.stream(frames)
                .filter(frame -> HOST_PACKAGES.stream().noneMatch(frame.getClassName()::startsWith))
                .filter(frame -> !isTrampoline(frame, frames))
                .limit(MOST_FRAMES)
                .map(Logcat::withRealName)
                .toArray(StackTraceElement[]::new);
    }

    private static boolean isTrampoline(StackTraceElement frame, StackTraceElement[] frames) {
        return frame.getLineNumber() < 0
                && Arrays.stream(frames)
                        .anyMatch(other -> other.getMethodName().startsWith(REAL_METHOD_PREFIX)
                                && other.getClassName().equals(frame.getClassName())
                                && other != frame);
    }

    private static StackTraceElement withRealName(StackTraceElement frame) {
        String method = frame.getMethodName();
        if (method.startsWith(REAL_METHOD_PREFIX)) {
            method = method.substring(method.indexOf('$', REAL_METHOD_PREFIX.length()) + 1);
            method = method.equals("__constructor__") ? "<init>" : method;
        }
        // Android prints the line even where an obfuscator has removed the file's name; Java would not.
        String file = Objects.requireNonNullElse(frame.getFileName(), "Unknown Source");
        return new StackTraceElement(frame.getClassName(), method, file, frame.getLineNumber());
    }
}
