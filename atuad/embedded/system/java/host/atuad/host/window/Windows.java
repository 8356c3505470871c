package atuad.host.window;

import static atuad.host.system.RemoteCall.remote;

import android.os.IBinder;
import android.util.MergedConfiguration;
import android.view.Display;
import android.view.WindowManager.LayoutParams;
import android.window.ActivityWindowInfo;
import android.window.ClientWindowFrames;
import atuad.host.system.ActivityRecord;
import atuad.host.system.ActivityStack;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** The app's windows: which of them show, in what order, and which has the focus. */
public final class Windows {
    private final ActivityStack stack;
    private final Screen screen;
    /** Oldest first. */
    private final List<AppWindow> all = new CopyOnWriteArrayList<>();

    private AppWindow focused;

    public Windows(ActivityStack stack, Screen screen) {
        this.stack = stack;
        this.screen = screen;
    }

    void add(AppWindow window) {
        all.add(window);
    }

    void remove(IBinder token) {
        all.remove(find(token));
    }

    AppWindow find(IBinder token) {
        return all.stream()
                .filter(window -> window.client.asBinder() == token)
                .findFirst()
                .orElse(null);
    }

    boolean isActivity(IBinder token) {
        return stack.contains(token);
    }

    /** The windows on the screen, bottom first. */
    List<AppWindow> shown() {
        List<AppWindow> shown = new ArrayList<>();
        for (ActivityRecord activity : stack.visible()) {
            addShown(activity, shown);
        }
        if (stack.front() != null) {
            addShown(null, shown);
        }
        return shown;
    }

    private void addShown(IBinder activity, List<AppWindow> shown) {
        all.stream()
                .filter(window -> window.parent == null && window.activity() == activity)
                .sorted(Comparator.comparing(window -> window.attributes.type != LayoutParams.TYPE_BASE_APPLICATION))
                .forEach(window -> addWithPopUps(window, shown));
    }

    private void addWithPopUps(AppWindow window, List<AppWindow> shown) {
        if (window.viewVisible && window.root.getView() != null) {
            shown.add(window);
            all.stream().filter(other -> other.parent == window).forEach(other -> addWithPopUps(other, shown));
        }
    }

    /** The windows that a touch can reach, top first: a modal window hides all below it. */
    List<AppWindow> reachable() {
        List<AppWindow> reachable = new ArrayList<>();
        for (AppWindow window : shown().reversed()) {
            if (!window.has(LayoutParams.FLAG_NOT_TOUCHABLE)) {
                reachable.add(window);
                if (isModal(window)) {
                    break;
                }
            }
        }
        return reachable;
    }

    static boolean isModal(AppWindow window) {
        return !window.has(LayoutParams.FLAG_NOT_FOCUSABLE | LayoutParams.FLAG_NOT_TOUCH_MODAL);
    }

    /** The window that gets keys, or null. */
    public AppWindow focused() {
        return focused;
    }

    /** Tells the app of changes in visibility, size and focus. False when there were none. */
    public boolean step() {
        boolean told = false;
        List<ActivityRecord> visible = stack.visible();
        for (AppWindow window : all) {
            boolean shows = window.activity() == null || visible.contains(window.activity());
            if (shows != window.activityVisible) {
                window.activityVisible = shows;
                remote(() -> window.client.dispatchAppVisibility(shows));
                told = true;
            }
            if (shows && window.rotation != screen.rotation()) {
                resize(window);
                told = true;
            }
        }
        return moveFocus() || told;
    }

    private void resize(AppWindow window) {
        window.layOut(screen);
        var configuration = new MergedConfiguration(screen.configuration(), screen.configuration());
        remote(() -> window.client.resized(
                new ClientWindowFrames(window.frames),
                false,
                configuration,
                screen.insets(),
                true,
                false,
                Display.DEFAULT_DISPLAY,
                0,
                false,
                new ActivityWindowInfo()));
    }

    private boolean moveFocus() {
        ActivityRecord front = stack.front();
        AppWindow wanted = shown().reversed().stream()
                .filter(window -> window.activity() == front || window.activity() == null)
                .filter(window -> !window.has(LayoutParams.FLAG_NOT_FOCUSABLE))
                .findFirst()
                .orElse(null);
        if (wanted == focused) {
            return false;
        }
        if (all.contains(focused)) {
            focused.root.windowFocusChanged(false);
        }
        focused = wanted;
        if (focused != null) {
            focused.root.windowFocusChanged(true);
        }
        return true;
    }
}
