package atuad.host.process;

import atuad.host.core.Logcat;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/** Tells a crash that this device caused from one of the app's own. The manual lists the same causes. */
final class DeviceLimits {
    private record Limit(String cause, Predicate<Throwable> matches) {}

    /** The JVM's words for a call on a binder interface of the system's that is null. */
    private static final Pattern NO_SERVICE =
            Pattern.compile("Cannot invoke \"(com\\.)?android\\.(?!os\\.IBinder|support)[a-z.]+\\.I[A-Z][a-z]\\w*\\.");

    private static final List<Limit> LIMITS = List.of(
            new Limit("native library", error -> error instanceof UnsatisfiedLinkError),
            new Limit("untranslated method", error -> messageHas(error, "could not be translated from dex")),
            new Limit("WebView", error -> thrownIn(error, "android.webkit.")),
            new Limit("camera", error -> messageHas(error, "connect to camera service")),
            new Limit("camera", error -> thrownIn(error, "android.hardware.Camera", "android.hardware.camera2.")),
            new Limit("audio effects", error -> thrownIn(error, "android.media.audiofx.")),
            new Limit("telephony", error -> thrownIn(error, "android.telephony.")),
            new Limit("system service", error -> NO_SERVICE.matcher(String.valueOf(error.getMessage())).lookingAt()),
            new Limit("Android keystore", error -> messageHas(error, "AndroidKeyStore")));

    static Optional<String> causeOf(Throwable error) {
        List<Throwable> causes = Logcat.causes(error);
        return LIMITS.stream()
                .filter(limit -> causes.stream().anyMatch(limit.matches))
                .map(Limit::cause)
                .findFirst();
    }

    private static boolean messageHas(Throwable error, String text) {
        return String.valueOf(error.getMessage()).contains(text);
    }

    /** Whether the innermost frame that is not the host's or the Java library's is in one of these. */
    private static boolean thrownIn(Throwable error, String... prefixes) {
        return Arrays.stream(Logcat.androidFrames(error.getStackTrace()))
                .map(StackTraceElement::getClassName)
                .filter(name -> !name.startsWith("java."))
                .limit(1)
                .anyMatch(name -> Arrays.stream(prefixes).anyMatch(name::startsWith));
    }
}
