package atuad.host.window;

import android.graphics.Color;
import android.graphics.Picture;
import android.graphics.RecordingCanvas;
import android.graphics.Rect;
import android.graphics.RenderNode;
import android.view.View;
import android.view.ViewRootImpl;
import android.view.WindowManager.LayoutParams;
import atuad.host.core.Hidden;
import atuad.host.core.VirtualClock;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;
import org.robolectric.util.ReflectionHelpers;

/**
 * Draws the windows. Every frame only records the views' drawing commands, which is cheap, and is what
 * moves scrollers and view animations on. Pixels are made only for {@link Screenshots}.
 */
public final class Compositor {
    private static final Hidden<Rect> DIRTY = new Hidden<>(ViewRootImpl.class, "mDirty");
    private static final Hidden<Object> ATTACH_INFO = new Hidden<>(ViewRootImpl.class, "mAttachInfo");
    private static final Hidden<Boolean> RECREATE = new Hidden<>(View.class, "mRecreateDisplayList");
    private static final int DRAWN = 0x20;
    private static final int INVALIDATED = 0x80000000;

    private final Windows windows;
    private final Screen screen;
    private final RenderNode content = new RenderNode("screen");
    /** The last frame of each window that has turned hardware acceleration off. */
    private final Map<ViewRootImpl, Picture> softwareWindows = new WeakHashMap<>();

    private long frame;

    public Compositor(Windows windows, Screen screen) {
        this.windows = windows;
        this.screen = screen;
    }

    /** Stands in for a window's drawing of one frame. */
    public void record(ViewRootImpl root) {
        frame++;
        DIRTY.get(root).setEmpty();
        Object attachInfo = ATTACH_INFO.get(root);
        ReflectionHelpers.setField(attachInfo, "mDrawingTime", VirtualClock.uptime());
        View view = root.getView();
        if (ReflectionHelpers.<Boolean>getField(attachInfo, "mViewScrollChanged")) {
            ReflectionHelpers.setField(attachInfo, "mViewScrollChanged", false);
            Hidden.call(view.getViewTreeObserver(), "dispatchOnScrollChanged");
        }
        view.getViewTreeObserver().dispatchOnDraw();
        if (view.canHaveDisplayList()) {
            displayList(view);
        } else {
            Picture picture = new Picture();
            view.draw(picture.beginRecording(view.getWidth(), view.getHeight()));
            picture.endRecording();
            softwareWindows.put(root, picture);
        }
    }

    /** Equal values mean that the screen looks the same. */
    Object picture() {
        return List.of(frame, windows.shown(), screen.rotation());
    }

    /** The drawing commands for the whole screen. It is the same node every time. */
    RenderNode compose() {
        content.setPosition(screen.bounds());
        RecordingCanvas canvas = content.beginRecording();
        try {
            canvas.drawColor(Color.BLACK);
            for (AppWindow window : windows.shown()) {
                if (window.has(LayoutParams.FLAG_DIM_BEHIND)) {
                    canvas.drawColor(Color.argb(window.attributes.dimAmount, 0, 0, 0));
                }
                canvas.save();
                canvas.translate(window.frame().left, window.frame().top);
                // A window's shadow is the dearest thing to draw, and over a dimmed screen it hardly shows.
                if (!window.has(LayoutParams.FLAG_DIM_BEHIND)) {
                    canvas.enableZ();
                }
                if (window.root.getView().canHaveDisplayList()) {
                    canvas.drawRenderNode(displayList(window.root.getView()));
                } else if (softwareWindows.containsKey(window.root)) {
                    canvas.drawPicture(softwareWindows.get(window.root));
                }
                canvas.disableZ();
                canvas.restore();
            }
        } finally {
            content.endRecording();
        }
        return content;
    }

    /** Records the view again if it has changed, as ThreadedRenderer does for a window's top view. */
    private static RenderNode displayList(View view) {
        int flags = view.mPrivateFlags;
        RECREATE.set(view, (flags & INVALIDATED) != 0);
        view.mPrivateFlags = flags & ~INVALIDATED | DRAWN;
        RenderNode node = view.updateDisplayListIfDirty();
        RECREATE.set(view, false);
        return node;
    }
}
