package atuad.host.process;

import android.app.ActivityThread;
import android.app.AppComponentFactory;
import android.app.Application;
import android.app.LoadedApk;
import android.content.pm.ApplicationInfo;
import android.content.pm.PackageInfo;
import android.content.pm.PackageParser;
import android.content.pm.ProviderInfo;
import android.content.pm.Signature;
import android.content.pm.SigningDetails;
import android.content.pm.SigningDetails.SignatureSchemeVersion;
import android.content.pm.SigningInfo;
import android.content.res.CompatibilityInfo;
import android.os.Bundle;
import android.provider.FontsContract;
import android.util.ArraySet;
import atuad.host.core.Channel;
import atuad.host.core.Hidden;
import atuad.host.core.Storage;
import atuad.host.core.VirtualClock;
import atuad.host.library.JavaLibrary;
import atuad.host.library.NativeLibraries;
import atuad.host.limit.DeviceLimits;
import atuad.host.service.SystemPackages;
import atuad.host.system.SystemServer;
import java.io.File;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.json.JSONException;
import org.json.JSONObject;
import org.robolectric.RuntimeEnvironment;
import org.robolectric.shadow.api.Shadow;
import org.robolectric.shadows.ShadowActivityThread;
import org.robolectric.shadows.ShadowPackageManager;
import org.robolectric.shadows.ShadowPackageParser;
import org.robolectric.shadows.ShadowProcess;
import org.robolectric.util.ReflectionHelpers;

/** Makes a started process into one app's, in the order of {@code ActivityThread.handleBindApplication}. */
public final class AppBinding {
    private final ActivityThread thread = ActivityThread.currentActivityThread();
    private final SystemServer system = SystemServer.get();

    public void bind(JSONObject request) throws JSONException, IOException {
        List<String> apks = Channel.strings(request.getJSONArray("apks"));
        CompletableFuture<AppClassLoader> code = CompletableFuture.supplyAsync(
                () -> new AppClassLoader(apks, 0), task -> Thread.ofPlatform().name("atuad-host-dex").start(task));
        VirtualClock.start(request.getLong("boot_time"), request.getLong("uptime"));
        JavaLibrary.seed(request.getInt("pid"));
        ShadowProcess.setPid(request.getInt("pid"));
        ShadowProcess.setUid(request.getInt("uid"));

        PackageInfo installed = install(Storage.path(request.getString("folder")), request.getInt("uid"));
        describeInstall(installed, request);
        ApplicationInfo info = installed.applicationInfo;
        ShadowProcess.setProcessName(info.packageName);
        TargetLevel.adopt(info.targetSdkVersion);
        system.attach(installed);
        system.applySettings(request.getJSONObject("settings"));

        Object bindData = newNested("AppBindData");
        ReflectionHelpers.setField(bindData, "processName", info.packageName);
        ReflectionHelpers.setField(bindData, "appInfo", info);
        ReflectionHelpers.setField(thread, "mBoundApplication", bindData);
        ReflectionHelpers.setField(thread, "mCoreSettings", new Bundle());
        ReflectionHelpers.setField(thread, "mProfiler", newNested("Profiler"));
        LoadedApk apk = thread.getPackageInfoNoCheck(info, CompatibilityInfo.DEFAULT_COMPATIBILITY_INFO);
        ReflectionHelpers.setField(bindData, "info", apk);
        loadCode(apk, info, code.join());
        startApplication(apk, installed);
    }

    /** Registers the APKs with Robolectric's package manager, and gives the app its lasting folders. */
    private static PackageInfo install(File folder, int uid) {
        PackageParser.Package parsed = ShadowPackageParser.callParsePackage(folder.toPath());
        parsed.applicationInfo.setCodePath(parsed.codePath);
        parsed.applicationInfo.setBaseCodePath(parsed.baseCodePath);
        parsed.applicationInfo.setBaseResourcePath(parsed.baseCodePath);
        parsed.applicationInfo.setSplitCodePaths(parsed.splitCodePaths);
        parsed.applicationInfo.setSplitResourcePaths(parsed.splitCodePaths);
        parsed.applicationInfo.nativeLibraryDir = folder + "/lib";
        ShadowPackageManager packages =
                Shadow.extract(RuntimeEnvironment.getApplication().getPackageManager());
        packages.addPackageInternal(parsed);
        SystemPackages.describe(packages, parsed.packageName);

        PackageInfo installed = packages.getInternalMutablePackageInfo(parsed.packageName);
        ApplicationInfo info = installed.applicationInfo;
        info.uid = uid;
        packages.setPackagesForUid(uid, info.packageName);
        info.processName = info.packageName;
        info.dataDir = Storage.dataFolder(info.packageName).getPath();
        info.credentialProtectedDataDir = info.dataDir;
        info.deviceProtectedDataDir = info.dataDir + "/device_protected";
        new File(info.deviceProtectedDataDir).mkdirs();
        ShadowActivityThread.setApplicationInfo(info);
        return installed;
    }

    private static void describeInstall(PackageInfo installed, JSONObject request) throws JSONException {
        installed.firstInstallTime = request.getJSONArray("install_times").getLong(0);
        installed.lastUpdateTime = request.getJSONArray("install_times").getLong(1);
        installed.signatures = Channel.strings(request.getJSONArray("signers")).stream()
                .map(Signature::new)
                .toArray(Signature[]::new);
        installed.signingInfo = new SigningInfo(
                new SigningDetails(installed.signatures, SignatureSchemeVersion.SIGNING_BLOCK_V2, new ArraySet<>(), null));
    }

    private static void loadCode(LoadedApk apk, ApplicationInfo info, AppClassLoader loader) {
        DeviceLimits.watch(loader.dex());
        NativeLibraries.app = loader.dex();
        Thread.currentThread().setContextClassLoader(loader);
        ReflectionHelpers.setField(apk, "mDefaultClassLoader", loader);
        ReflectionHelpers.setField(apk, "mClassLoader", loader);
        AppComponentFactory factory = Hidden.call(apk, "createAppFactory", info, loader);
        ReflectionHelpers.setField(apk, "mAppComponentFactory", factory);
    }

    private void startApplication(LoadedApk apk, PackageInfo installed) {
        Application application = apk.makeApplicationInner(false, null);
        RuntimeEnvironment.application = application;
        ReflectionHelpers.setField(thread, "mInitialApplication", application);
        FontsContract.setApplicationContextForResources(application);

        List<ProviderInfo> providers = new ArrayList<>();
        for (ProviderInfo provider : installed.providers == null ? new ProviderInfo[0] : installed.providers) {
            provider.applicationInfo = installed.applicationInfo;
            if (provider.enabled) {
                providers.add(provider);
            }
        }
        providers.sort(Comparator.comparingInt(provider -> -provider.initOrder));
        Hidden.call(thread, "installContentProviders", application, providers);
        try {
            thread.getInstrumentation().callApplicationOnCreate(application);
        } catch (RuntimeException e) {
            throw new RuntimeException(
                    "Unable to create application " + application.getClass().getName() + ": " + e, e);
        }
    }

    private static Object newNested(String name) {
        ClassLoader loader = ActivityThread.class.getClassLoader();
        return ReflectionHelpers.callConstructor(
                ReflectionHelpers.loadClass(loader, "android.app.ActivityThread$" + name));
    }
}
