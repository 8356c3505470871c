package atuad.host.service;

import android.content.pm.ApplicationInfo;
import android.content.pm.FeatureInfo;
import android.content.pm.PackageInfo;
import android.content.pm.PackageManager;
import android.os.Build;
import atuad.host.web.WebEngine;
import java.util.List;
import org.robolectric.shadows.ShadowPackageManager;

/** Tells Robolectric's package manager what every phone has, beside the app. */
public final class SystemPackages {
    private static final List<String> FEATURES = List.of(
            PackageManager.FEATURE_APP_WIDGETS,
            PackageManager.FEATURE_AUDIO_OUTPUT,
            PackageManager.FEATURE_FAKETOUCH,
            PackageManager.FEATURE_FINGERPRINT,
            PackageManager.FEATURE_HOME_SCREEN,
            PackageManager.FEATURE_INPUT_METHODS,
            PackageManager.FEATURE_LOCATION,
            PackageManager.FEATURE_SCREEN_LANDSCAPE,
            PackageManager.FEATURE_SCREEN_PORTRAIT,
            PackageManager.FEATURE_TOUCHSCREEN,
            PackageManager.FEATURE_TOUCHSCREEN_MULTITOUCH,
            PackageManager.FEATURE_WEBVIEW,
            PackageManager.FEATURE_WIFI);

    private SystemPackages() {}

    public static void describe(ShadowPackageManager packages, String app) {
        for (String name : FEATURES) {
            FeatureInfo feature = new FeatureInfo();
            feature.name = name;
            packages.setSystemFeature(name, true);
            packages.addSystemAvailableFeature(feature);
        }
        PackageInfo android = new PackageInfo();
        android.packageName = "android";
        android.versionName = Build.VERSION.RELEASE;
        android.setLongVersionCode(Build.VERSION.SDK_INT);
        android.applicationInfo = new ApplicationInfo();
        android.applicationInfo.packageName = android.packageName;
        android.applicationInfo.flags = ApplicationInfo.FLAG_SYSTEM | ApplicationInfo.FLAG_INSTALLED;
        packages.addPackageNoDefaults(android);
        packages.addPackageNoDefaults(WebEngine.describePackage());
        packages.setInstallSourceInfo(app, "com.android.shell", null);
    }
}
