package atuad.host.limit;

import android.os.Bundle;
import android.view.LayoutInflater;
import android.view.WindowManager;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Remembers where the app was given a made-up answer, so that a crash that follows from one can be traced to it. */
public final class StubAnswers {
    private static final int NEAR_FRAMES = 20;
    private static final Pattern CALL_ON_NULL = Pattern.compile("Cannot invoke \"([\\w.$]+)\\.[\\w$]+\\(");
    private static final Pattern FIELD_OF_NULL = Pattern.compile("Cannot (?:read|assign) field \"([\\w$]+)\"");

    /** {@code manager} is the framework's class that asked, and {@code caller} the app's frame that called it. */
    private record Null(Class<?> type, String manager, StackTraceElement caller) {}

    private static final Set<Null> nulls = ConcurrentHashMap.newKeySet();
    private static final Set<String> usersOfArt = ConcurrentHashMap.newKeySet();

    private static final Map<String, Class<?>> managers = new ConcurrentHashMap<>();

    private StubAnswers() {}

    /** For each manager that a context hands out. Those of layouts and windows are Android's own all the way down. */
    public static void noteManager(Object manager) {
        if (manager != null && !(manager instanceof LayoutInflater || manager instanceof WindowManager)) {
            managers.putIfAbsent(manager.getClass().getName(), manager.getClass());
        }
    }

    /** The framework asks services much on its own behalf, and copes. Only what the app asked for is noted. */
    public static void noteNull(Class<?> type) {
        String manager = null;
        for (StackTraceElement frame : nearFrames()) {
            if (Frames.isApp(frame)) {
                nulls.add(new Null(type, manager, frame));
                return;
            }
            if (frame.getClassName().startsWith("android.")
                    && !frame.getClassName().startsWith("android.content.Content")) {
                if (manager != null && !manager.equals(Frames.outerClass(frame))) {
                    break;
                }
                manager = Frames.outerClass(frame);
            }
        }
        nulls.add(new Null(type, manager, null));
    }

    public static void noteIfNull(Object answer, Class<?> type) {
        if (answer == null) {
            noteNull(type);
        }
    }

    public static void noteArtInternals() {
        nearFrames().stream()
                .filter(Frames::isApp)
                .findFirst()
                .ifPresent(frame -> usersOfArt.add(frame.getClassName()));
    }

    static boolean cameFromArtInternals(Throwable error) {
        StackTraceElement thrower = Frames.thrower(error);
        return thrower != null && usersOfArt.contains(thrower.getClassName());
    }

    /** A manager refuses what an app does wrong. When it stumbles instead, on no argument of its own, its service is why. */
    static boolean trippedManager(Throwable error) {
        StackTraceElement thrower = Frames.thrower(error);
        Class<?> manager = thrower == null ? null : managers.get(thrower.getClassName());
        if (manager == null) {
            return false;
        }
        String message = String.valueOf(error.getMessage());
        if (!(error instanceof NullPointerException && message.startsWith("Cannot "))) {
            return error instanceof IndexOutOfBoundsException || error instanceof UnsupportedOperationException;
        }
        return Arrays.stream(manager.getDeclaredMethods())
                .filter(method -> method.getName().equals(thrower.getMethodName()))
                .flatMap(method -> Arrays.stream(method.getParameterTypes()))
                .noneMatch(type -> names(message, type));
    }

    static boolean cameFromNull(Throwable error) {
        StackTraceElement thrower = Frames.thrower(error);
        return error instanceof NullPointerException
                && thrower != null
                && nulls.stream()
                        .anyMatch(given -> explains(
                                given, error, Frames.outerClass(thrower).equals(given.manager)));
    }

    /** The JVM's message names the class or the field. A compiler's own null check names neither, but follows the call. */
    private static boolean explains(Null given, Throwable error, boolean failedInManager) {
        String message = String.valueOf(error.getMessage());
        boolean isNear = failedInManager || isInCaller(given, error);
        if (!message.startsWith("Cannot ") || message.startsWith("Cannot invoke \"Object.")) {
            return isNear;
        }
        boolean isTelling = given.caller != null && given.type != String.class && given.type != Bundle.class;
        return names(message, given.type) && (isNear || isTelling);
    }

    private static boolean names(String message, Class<?> type) {
        Matcher call = CALL_ON_NULL.matcher(message);
        Matcher field = FIELD_OF_NULL.matcher(message);
        if (call.lookingAt()) {
            return type.getName().equals(call.group(1)) || type.getName().equals("java.lang." + call.group(1));
        }
        return field.lookingAt()
                ? Arrays.stream(type.getDeclaredFields())
                        .anyMatch(known -> known.getName().equals(field.group(1)))
                : type.isArray();
    }

    /** Kotlin throws from a helper, and takes the helper's frames off the trace. */
    private static boolean isInCaller(Null given, Throwable error) {
        return given.caller != null
                && Arrays.stream(error.getStackTrace())
                        .filter(frame -> !Frames.isPlumbing(frame))
                        .limit(2)
                        .anyMatch(frame -> Frames.isSameMethod(frame, given.caller));
    }

    private static List<StackTraceElement> nearFrames() {
        return StackWalker.getInstance().walk(frames -> frames.limit(NEAR_FRAMES)
                .map(StackWalker.StackFrame::toStackTraceElement)
                .toList());
    }
}
