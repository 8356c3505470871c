package atuad.host.patch;

import android.content.res.Configuration;
import android.content.res.Resources;
import android.graphics.drawable.RippleDrawable;
import android.view.IWindowSession;
import android.view.ViewRootImpl;
import android.view.WindowManagerGlobal;
import android.view.accessibility.AccessibilityEvent;
import android.view.accessibility.AccessibilityManager;
import android.view.textclassifier.TextClassificationManager;
import android.view.textclassifier.TextClassifier;
import android.widget.Magnifier;
import android.widget.Toast;
import android.window.SurfaceSyncGroup;
import atuad.host.core.Channel;
import atuad.host.link.Replaces;
import atuad.host.system.SystemServer;
import org.robolectric.shadow.api.Shadow;
import org.robolectric.util.ReflectionHelpers;

/** Connects the app's windows to our window manager. */
final class WindowPatches {
    @Replaces(WindowManagerGlobal.class)
    static IWindowSession getWindowSession() {
        return SystemServer.get().windowSession;
    }

    @Replaces(WindowManagerGlobal.class)
    static IWindowSession peekWindowSession() {
        return getWindowSession();
    }

    @Replaces(ViewRootImpl.class)
    static boolean draw(ViewRootImpl self, boolean fullRedraw, SurfaceSyncGroup group, boolean syncBuffer) {
        SystemServer.get().compositor.record(self);
        return false;
    }

    /** A hint that we do not use. Robolectric's resource table fails on an app with an empty type. */
    @Replaces(Resources.class)
    static Configuration[] getSizeConfigurations(Resources self) {
        return null;
    }

    /** The system's classifier would never answer, and each text selection would wait for it. */
    @Replaces(TextClassificationManager.class)
    static TextClassifier getSystemTextClassifier(TextClassificationManager self, int type) {
        return TextClassifier.NO_OP;
    }

    /** The loupe over a dragged text cursor copies pixels from a surface, and windows here have none. */
    @Replaces(Magnifier.class)
    static void show(Magnifier self, float sourceX, float sourceY, float loupeX, float loupeY) {}

    /** No service listens, and the shadow would keep every event. */
    @Replaces(AccessibilityManager.class)
    static void sendAccessibilityEvent(AccessibilityManager self, AccessibilityEvent event) {}

    /** The system draws toasts, so they are in no window of the app. UI Automator reports their text. */
    @Replaces(Toast.class)
    static void show(Toast self) {
        String text = ReflectionHelpers.getField(Shadow.extract(self), "text");
        Channel.send(Channel.json("type", "toast", "text", text == null ? "" : text));
    }

    /** A touch's ripple has faded before anyone looks, yet its shader costs more than all the rest of a screen. */
    @Replaces(RippleDrawable.class)
    static void setRippleActive(RippleDrawable self, boolean active) {}
}
