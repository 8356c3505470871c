package atuad.host.limit;

import atuad.host.core.Logcat;
import atuad.host.dalvik.DexPath;
import atuad.host.dalvik.Translator;
import atuad.host.library.NativeLibraries;
import java.io.IOException;
import java.lang.reflect.InaccessibleObjectException;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/** Tells a crash that this device caused from one of the app's own. The manual lists the same causes. */
public final class DeviceLimits {
    private record Limit(String cause, Predicate<Throwable> matches) {}

    /** The JVM's words for a call on a binder interface of the system's that is null. */
    private static final Pattern NO_SERVICE =
            Pattern.compile("Cannot invoke \"(com\\.)?android\\.(?!os\\.IBinder|support)[a-z.]+\\.I[A-Z][a-z]\\w*\\.");
    /** The parts of Robolectric that are ports of Android's native code or state machines, and refuse what those refuse. */
    private static final Pattern FAITHFUL =
            Pattern.compile("org\\.robolectric\\.(res\\.|nativeruntime\\.|shadows\\.Shadow"
                    + "(Arsc|Native|Paused|Parcel\\b|MediaPlayer"
                    + "|MotionEvent|Binder|XmlBlock|StringBlock|Toast|SharedPreferences)).*");

    private static final Pattern LISTENING = Pattern.compile("ServerSocket|Datagram|Selector|NetworkInterface");

    private static volatile LinkFailures links;

    private static final List<Limit> LIMITS = List.of(
            new Limit(
                    "native library",
                    error -> error instanceof UnsatisfiedLinkError && !messageHas(error, NativeLibraries.NOT_SHIPPED)),
            new Limit("untranslated method", error -> messageHas(error, Translator.FAILURE)),
            new Limit("linking", error -> links != null && links.isOurs(error)),
            new Limit("child process", DeviceLimits::startsProcess),
            new Limit("listening socket", DeviceLimits::opensServerSocket),
            new Limit("ART internals", DeviceLimits::needsArt),
            new Limit("WebView", DeviceLimits::needsWebContent),
            new Limit("camera", error -> messageHas(error, "connect to camera service")),
            new Limit("camera", error -> thrownIn(error, "android.hardware.Camera", "android.hardware.camera2.")),
            new Limit("audio effects", error -> thrownIn(error, "android.media.audiofx.")),
            new Limit("telephony", error -> thrownIn(error, "android.telephony.", "android.telecom.")),
            new Limit(
                    "graphics and codecs",
                    error -> thrownIn(
                            error,
                            "android.opengl.",
                            "android.renderscript.",
                            "android.media.MediaCodec",
                            "android.graphics.pdf.")),
            new Limit("system service", error -> NO_SERVICE
                    .matcher(String.valueOf(error.getMessage()))
                    .lookingAt()),
            new Limit("system service", error -> StubAnswers.cameFromNull(error) || StubAnswers.trippedManager(error)),
            new Limit(
                    "Android keystore",
                    error -> messageHas(error, "AndroidKeyStore") || messageHas(error, "AndroidCAStore")),
            new Limit("simulated framework", DeviceLimits::thrownByStandIn));

    private DeviceLimits() {}

    public static void watch(DexPath app) {
        links = new LinkFailures(app);
    }

    /** Must be asked before the trace is tidied for the log. */
    public static Optional<String> causeOf(Throwable error) {
        List<Throwable> causes = Logcat.causes(error);
        return LIMITS.stream()
                .filter(limit -> causes.stream().anyMatch(limit.matches))
                .map(Limit::cause)
                .findFirst();
    }

    private static boolean startsProcess(Throwable error) {
        StackTraceElement[] frames = error.getStackTrace();
        return frames.length > 0 && frames[0].getClassName().equals("java.lang.ProcessImpl");
    }

    /** An offline phone cannot connect either, but it can listen, and use datagrams. */
    private static boolean opensServerSocket(Throwable error) {
        return error instanceof IOException
                && Arrays.stream(error.getStackTrace())
                        .takeWhile(Frames::isPlumbing)
                        .anyMatch(
                                frame -> LISTENING.matcher(frame.getClassName()).find());
    }

    private static boolean needsArt(Throwable error) {
        boolean peeksIntoJava = error instanceof InaccessibleObjectException;
        return peeksIntoJava || StubAnswers.cameFromArtInternals(error) || thrownIn(error, "dalvik.system.");
    }

    /** An app that is told that a page has loaded may count on what its scripts would have done. */
    private static boolean needsWebContent(Throwable error) {
        return thrownIn(error, "android.webkit.")
                || Arrays.stream(error.getStackTrace())
                        .anyMatch(frame -> frame.getMethodName().equals("reportLoaded")
                                && frame.getClassName().startsWith("atuad.host.web."));
    }

    /**
     * Our services and Robolectric's shadows throw some exceptions because Android does. Those are Android's own classes
     * of exception and its refusals. Anything else that starts in them is a gap in the simulation.
     */
    private static boolean thrownByStandIn(Throwable error) {
        StackTraceElement thrower = Frames.thrower(error);
        if (thrower == null
                || Frames.isApp(thrower)
                || error.getCause() != null
                || error instanceof VirtualMachineError) {
            return false;
        }
        String name = thrower.getClassName();
        boolean isOurs = name.startsWith("atuad.host.");
        if (name.startsWith("com.google.common.")) { // a shadow has returned a list that cannot be sorted or changed
            return true;
        }
        if (!isOurs && !name.startsWith("org.robolectric.")) {
            return false;
        }
        if (error instanceof UnsupportedOperationException || error instanceof AssertionError) {
            return !name.startsWith("atuad.host.security.");
        }
        boolean isAndroids = error.getClass().getName().startsWith("android.")
                || error instanceof SecurityException
                || error instanceof IllegalArgumentException
                || !(error instanceof RuntimeException || error instanceof Error);
        boolean isSlip = error instanceof NullPointerException || error instanceof ClassCastException;
        return !isAndroids
                && (isOurs
                        ? isSlip && !name.startsWith("atuad.host.patch.")
                        : !FAITHFUL.matcher(name).matches());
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
