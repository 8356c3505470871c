package atuad.host.web;

import android.graphics.Canvas;
import android.graphics.Color;
import android.graphics.Paint;
import android.graphics.Rect;
import android.os.Handler;
import android.os.Looper;
import android.view.KeyEvent;
import android.view.MotionEvent;
import android.view.View;
import android.view.View.MeasureSpec;
import android.view.ViewGroup;
import android.view.WindowInsets;
import android.view.accessibility.AccessibilityNodeInfo;
import android.webkit.WebBackForwardList;
import android.webkit.WebChromeClient;
import android.webkit.WebHistoryItem;
import android.webkit.WebMessagePort;
import android.webkit.WebSettings;
import android.webkit.WebView;
import android.webkit.WebViewClient;
import android.webkit.WebViewProvider;
import java.util.Map;
import org.robolectric.fakes.RoboWebMessagePort;
import org.robolectric.fakes.RoboWebSettings;

/** The inside of one WebView. Each page loads at once and is empty, so that the app takes its progress bar away. */
public final class BlankPage {
    private static final long LOADING_MILLIS = 100;
    private static final float NOTICE_SIZE = 28;
    private static final int COMPLETE = 100;

    final WebViewProvider provider = (WebViewProvider) Answering.with(
            this, WebViewProvider.class, WebViewProvider.ViewDelegate.class, WebViewProvider.ScrollDelegate.class);

    private final WebView view;
    private final WebView.PrivateAccess access;
    private final WebSettings settings = new RoboWebSettings();
    private final Handler handler = new Handler(Looper.getMainLooper());
    private WebViewClient client = new WebViewClient();
    private WebChromeClient chrome;
    private String url;

    BlankPage(WebView view, WebView.PrivateAccess access) {
        this.view = view;
        this.access = access;
    }

    public void init(Map<String, Object> interfaces, boolean isPrivate) {
        view.setWillNotDraw(false);
        view.setFocusableInTouchMode(true);
    }

    public void loadUrl(String address) {
        if (address != null && !address.startsWith("javascript:")) {
            url = address;
            handler.removeCallbacksAndMessages(null);
            handler.postDelayed(() -> reportLoaded(address), LOADING_MILLIS);
        }
    }

    private void reportLoaded(String address) {
        client.onPageStarted(view, address, null);
        if (chrome != null) {
            chrome.onProgressChanged(view, COMPLETE);
        }
        client.onPageCommitVisible(view, address);
        client.onPageFinished(view, address);
    }

    public void loadUrl(String address, Map<String, String> headers) {
        loadUrl(address);
    }

    public void postUrl(String address, byte[] body) {
        loadUrl(address);
    }

    public void loadData(String data, String type, String encoding) {
        loadUrl("about:blank");
    }

    public void loadDataWithBaseURL(String base, String data, String type, String encoding, String history) {
        loadUrl(base == null ? "about:blank" : base);
    }

    public void reload() {
        loadUrl(url);
    }

    public void destroy() {
        handler.removeCallbacksAndMessages(null);
    }

    public String getUrl() {
        return url;
    }

    public String getOriginalUrl() {
        return url;
    }

    public String getTitle() {
        return "";
    }

    public int getProgress() {
        return COMPLETE;
    }

    public float getScale() {
        return 1;
    }

    public WebSettings getSettings() {
        return settings;
    }

    public void setWebViewClient(WebViewClient chosen) {
        client = chosen == null ? new WebViewClient() : chosen;
    }

    public WebViewClient getWebViewClient() {
        return client;
    }

    public void setWebChromeClient(WebChromeClient chosen) {
        chrome = chosen;
    }

    public WebChromeClient getWebChromeClient() {
        return chrome;
    }

    public WebView.HitTestResult getHitTestResult() {
        return new WebView.HitTestResult();
    }

    public WebMessagePort[] createWebMessageChannel() {
        return RoboWebMessagePort.createPair();
    }

    public WebBackForwardList copyBackForwardList() {
        return new NoHistory();
    }

    public Object getViewDelegate() {
        return provider;
    }

    public Object getScrollDelegate() {
        return provider;
    }

    // WebView hands the rest to its provider, which must pass them on to View.

    public void setLayoutParams(ViewGroup.LayoutParams parameters) {
        access.super_setLayoutParams(parameters);
    }

    public boolean setFrame(int left, int top, int right, int bottom) {
        return access.super_setFrame(left, top, right, bottom);
    }

    public void onMeasure(int width, int height) {
        access.setMeasuredDimension(MeasureSpec.getSize(width), MeasureSpec.getSize(height));
    }

    public boolean requestFocus(int direction, Rect previous) {
        return access.super_requestFocus(direction, previous);
    }

    public boolean dispatchKeyEvent(KeyEvent event) {
        return access.super_dispatchKeyEvent(event);
    }

    public WindowInsets onApplyWindowInsets(WindowInsets insets) {
        return access.super_onApplyWindowInsets(insets);
    }

    public Handler getHandler(Handler original) {
        return original;
    }

    public View findFocus(View original) {
        return original;
    }

    /** A page takes swipes, although nothing moves here. */
    public void onInitializeAccessibilityNodeInfo(AccessibilityNodeInfo node) {
        node.setScrollable(true);
    }

    public boolean onTouchEvent(MotionEvent event) {
        return true;
    }

    public void onDraw(Canvas canvas) {
        Paint paint = new Paint(Paint.ANTI_ALIAS_FLAG);
        paint.setColor(Color.GRAY);
        paint.setTextSize(NOTICE_SIZE);
        paint.setTextAlign(Paint.Align.CENTER);
        canvas.drawText("This device does not show web content", view.getWidth() / 2f, view.getHeight() / 2f, paint);
    }

    private static final class NoHistory extends WebBackForwardList {
        private static final long serialVersionUID = 1;

        @Override
        public WebHistoryItem getCurrentItem() {
            return null;
        }

        @Override
        public int getCurrentIndex() {
            return -1;
        }

        @Override
        public WebHistoryItem getItemAtIndex(int index) {
            return null;
        }

        @Override
        public int getSize() {
            return 0;
        }

        @Override
        protected WebBackForwardList clone() {
            return this;
        }
    }
}
