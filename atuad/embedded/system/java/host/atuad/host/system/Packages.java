package atuad.host.system;

import android.content.ComponentName;
import android.content.Intent;
import android.content.pm.ActivityInfo;
import android.content.pm.ApplicationInfo;
import android.content.pm.ComponentInfo;
import android.content.pm.IPackageInstaller;
import android.content.pm.IPackageManager;
import android.content.pm.PackageInfo;
import android.content.pm.PackageManager;
import android.content.pm.ResolveInfo;
import android.content.pm.ServiceInfo;
import atuad.host.service.EmptyService;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.robolectric.RuntimeEnvironment;

/** Finds the app's components for an intent. The matching itself is Robolectric's package manager's. */
public final class Packages extends IPackageManager.Default {
    private static final int FLAGS = PackageManager.GET_META_DATA;

    volatile PackageInfo app;

    String packageName() {
        return app.packageName;
    }

    Optional<ActivityInfo> activityFor(Intent intent) {
        int flags = intent.getComponent() == null ? FLAGS | PackageManager.MATCH_DEFAULT_ONLY : FLAGS;
        return own(manager().queryIntentActivities(intent, flags), found -> found.activityInfo).stream()
                .findFirst();
    }

    Optional<ServiceInfo> serviceFor(Intent intent) {
        return own(manager().queryIntentServices(intent, FLAGS), found -> found.serviceInfo).stream()
                .findFirst();
    }

    List<ActivityInfo> receiversFor(Intent intent) {
        return own(manager().queryBroadcastReceivers(intent, FLAGS), found -> found.activityInfo);
    }

    private <T extends ComponentInfo> List<T> own(List<ResolveInfo> found, Function<ResolveInfo, T> component) {
        List<T> own = found.stream()
                .map(component)
                .filter(info -> info.packageName.equals(packageName()))
                .toList();
        own.forEach(info -> info.applicationInfo = app.applicationInfo);
        return own;
    }

    private static PackageManager manager() {
        return RuntimeEnvironment.getApplication().getPackageManager();
    }

    @Override
    public PackageInfo getPackageInfo(String name, long flags, int user) {
        return app != null && name.equals(packageName()) ? app : null;
    }

    @Override
    public ApplicationInfo getApplicationInfo(String name, long flags, int user) {
        return getPackageInfo(name, flags, user) == null ? null : app.applicationInfo;
    }

    @Override
    public ServiceInfo getServiceInfo(ComponentName name, long flags, int user) {
        return serviceFor(new Intent().setComponent(name)).orElse(null);
    }

    @Override
    public IPackageInstaller getPackageInstaller() {
        return EmptyService.of(IPackageInstaller.class);
    }

    @Override
    public boolean hasSystemFeature(String name, int version) {
        return manager().hasSystemFeature(name);
    }
}
