package atuad.host.window;

import android.graphics.Rect;
import android.os.IBinder;
import android.view.IWindow;
import android.view.IWindowId;
import android.view.IWindowSession;
import android.view.InputChannel;
import android.view.InsetsSourceControl;
import android.view.InsetsState;
import android.view.View;
import android.view.ViewRootImpl;
import android.view.WindowManager.LayoutParams;
import android.view.WindowManagerGlobal;
import android.view.WindowRelayoutResult;
import atuad.host.core.Hidden;
import java.lang.ref.WeakReference;
import org.robolectric.shadow.api.Shadow;
import org.robolectric.util.ReflectionHelpers;

/** The binder interface through which the app adds, places and removes its windows. */
public final class WindowSession extends IWindowSession.Default {
    private final Windows windows;
    private final Screen screen;

    public WindowSession(Windows windows, Screen screen) {
        this.windows = windows;
        this.screen = screen;
    }

    @Override
    public int addToDisplayAsUser(
            IWindow client,
            LayoutParams attributes,
            int visibility,
            int display,
            int user,
            int visibleTypes,
            InputChannel input,
            InsetsState insets,
            InsetsSourceControl.Array controls,
            Rect attachedFrame,
            float[] scale) {
        boolean popUp =
                attributes.type >= LayoutParams.FIRST_SUB_WINDOW && attributes.type <= LayoutParams.LAST_SUB_WINDOW;
        AppWindow parent = popUp ? windows.find(attributes.token) : null;
        if (popUp && parent == null) {
            return WindowManagerGlobal.ADD_BAD_SUBWINDOW_TOKEN;
        }
        if (attributes.type <= LayoutParams.LAST_APPLICATION_WINDOW && !windows.isActivity(attributes.token)) {
            return WindowManagerGlobal.ADD_BAD_APP_TOKEN;
        }
        WeakReference<ViewRootImpl> root = ReflectionHelpers.getField(client, "mViewAncestor");
        AppWindow window = new AppWindow(client, root.get(), parent);
        window.attributes.copyFrom(attributes);
        window.attributes.token = attributes.token;
        window.layOut(screen);
        windows.add(window);
        insets.set(screen.insets());
        attachedFrame.set(parent == null ? new Rect(0, 0, -1, -1) : parent.frame());
        scale[0] = 1;
        return WindowManagerGlobal.ADD_FLAG_APP_VISIBLE | WindowManagerGlobal.ADD_FLAG_IN_TOUCH_MODE;
    }

    @Override
    public int relayout(
            IWindow client,
            LayoutParams attributes,
            int width,
            int height,
            int visibility,
            int flags,
            int sequence,
            int syncSequence,
            WindowRelayoutResult result) {
        relayoutAsync(client, attributes, width, height, visibility, flags, sequence, syncSequence);
        AppWindow window = windows.find(client.asBinder());
        if (window != null) {
            result.frames.setTo(window.frames);
            result.insetsState.set(screen.insets());
            Hidden.call(Shadow.extract(result.surfaceControl), "initializeNativeObject");
        }
        return 0;
    }

    @Override
    public void relayoutAsync(
            IWindow client,
            LayoutParams attributes,
            int width,
            int height,
            int visibility,
            int flags,
            int sequence,
            int syncSequence) {
        AppWindow window = windows.find(client.asBinder());
        if (window == null) {
            return;
        }
        if (attributes != null) {
            window.attributes.copyFrom(attributes);
        }
        window.requestedWidth = width;
        window.requestedHeight = height;
        window.viewVisible = visibility == View.VISIBLE;
        window.layOut(screen);
    }

    @Override
    public void remove(IBinder token) {
        windows.remove(token);
    }

    /** Transitions compare these to tell whether two views share a window. */
    @Override
    public IWindowId getWindowId(IBinder token) {
        return new IWindowId.Default() {
            @Override
            public IBinder asBinder() {
                return token;
            }
        };
    }
}
