package atuad.host.process;

import atuad.host.core.Storage;
import atuad.host.dalvik.ClassStore;
import atuad.host.dalvik.DexPath;
import atuad.host.dalvik.Translator;
import atuad.host.limit.Frames;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.List;

/** Loads the app's classes, each translated from dex when it is first needed. The platform's come first, as on Android. */
public final class AppClassLoader extends URLClassLoader {
    private final DexPath app;
    private final PlatformClasses platform;
    private final Translator translator;
    private final ClassStore store;

    static {
        registerAsParallelCapable();
    }

    /** Java resources, such as service lists, come from the APKs too. {@code partBytes} is the translator's. */
    public AppClassLoader(List<String> apks, int partBytes) {
        super(Frames.APP_LOADER, new URL[0], ClassLoader.getPlatformClassLoader());
        try {
            for (String apk : apks) {
                addURL(new File(apk).toURI().toURL());
            }
            app = new DexPath(apks);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        platform = new PlatformClasses(name -> app.find(name) != null);
        translator = new Translator(app, platform::find, partBytes);
        store = new ClassStore(Storage.path("data/dalvik-cache"), app.identity() + "-" + partBytes);
    }

    public DexPath dex() {
        return app;
    }

    /** Null when the app has no class of this internal name. */
    public byte[] classFile(String name) {
        byte[] content = store.take(name);
        if (content == null) {
            content = translator.translate(name);
            if (content != null) {
                store.add(name, content);
            }
        }
        return content;
    }

    @Override
    protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
        String internalName = name.replace('.', '/');
        Class<?> provided = platform.find(internalName);
        if (provided != null) {
            return provided;
        }
        synchronized (getClassLoadingLock(name)) {
            Class<?> loaded = findLoadedClass(name);
            if (loaded != null) {
                return loaded;
            }
            byte[] translated = name.indexOf('/') < 0 ? classFile(internalName) : null;
            if (translated == null) {
                throw new ClassNotFoundException("Didn't find class \"" + name + "\"");
            }
            return defineClass(name, translated, 0, translated.length);
        }
    }
}
