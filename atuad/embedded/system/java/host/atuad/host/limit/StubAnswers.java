package atuad.host.limit;

import android.os.Bundle;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Remembers where the app was given a made-up answer, so that a crash that follows from one can be traced to it. */
public final class StubAnswers {
    private static final int NEAR_FRAMES = 12;
    private static final Pattern CALL_ON_NULL = Pattern.compile("Cannot invoke \"([\\w.$]+)\\.[\\w$]+\\(");
    private static final Pattern FIELD_OF_NULL = Pattern.compile("Cannot (?:read|assign) field \"([\\w$]+)\"");

    /** {@code manager} is the framework's class that asked, and {@code caller} the app's frame that called it. */
    private record Null(Class<?> type, String manager, StackTraceElement caller) {}

    private static final Set<Null> nulls = ConcurrentHashMap.newKeySet();
    private static final Set<String> usersOfArt = ConcurrentHashMap.newKeySet();

    private StubAnswers() {}

    /** The framework asks services much on its own behalf, and copes. Only what the app asked for is noted. */
    public static void noteNull(Method stub) {
        String manager = null;
        for (StackTraceElement frame : nearFrames()) {
            if (Frames.isApp(frame)) {
                nulls.add(new Null(stub.getReturnType(), manager, frame));
                return;
            }
            if (frame.getClassName().startsWith("android.")) {
                if (manager != null && !manager.equals(Frames.outerClass(frame))) {
                    break;
                }
                manager = Frames.outerClass(frame);
            }
        }
        nulls.add(new Null(stub.getReturnType(), manager, null));
    }

    public static void noteArtInternals() {
        nearFrames().stream().filter(Frames::isApp).findFirst().ifPresent(frame -> usersOfArt.add(frame.getClassName()));
    }

    static boolean cameFromArtInternals(Throwable error) {
        StackTraceElement thrower = Frames.thrower(error);
        return thrower != null && usersOfArt.contains(thrower.getClassName());
    }

    /** The framework's class that gave the null which this error is about, or null. */
    static String sourceOfNull(Throwable error) {
        StackTraceElement thrower = Frames.thrower(error);
        if (!(error instanceof NullPointerException) || thrower == null) {
            return null;
        }
        for (Null given : nulls) {
            boolean failedInManager = Frames.outerClass(thrower).equals(given.manager);
            if (given.manager != null && (failedInManager || given.caller != null) && explains(given, error, failedInManager)) {
                return given.manager;
            }
        }
        return null;
    }

    /** The JVM's message names the class or the field. A compiler's own null check names neither, but follows the call. */
    private static boolean explains(Null given, Throwable error, boolean failedInManager) {
        String message = String.valueOf(error.getMessage());
        Matcher call = CALL_ON_NULL.matcher(message);
        if (call.lookingAt() && !call.group(1).equals("Object")) {
            boolean isCommon = given.type == String.class || given.type == Bundle.class;
            return given.type.getName().endsWith(call.group(1)) && (!isCommon || failedInManager || isInCaller(given, error));
        }
        Matcher field = FIELD_OF_NULL.matcher(message);
        if (field.lookingAt()) {
            return Arrays.stream(given.type.getFields()).anyMatch(known -> known.getName().equals(field.group(1)));
        }
        return failedInManager || isInCaller(given, error);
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
        return StackWalker.getInstance()
                .walk(frames -> frames.limit(NEAR_FRAMES).map(StackWalker.StackFrame::toStackTraceElement).toList());
    }
}
