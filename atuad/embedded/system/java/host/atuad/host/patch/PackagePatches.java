package atuad.host.patch;

import android.app.ApplicationPackageManager;
import android.app.compat.CompatChanges;
import android.compat.Compatibility;
import android.content.pm.ApplicationInfo;
import android.content.pm.InstrumentationInfo;
import android.content.pm.PackageInfo;
import android.content.pm.PackageManager.NameNotFoundException;
import android.content.pm.PermissionInfo;
import android.content.res.Resources;
import android.graphics.drawable.Drawable;
import android.os.UserHandle;
import atuad.host.core.Hidden;
import atuad.host.library.OlderLibrary;
import atuad.host.link.Replaces;
import atuad.host.process.TargetLevel;
import atuad.host.system.SystemServer;
import java.util.ArrayList;
import java.util.List;
import org.robolectric.shadow.api.Shadow;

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

    /** The shadow knows only the permissions that the app declares. */
    @Replaces(ApplicationPackageManager.class)
    static PermissionInfo getPermissionInfo(ApplicationPackageManager self, String name, int flags)
            throws NameNotFoundException {
        if (name == null || !name.startsWith("android.permission.")) {
            return Hidden.call(Shadow.extract(self), "getPermissionInfo", name, flags);
        }
        PermissionInfo info = new PermissionInfo();
        info.name = name;
        info.packageName = "android";
        boolean mustAsk = SystemServer.get().permissions.isAskedFor(name);
        info.protectionLevel = mustAsk ? PermissionInfo.PROTECTION_DANGEROUS : PermissionInfo.PROTECTION_NORMAL;
        return info;
    }

    @Replaces(ApplicationPackageManager.class)
    static int[] getPackageGids(ApplicationPackageManager self, String name, int flags) throws NameNotFoundException {
        self.getApplicationInfo(name, flags);
        return new int[0];
    }

    @Replaces(ApplicationPackageManager.class)
    static List<InstrumentationInfo> queryInstrumentation(ApplicationPackageManager self, String target, int flags) {
        return new ArrayList<>();
    }

    @Replaces(ApplicationPackageManager.class)
    static List<PackageInfo> getPreferredPackages(ApplicationPackageManager self, int flags) {
        return new ArrayList<>();
    }

    @Replaces(ApplicationPackageManager.class)
    static boolean canPackageQuery(ApplicationPackageManager self, String source, String target) throws NameNotFoundException {
        return self.getApplicationInfo(source, 0) != null && self.getApplicationInfo(target, 0) != null;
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
