package atuad.host.patch;

import android.Manifest;
import android.app.Activity;
import android.app.IUriGrantsManager;
import android.app.KeyguardManager;
import android.app.NotificationManager;
import android.app.SystemServiceRegistry;
import android.app.UriGrantsManager;
import android.content.Context;
import android.content.RestrictionsManager;
import android.content.pm.PackageManager;
import android.media.AudioManager;
import android.net.DhcpInfo;
import android.net.wifi.ScanResult;
import android.net.wifi.WifiManager;
import android.os.Bundle;
import android.os.IBinder;
import android.os.ServiceManager;
import android.os.UserHandle;
import android.os.storage.StorageManager;
import android.os.storage.StorageVolume;
import android.telephony.TelephonyManager;
import atuad.host.core.Hidden;
import atuad.host.core.Storage;
import atuad.host.limit.StubAnswers;
import atuad.host.link.Replaces;
import atuad.host.service.EmptyService;
import atuad.host.service.Registrations;
import atuad.host.service.UriGrants;
import atuad.host.system.SystemServer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.robolectric.shadows.ShadowServiceManager;
import org.robolectric.shadows.StorageVolumeBuilder;

/** Makes every manager that a context offers exist, and answer as on a phone that has nothing on it. */
final class ManagerPatches {
    private static final Map<String, IBinder> SERVICES = new ConcurrentHashMap<>();

    private ManagerPatches() {}

    /** The framework does without a service that it asks for in this way. */
    @Replaces(ServiceManager.class)
    static IBinder getService(String name) {
        IBinder known = Hidden.call(ShadowServiceManager.class, "getService", name);
        return known == null ? null : SERVICES.computeIfAbsent(name, key -> new EmptyService(known));
    }

    @Replaces(ServiceManager.class)
    static IBinder getServiceOrThrow(String name) {
        IBinder known = getService(name);
        return known != null ? known : SERVICES.computeIfAbsent(name, key -> new EmptyService(null));
    }

    @Replaces(SystemServiceRegistry.class)
    static Object getSystemService(Context context, String name) {
        String real = "$$robo$$android_app_SystemServiceRegistry$getSystemService";
        Object manager = Hidden.call(SystemServiceRegistry.class, real, context, name);
        StubAnswers.noteManager(manager);
        return Registrations.adopt(name, manager);
    }

    @Replaces(UriGrantsManager.class)
    static IUriGrantsManager getService() {
        return (IUriGrantsManager) Registrations.adopt(Registrations.GRANTS, new UriGrants());
    }

    @Replaces(NotificationManager.class)
    static boolean canUseFullScreenIntent(NotificationManager self) {
        return SystemServer.get().permissions.check(Manifest.permission.USE_FULL_SCREEN_INTENT)
                == PackageManager.PERMISSION_GRANTED;
    }

    @Replaces(RestrictionsManager.class)
    static Bundle getApplicationRestrictions(RestrictionsManager self) {
        return new Bundle();
    }

    @Replaces(AudioManager.class)
    static String getProperty(AudioManager self, String key) {
        return Map.of(
                        AudioManager.PROPERTY_OUTPUT_SAMPLE_RATE, "48000",
                        AudioManager.PROPERTY_OUTPUT_FRAMES_PER_BUFFER, "256")
                .get(key);
    }

    @Replaces(TelephonyManager.class)
    static String getSimOperatorName(TelephonyManager self) {
        return "";
    }

    @Replaces(WifiManager.class)
    static DhcpInfo getDhcpInfo(WifiManager self) {
        return new DhcpInfo();
    }

    @Replaces(WifiManager.class)
    static List<ScanResult> getScanResults(WifiManager self) {
        return new ArrayList<>();
    }

    @Replaces(StorageManager.class)
    static StorageVolume[] getVolumeList(int user, int flags) {
        return new StorageVolume[] {
            new StorageVolumeBuilder(
                            "emulated;0", Storage.shared(), "Internal shared storage", UserHandle.SYSTEM, "mounted")
                    .setIsPrimary(true)
                    .setIsEmulated(true)
                    .setIsRemovable(false)
                    .build()
        };
    }

    /** No keyguard shows, so there is none to dismiss. The shadow does not expect to be given no callback. */
    @Replaces(KeyguardManager.class)
    static void requestDismissKeyguard(
            KeyguardManager self, Activity activity, KeyguardManager.KeyguardDismissCallback callback) {
        if (callback != null) {
            activity.getMainExecutor().execute(callback::onDismissError);
        }
    }
}
