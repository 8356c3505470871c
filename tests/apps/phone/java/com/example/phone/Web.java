package com.example.phone;

import android.webkit.CookieManager;
import android.webkit.ServiceWorkerController;
import android.webkit.WebSettings;
import android.webkit.WebStorage;
import android.webkit.WebView;
import android.webkit.WebViewClient;

/** What a hybrid app's shell does as it starts. */
final class Web {
    static void show() {
        Main.seen(
                Integer.parseInt(WebView.getCurrentWebViewPackage().versionName.split("\\.")[0]) > 100);
        WebView.setWebContentsDebuggingEnabled(false);
        ServiceWorkerController.getInstance().setServiceWorkerClient(null);
        WebStorage.getInstance().deleteAllData();
        WebView view = open(() -> Main.seen("finished"));
        view.getSettings().setUserAgentString(WebSettings.getDefaultUserAgent(Main.current) + " shell");
        view.addJavascriptInterface(new Object(), "bridge");
        view.evaluateJavascript("1", null);
        CookieManager.getInstance().setAcceptThirdPartyCookies(view, true);
        Main.seen(view.getUrl() + " " + view.canGoBack() + " "
                + view.copyBackForwardList().getSize());
    }

    static WebView open(Runnable whenLoaded) {
        WebView view = new WebView(Main.current);
        view.setWebViewClient(new WebViewClient() {
            @Override
            public void onPageFinished(WebView loaded, String url) {
                whenLoaded.run();
            }
        });
        view.loadUrl("file:///android_asset/index.html");
        Main.current.setContentView(view);
        return view;
    }
}
