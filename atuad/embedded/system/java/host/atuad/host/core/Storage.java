package atuad.host.core;

import java.io.File;

/** The device's folders, by the names that they have in this sandbox. */
public final class Storage {
    private static final File ROOT = new File(System.getProperty("atuad.root"));

    public static File path(String devicePath) {
        return new File(ROOT, devicePath);
    }

    public static File shared() {
        return path("storage/emulated/0");
    }

    public static File dataFolder(String packageName) {
        return path("data/data/" + packageName);
    }
}
