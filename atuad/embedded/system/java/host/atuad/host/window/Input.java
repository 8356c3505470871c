package atuad.host.window;

import android.view.InputDevice;
import android.view.InputEvent;
import android.view.KeyCharacterMap;
import android.view.KeyEvent;
import android.view.MotionEvent;
import android.view.View;
import android.view.WindowManager.LayoutParams;
import android.view.inputmethod.EditorInfo;
import android.view.inputmethod.InputConnection;
import atuad.host.core.VirtualClock;

/** Routes touches and keys to a window, through the same queue as a phone's input channel. */
public final class Input {
    private final Windows windows;
    private AppWindow touched;
    private long downTime;

    public Input(Windows windows) {
        this.windows = windows;
    }

    /** A whole gesture goes to the window in which it began. */
    public void touch(int action, float x, float y) {
        if (action == MotionEvent.ACTION_DOWN) {
            downTime = VirtualClock.uptime();
            touched = windowAt(x, y);
        }
        if (touched != null) {
            touch(touched, action, x, y);
        }
        if (action == MotionEvent.ACTION_UP || action == MotionEvent.ACTION_CANCEL) {
            touched = null;
        }
    }

    public void key(int action, int code, int metaState) {
        long now = VirtualClock.uptime();
        if (windows.focused() != null) {
            int device = KeyCharacterMap.VIRTUAL_KEYBOARD;
            int flags = KeyEvent.FLAG_FROM_SYSTEM;
            send(
                    windows.focused(),
                    new KeyEvent(now, now, action, code, 0, metaState, device, 0, flags, InputDevice.SOURCE_KEYBOARD));
        }
    }

    /** Commits text to the focused view, as an input method does. */
    public void type(String text) {
        View view = windows.focused() == null
                ? null
                : windows.focused().root.getView().findFocus();
        InputConnection connection = view == null ? null : view.onCreateInputConnection(new EditorInfo());
        if (connection != null) {
            connection.commitText(text, 1);
        }
    }

    private AppWindow windowAt(float x, float y) {
        for (AppWindow window : windows.reachable()) {
            if (Windows.isModal(window) || window.frame().contains((int) x, (int) y)) {
                return window;
            }
            if (window.has(LayoutParams.FLAG_WATCH_OUTSIDE_TOUCH)) {
                touch(window, MotionEvent.ACTION_OUTSIDE, x, y);
            }
        }
        return null;
    }

    private void touch(AppWindow window, int action, float x, float y) {
        var finger = new MotionEvent.PointerProperties();
        finger.id = 0;
        finger.toolType = MotionEvent.TOOL_TYPE_FINGER;
        var place = new MotionEvent.PointerCoords();
        place.x = x;
        place.y = y;
        place.pressure = 1;
        place.size = 1;
        MotionEvent event = MotionEvent.obtain(
                downTime,
                VirtualClock.uptime(),
                action,
                1,
                new MotionEvent.PointerProperties[] {finger},
                new MotionEvent.PointerCoords[] {place},
                0,
                0,
                1,
                1,
                0,
                0,
                InputDevice.SOURCE_TOUCHSCREEN,
                0);
        event.offsetLocation(-window.frame().left, -window.frame().top);
        send(window, event);
    }

    private static void send(AppWindow window, InputEvent event) {
        if (window.root.getView() != null) {
            window.root.dispatchInputEvent(event);
        }
    }
}
