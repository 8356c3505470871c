package atuad.host.patch;

import android.app.ApplicationPackageManager;
import android.app.compat.CompatChanges;
import android.compat.Compatibility;
import android.content.pm.ApplicationInfo;
import android.content.pm.PackageManager.NameNotFoundException;
import android.content.res.Resources;
import android.graphics.drawable.Drawable;
import android.os.UserHandle;
import atuad.host.library.OlderLibrary;
import atuad.host.link.Replaces;
import atuad.host.process.TargetLevel;

/** What the system knows of the installed app: its icon, and the rules of its target level. */
final class PackagePatches {
    /** The shadow knows only the icons that a test has given it. */
    @Replaces(ApplicationPackageManager.class)
    static Drawable getApplicationIcon(ApplicationPackageManager self, String name) throws NameNotFoundException {
        return getApplicationIcon(self, self.getApplicationInfo(name, 0));
    }

    @Replaces(ApplicationPackageManager.class)
    static Drawable getApplicationIcon(ApplicationPackageManager self, ApplicationInfo info) {
        return info.loadIcon(self);
    }

    @Replaces(Resources.class)
    static String getString(Resources self, int id, Object[] arguments) {
        return OlderLibrary.format(self.getConfiguration().getLocales().get(0), self.getString(id), arguments);
    }

    @Replaces(Compatibility.class)
    static boolean isChangeEnabled(long change) {
        return TargetLevel.has(change);
    }

    @Replaces(CompatChanges.class)
    static boolean isChangeEnabled(long change, int uid) {
        return TargetLevel.has(change);
    }

    @Replaces(CompatChanges.class)
    static boolean isChangeEnabled(long change, String packageName, UserHandle user) {
        return TargetLevel.has(change);
    }
}
