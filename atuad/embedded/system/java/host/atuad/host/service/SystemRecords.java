package atuad.host.service;

import android.app.ActivityThread;
import atuad.host.core.Storage;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;

/** The files in which the system keeps what it knows of the app. They last until its data is cleared. */
public final class SystemRecords {
    private SystemRecords() {}

    /** Null when there is none. */
    public static byte[] read(String name) {
        try {
            return Files.exists(path(name)) ? Files.readAllBytes(path(name)) : null;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** All or nothing, since the process can be killed at any time. */
    public static void write(String name, byte[] content) {
        try {
            Files.createDirectories(path(name).getParent());
            Files.move(Files.write(path(name + ".new"), content), path(name), StandardCopyOption.ATOMIC_MOVE);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static Path path(String name) {
        return new File(Storage.path("data/system/" + ActivityThread.currentPackageName()), name).toPath();
    }
}
