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
        install(packages, android, "Android System", "/system/framework/framework-res.apk");
        install(packages, WebEngine.describePackage(), "Android System WebView", "/product/app/webview/webview.apk");
        packages.setInstallSourceInfo(app, "com.android.shell", null);
    }

    /** Apps that list the installed packages take for granted what every real one has. */
    private static void install(ShadowPackageManager packages, PackageInfo info, String label, String apk) {
        ApplicationInfo application = info.applicationInfo;
        application.nonLocalizedLabel = label;
        application.processName = info.packageName;
        application.sourceDir = apk;
        application.publicSourceDir = apk;
        application.dataDir = "/data/user/0/" + info.packageName;
        application.nativeLibraryDir = "/system/lib64";
        application.targetSdkVersion = Build.VERSION.SDK_INT;
        packages.addPackageNoDefaults(info);
    }
}
