package atuad.host.web;

import android.content.Context;
import android.content.Intent;
import android.content.pm.ApplicationInfo;
import android.content.pm.PackageInfo;
import android.net.Uri;
import android.webkit.GeolocationPermissions;
import android.webkit.ServiceWorkerClient;
import android.webkit.ServiceWorkerController;
import android.webkit.ServiceWorkerWebSettings;
import android.webkit.ValueCallback;
import android.webkit.WebStorage;
import android.webkit.WebView;
import android.webkit.WebViewFactoryProvider;
import android.webkit.WebViewProvider;

/** The WebView package of this device. It accepts every call, and neither draws a page nor runs a script. */
public final class WebEngine {
    public static final WebViewFactoryProvider FACTORY = (WebViewFactoryProvider)
            Answering.with(new WebEngine(), WebViewFactoryProvider.class, WebViewFactoryProvider.Statics.class);

    /** The one that came with Android 15. */
    private static final String VERSION = "124.0.6367.219";

    private final ServiceWorkerController serviceWorkers = new ServiceWorkers();

    public static PackageInfo describePackage() {
        PackageInfo info = new PackageInfo();
        info.packageName = "com.android.webview";
        info.versionName = VERSION;
        info.setLongVersionCode(636721903);
        info.applicationInfo = new ApplicationInfo();
        info.applicationInfo.packageName = info.packageName;
        info.applicationInfo.flags = ApplicationInfo.FLAG_SYSTEM | ApplicationInfo.FLAG_INSTALLED;
        return info;
    }

    public Object getStatics() {
        return FACTORY;
    }

    public WebViewProvider createWebView(WebView view, WebView.PrivateAccess access) {
        return new BlankPage(view, access).provider;
    }

    /** AndroidX looks here for Chromium's own interface, and does without the features when it is missing. */
    public ClassLoader getWebViewClassLoader() {
        return ClassLoader.getSystemClassLoader();
    }

    public ServiceWorkerController getServiceWorkerController() {
        return serviceWorkers;
    }

    public GeolocationPermissions getGeolocationPermissions() {
        return new GeolocationPermissions();
    }

    public WebStorage getWebStorage() {
        return new WebStorage();
    }

    public String getDefaultUserAgent(Context context) {
        return "Mozilla/5.0 (Linux; Android 15; wv) AppleWebKit/537.36 (KHTML, like Gecko) Version/4.0 Chrome/"
                + VERSION + " Mobile Safari/537.36";
    }

    public void initSafeBrowsing(Context context, ValueCallback<Boolean> callback) {
        if (callback != null) {
            callback.onReceiveValue(true);
        }
    }

    public Uri[] parseFileChooserResult(int code, Intent result) {
        return result == null || result.getData() == null ? null : new Uri[] {result.getData()};
    }

    @SuppressWarnings("deprecation") // only a WebView provider may call this constructor, and we are one
    private static final class ServiceWorkers extends ServiceWorkerController {
        @Override
        public ServiceWorkerWebSettings getServiceWorkerWebSettings() {
            return new WorkerSettings();
        }

        @Override
        public void setServiceWorkerClient(ServiceWorkerClient client) {}
    }

    private static final class WorkerSettings extends ServiceWorkerWebSettings {
        @Override
        public void setCacheMode(int mode) {}

        @Override
        public int getCacheMode() {
            return -1;
        }

        @Override
        public void setAllowContentAccess(boolean allow) {}

        @Override
        public boolean getAllowContentAccess() {
            return true;
        }

        @Override
        public void setAllowFileAccess(boolean allow) {}

        @Override
        public boolean getAllowFileAccess() {
            return true;
        }

        @Override
        public void setBlockNetworkLoads(boolean block) {}

        @Override
        public boolean getBlockNetworkLoads() {
            return false;
        }
    }
}
