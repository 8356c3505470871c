package atuad.host.window;

import android.app.WindowConfiguration;
import android.graphics.Rect;
import android.os.IBinder;
import android.view.IWindow;
import android.view.ViewRootImpl;
import android.view.WindowInsets;
import android.view.WindowLayout;
import android.view.WindowManager.LayoutParams;
import android.window.ClientWindowFrames;

/** The window manager's record of one window. */
public final class AppWindow {
    private static final int FAR_PIXELS = 100_000;

    final IWindow client;
    final ViewRootImpl root;
    /** For a pop-up, the window that it hangs from. */
    final AppWindow parent;

    final LayoutParams attributes = new LayoutParams();
    final ClientWindowFrames frames = new ClientWindowFrames();
    int requestedWidth = WindowLayout.UNSPECIFIED_LENGTH;
    int requestedHeight = WindowLayout.UNSPECIFIED_LENGTH;
    boolean viewVisible;
    /** What the app was last told. */
    boolean activityVisible = true;

    int rotation;

    AppWindow(IWindow client, ViewRootImpl root, AppWindow parent) {
        this.client = client;
        this.root = root;
        this.parent = parent;
    }

    /** The token of the activity that it belongs to, or null for an overlay. */
    IBinder activity() {
        if (parent != null) {
            return parent.activity();
        }
        return attributes.type <= LayoutParams.LAST_APPLICATION_WINDOW ? attributes.token : null;
    }

    Rect frame() {
        return frames.frame;
    }

    boolean has(int flag) {
        return (attributes.flags & flag) != 0;
    }

    public String title() {
        return attributes.getTitle().toString();
    }

    /** Places the window with the same code that Android's window manager uses. */
    void layOut(Screen screen) {
        rotation = screen.rotation();
        frames.attachedFrame = parent == null ? null : new Rect(parent.frame());
        Rect noCutout = new Rect(-FAR_PIXELS, -FAR_PIXELS, FAR_PIXELS, FAR_PIXELS);
        new WindowLayout()
                .computeFrames(
                        attributes,
                        screen.insets(),
                        noCutout,
                        screen.bounds(),
                        WindowConfiguration.WINDOWING_MODE_FULLSCREEN,
                        requestedWidth,
                        requestedHeight,
                        WindowInsets.Type.defaultVisible(),
                        1f,
                        frames);
    }
}
