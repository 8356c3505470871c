package atuad.host.boot;

import java.net.URL;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.robolectric.Shadows;
import org.robolectric.config.AndroidConfigurer;
import org.robolectric.interceptors.AndroidInterceptors;
import org.robolectric.internal.ShadowProvider;
import org.robolectric.internal.bytecode.ClassInstrumentor;
import org.robolectric.internal.bytecode.InstrumentationConfiguration;
import org.robolectric.internal.bytecode.Interceptor;
import org.robolectric.internal.bytecode.Interceptors;
import org.robolectric.internal.bytecode.Sandbox;
import org.robolectric.internal.bytecode.SandboxClassLoader;
import org.robolectric.internal.bytecode.ShadowMap;
import org.robolectric.internal.bytecode.ShadowProviders;

/**
 * The app process's entry point. It builds the class loader in which Robolectric links the Android
 * framework, and hands the main thread to {@code atuad.host.Host} inside it.
 *
 * <p>This package stays outside that loader, so it cannot name a framework class.
 */
public final class Boot {
    public static final int API_LEVEL = 35;

    public static void main(String[] args) throws Exception {
        ShadowProvider shadowTable = new Shadows();
        ShadowProviders providers = new ShadowProviders(List.of(shadowTable));
        List<Interceptor> all = new ArrayList<>(AndroidInterceptors.all());
        all.add(new SystemTime());
        Interceptors interceptors = new Interceptors(all);

        InstrumentationConfiguration.Builder configuration = InstrumentationConfiguration.newBuilder();
        new AndroidConfigurer(providers).configure(configuration, interceptors);
        configuration.doNotAcquirePackage(Boot.class.getPackageName());
        URL framework = Path.of(System.getProperty("atuad.framework")).toUri().toURL();
        FrameworkClasses classes = new FrameworkClasses(framework, shadowTable);
        SandboxClassLoader loader = new SandboxClassLoader(configuration.build(), classes, new ClassInstrumentor());
        Thread.currentThread().setContextClassLoader(loader);

        Sandbox sandbox = new Sandbox(loader);
        ShadowMap shadows = providers.getBaseShadowMap();
        sandbox.replaceShadowMap(shadows);
        sandbox.configure(new FrameworkLinker(loader, classes, shadows, interceptors), interceptors);
        loader.loadClass("atuad.host.Host").getMethod("run").invoke(null);
    }
}
