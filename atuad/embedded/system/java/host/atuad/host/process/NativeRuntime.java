package atuad.host.process;

import android.graphics.Typeface;
import android.text.Hyphenator;
import java.io.File;
import java.util.concurrent.atomic.AtomicReference;
import org.robolectric.nativeruntime.DefaultNativeRuntimeLoader;
import org.robolectric.util.ReflectionHelpers;

/**
 * Loads Android's graphics, text and SQLite libraries from a folder that was unpacked beforehand.
 * Robolectric's own loader copies 250 MB of fonts out of a jar at every start.
 */
final class NativeRuntime extends DefaultNativeRuntimeLoader {
    static void load() {
        AtomicReference<Object> chosen =
                ReflectionHelpers.getStaticField(DefaultNativeRuntimeLoader.class, "nativeRuntimeLoader");
        chosen.set(new NativeRuntime());
        injectAndLoad();
    }

    @Override
    public synchronized void ensureLoaded() {
        if (loaded.getAndSet(true)) {
            return;
        }
        File folder = new File(System.getProperty("atuad.system"));
        System.setProperty("robolectric.nativeruntime.fontdir", folder + "/fonts/");
        System.setProperty("icu.data.path", new File(folder, "icu").listFiles()[0].getPath());
        System.setProperty("icu.locale.default", "en-US");
        System.setProperty("use_base_native_hostruntime", "true");
        System.setProperty("core_native_classes", String.join(",", getCoreClassNatives()));
        System.setProperty("graphics_native_classes", String.join(",", getGraphicsNatives()));
        System.setProperty("method_binding_format", METHOD_BINDING_FORMAT);
        System.load(folder + "/native/linux/x86_64/" + libraryName());
        invokeDeferredStaticInitializers();
        setNativeSystemProperty("ro.hyphen.data.dir", folder + "/hyphen-data");
        Typeface.loadPreinstalledSystemFontMap();
        Hyphenator.init();
    }
}
