package atuad.host.patch;

import android.content.pm.PackageInfo;
import android.webkit.WebView;
import android.webkit.WebViewFactory;
import android.webkit.WebViewFactoryProvider;
import atuad.host.link.Replaces;
import atuad.host.web.WebEngine;

/** Puts {@link WebEngine} where the WebView package would be loaded. */
final class WebPatches {
    private WebPatches() {}

    @Replaces(WebViewFactory.class)
    static WebViewFactoryProvider getProvider() {
        return WebEngine.FACTORY;
    }

    @Replaces(WebView.class)
    static PackageInfo getCurrentWebViewPackage() {
        return WebEngine.describePackage();
    }

    @Replaces(WebViewFactory.class)
    static PackageInfo getLoadedPackageInfo() {
        return WebEngine.describePackage();
    }
}
