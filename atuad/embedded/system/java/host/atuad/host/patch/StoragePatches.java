package atuad.host.patch;

import android.os.Environment;
import android.os.UserManager;
import atuad.host.core.Storage;
import atuad.host.link.Replaces;
import java.io.File;

/** Storage that is always unlocked and mounted, and outlives the process. */
final class StoragePatches {
    @Replaces(UserManager.class)
    static boolean isUserUnlockingOrUnlocked(UserManager self, int user) {
        return true;
    }

    @Replaces(Environment.UserEnvironment.class)
    static File[] getExternalDirs(Environment.UserEnvironment self) {
        return new File[] {Storage.shared()};
    }

    @Replaces(Environment.class)
    static File getExternalStorageDirectory() {
        return Storage.shared();
    }

    @Replaces(Environment.class)
    static File getExternalStoragePublicDirectory(String type) {
        return new File(Storage.shared(), type);
    }

    @Replaces(Environment.class)
    static File[] buildExternalStorageAppCacheDirs(String packageName) {
        return new File[] {new File(Storage.shared(), "Android/data/" + packageName + "/cache")};
    }

    @Replaces(Environment.class)
    static String getExternalStorageState() {
        return Environment.MEDIA_MOUNTED;
    }

    @Replaces(Environment.class)
    static String getExternalStorageState(File path) {
        return Environment.MEDIA_MOUNTED;
    }
}
