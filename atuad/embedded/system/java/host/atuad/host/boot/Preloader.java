package atuad.host.boot;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Lets a spare process load the framework classes that this device's earlier processes needed, since
 * loading them is half of an app's start. It does not initialise them, so an app sees no difference.
 */
public final class Preloader {
    private static final Path LIST = Path.of(System.getProperty("java.io.tmpdir"), "preloaded-classes");
    private static final List<String> EARLIER = readList();
    private static final Set<String> listed = ConcurrentHashMap.newKeySet();
    private static volatile boolean stopped;

    static {
        listed.addAll(EARLIER);
    }

    static void remember(String className) {
        if (listed.add(className)) {
            try {
                Files.writeString(LIST, className + "\n", StandardOpenOption.CREATE, StandardOpenOption.APPEND);
            } catch (IOException e) {
                // The next start is only slower.
            }
        }
    }

    public static void start(ClassLoader loader) {
        Thread.ofPlatform().name("atuad-host-preload").daemon().start(() -> load(loader));
    }

    /** The process has work now. */
    public static void stop() {
        stopped = true;
    }

    private static void load(ClassLoader loader) {
        for (String name : EARLIER) {
            if (stopped) {
                return;
            }
            try {
                loader.loadClass(name);
            } catch (ClassNotFoundException | LinkageError e) {
                // The list also has the names that were looked for in vain.
            }
        }
    }

    private static List<String> readList() {
        try {
            return Files.readAllLines(LIST);
        } catch (IOException e) {
            return List.of();
        }
    }
}
