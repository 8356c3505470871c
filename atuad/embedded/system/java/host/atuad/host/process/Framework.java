package atuad.host.process;

import android.app.ActivityThread;
import android.app.Application;
import android.app.Instrumentation;
import android.content.Context;
import android.content.res.Configuration;
import android.content.type.DefaultMimeMapFactory;
import android.graphics.Bitmap;
import android.os.Handler;
import android.os.Looper;
import android.view.accessibility.AccessibilityManager;
import atuad.host.boot.SystemTime;
import atuad.host.core.Hidden;
import atuad.host.core.MainLoop;
import atuad.host.core.VirtualClock;
import atuad.host.service.NoNetwork;
import atuad.host.system.SystemServer;
import atuad.host.window.Screen;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Locale;
import libcore.content.type.MimeMap;
import org.robolectric.RuntimeEnvironment;
import org.robolectric.android.Bootstrap;
import org.robolectric.shadow.api.Shadow;
import org.robolectric.shadows.ShadowAccessibilityManager;
import org.robolectric.shadows.ShadowActivityThread;
import org.robolectric.shadows.ShadowChoreographer;
import org.robolectric.shadows.ShadowMediaPlayer;
import org.robolectric.shadows.ShadowPausedLooper;
import org.robolectric.util.ReflectionHelpers;
import org.robolectric.util.TempDirectory;

/** Starts the parts of an Android process that are the same for every app, as the zygote does. */
public final class Framework {
    /** Nothing is decoded: any sound or video plays in silence for this long. */
    private static final int MEDIA_MILLIS = 10_000;

    public static void start() {
        locateResources();
        // Libraries ask these to choose their code for Android. MultiDex, for one, then leaves our class loader alone.
        System.setProperty("java.vm.name", "Dalvik");
        System.setProperty("java.vm.version", "2.1.0");
        System.setProperty("java.runtime.name", "Android Runtime");
        System.setProperty("java.vendor", "The Android Project");
        System.setProperty("http.agent", "Dalvik/2.1.0 (Linux; U; Android 15)");
        NativeRuntime.load();
        NoNetwork.install();
        Locale.setDefault(Locale.US);
        Bitmap.setDefaultDensity(Screen.DENSITY_DPI);
        ShadowPausedLooper.resetLoopers();
        ShadowChoreographer.setPaused(true);
        ShadowChoreographer.setFrameDelay(Duration.ofMillis(MainLoop.FRAME_MILLIS));
        VirtualClock.start(0, 0);
        SystemTime.source = VirtualClock::currentTimeMillis;
        MimeMap.setDefaultSupplier(DefaultMimeMapFactory::create);
        ShadowMediaPlayer.setMediaInfoProvider(source -> new ShadowMediaPlayer.MediaInfo(MEDIA_MILLIS, 0));
        Configuration configuration = Screen.initialConfiguration();
        Bootstrap.setDisplayConfiguration(configuration, Screen.initialMetrics());
        startActivityThread(configuration);
    }

    private static void locateResources() {
        Path framework = Path.of(System.getProperty("atuad.system"), "framework-res.apk");
        RuntimeEnvironment.setAndroidFrameworkJarPath(framework);
        RuntimeEnvironment.setCompileTimeSystemResources(() -> framework);
        RuntimeEnvironment.setTempDirectory(new TempDirectory("app"));
    }

    private static void startActivityThread(Configuration configuration) {
        ActivityThread thread = ReflectionHelpers.callConstructor(ActivityThread.class);
        RuntimeEnvironment.setActivityThread(thread);
        ReflectionHelpers.setStaticField(ActivityThread.class, "sCurrentActivityThread", thread);
        ReflectionHelpers.setStaticField(
                ActivityThread.class, "sMainThreadHandler", new Handler(Looper.getMainLooper()));
        Instrumentation instrumentation = new Instrumentation();
        ReflectionHelpers.setField(instrumentation, "mThread", thread);
        ReflectionHelpers.setField(thread, "mInstrumentation", instrumentation);
        Shadow.<ShadowActivityThread>extract(thread).setCompatConfiguration(configuration);
        Hidden.call(ReflectionHelpers.getField(thread, "mConfigurationController"), "setConfiguration", configuration);
        SystemServer.start(thread);
        thread.applyConfigurationToResources(configuration);

        // Many shadows ask for the application's context, some of them before there is an app.
        Context system = thread.getSystemContext();
        Application placeholder = new Application();
        RuntimeEnvironment.systemContext = system;
        RuntimeEnvironment.application = placeholder;
        ReflectionHelpers.setField(thread, "mInitialApplication", placeholder);
        Hidden.call(placeholder, "attach", system);
        Shadow.<ShadowAccessibilityManager>extract(AccessibilityManager.getInstance(system))
                .setEnabled(true);
    }
}
