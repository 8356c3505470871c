package atuad.host.boot;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.robolectric.RuntimeEnvironment;
import org.robolectric.Shadows;
import org.robolectric.android.AndroidSdkShadowMatcher;
import org.robolectric.annotation.Config;
import org.robolectric.annotation.GraphicsMode;
import org.robolectric.annotation.LooperMode;
import org.robolectric.annotation.ResourcesMode;
import org.robolectric.annotation.SQLiteMode;
import org.robolectric.config.ConfigurationRegistry;
import org.robolectric.interceptors.AndroidInterceptors;
import org.robolectric.internal.bytecode.Interceptor;
import org.robolectric.internal.bytecode.Interceptors;
import org.robolectric.internal.bytecode.InvokeDynamicSupport;
import org.robolectric.internal.bytecode.RobolectricInternals;
import org.robolectric.internal.bytecode.ShadowInvalidator;
import org.robolectric.internal.bytecode.ShadowMap;
import org.robolectric.internal.bytecode.ShadowProviders;
import org.robolectric.internal.bytecode.ShadowWrangler;
import org.robolectric.util.PerfStatsCollector;
import org.robolectric.util.ReflectionHelpers;

/**
 * Sets Robolectric up on the JVM's own class loader. Its usual sandbox has a loader of its own, whose classes
 * the JVM cannot archive.
 */
public final class Robolectric {
    public static final int API_LEVEL = 35;
    public static final AndroidSdkShadowMatcher MATCHER = new AndroidSdkShadowMatcher(API_LEVEL);
    public static final ShadowMap SHADOWS = new ShadowProviders(List.of(new Shadows())).getBaseShadowMap();

    /** Binds the calls that were not linked beforehand. */
    public static class Binder extends ShadowWrangler {
        protected Binder() {
            super(SHADOWS, MATCHER, null, List.of());
        }

        /** Robolectric tidies a trace at every frame that an exception passes. We do it once, in the log. */
        @Override
        public <T extends Throwable> T stripStackTrace(T throwable) {
            return throwable;
        }
    }

    /** Must come before any framework class is initialised. */
    public static void setUp() {
        PerfStatsCollector.getInstance().setEnabled(false);
        List<Interceptor> interceptors = new ArrayList<>(AndroidInterceptors.all());
        interceptors.add(new SystemTime());
        ReflectionHelpers.setStaticField(InvokeDynamicSupport.class, "INTERCEPTORS", new Interceptors(interceptors));
        ReflectionHelpers.setStaticField(RobolectricInternals.class, "classHandler", new Binder());
        ReflectionHelpers.setStaticField(RobolectricInternals.class, "shadowInvalidator", new ShadowInvalidator());
        ReflectionHelpers.setStaticField(RobolectricInternals.class, "classLoader", ClassLoader.getSystemClassLoader());

        // These choose among the shadows of a class.
        ReflectionHelpers.setStaticField(RuntimeEnvironment.class, "apiLevel", API_LEVEL);
        ConfigurationRegistry.instance = new ConfigurationRegistry(Map.of(
                Config.class, Config.Builder.defaults().build(),
                LooperMode.Mode.class, LooperMode.Mode.PAUSED,
                GraphicsMode.Mode.class, GraphicsMode.Mode.NATIVE,
                SQLiteMode.Mode.class, SQLiteMode.Mode.NATIVE,
                ResourcesMode.Mode.class, ResourcesMode.Mode.BINARY));
    }
}
