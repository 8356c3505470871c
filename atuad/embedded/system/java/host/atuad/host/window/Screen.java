package atuad.host.window;

import android.app.WindowConfiguration;
import android.content.pm.ActivityInfo;
import android.content.res.Configuration;
import android.graphics.Rect;
import android.hardware.display.DisplayManagerGlobal;
import android.util.DisplayMetrics;
import android.view.Display;
import android.view.DisplayInfo;
import android.view.InsetsState;
import android.view.Surface;
import atuad.host.boot.Robolectric;
import atuad.host.core.Hidden;
import org.robolectric.android.Bootstrap;
import org.robolectric.shadow.api.Shadow;

/** The display: 720 by 1280 pixels at 320 dpi with no system bars, and its rotation. */
public final class Screen {
    public static final int DENSITY_DPI = 320;
    private static final String PORTRAIT = "en-rUS-w360dp-h640dp-port-xhdpi";
    private static final String LANDSCAPE = "en-rUS-w640dp-h360dp-land-xhdpi";

    /** How the device is held. An activity with a fixed orientation overrides it. */
    public volatile int userRotation;

    private volatile Configuration configuration = initialConfiguration();

    public static Configuration initialConfiguration() {
        return configurationAt(Surface.ROTATION_0, 1, new DisplayMetrics());
    }

    public static DisplayMetrics initialMetrics() {
        DisplayMetrics metrics = new DisplayMetrics();
        configurationAt(Surface.ROTATION_0, 1, metrics);
        return metrics;
    }

    public Configuration configuration() {
        return new Configuration(configuration);
    }

    public Rect bounds() {
        return new Rect(configuration.windowConfiguration.getBounds());
    }

    public int rotation() {
        return configuration.windowConfiguration.getRotation();
    }

    InsetsState insets() {
        InsetsState state = new InsetsState();
        state.setDisplayFrame(bounds());
        return state;
    }

    /** Turns to suit an activity's requested orientation. False when it already does. */
    public boolean turnFor(int orientation) {
        int wanted = userRotation;
        if (ActivityInfo.isFixedOrientationPortrait(orientation)
                || orientation == ActivityInfo.SCREEN_ORIENTATION_NOSENSOR) {
            wanted = Surface.ROTATION_0;
        } else if (ActivityInfo.isFixedOrientationLandscape(orientation) && !isLandscape(wanted)) {
            wanted = Surface.ROTATION_90;
        } else if (orientation == ActivityInfo.SCREEN_ORIENTATION_LOCKED) {
            wanted = rotation();
        }
        if (wanted == rotation()) {
            return false;
        }
        configuration = configurationAt(wanted, configuration.seq + 1, new DisplayMetrics());
        DisplayManagerGlobal displays = DisplayManagerGlobal.getInstance();
        DisplayInfo display = new DisplayInfo(displays.getDisplayInfo(Display.DEFAULT_DISPLAY));
        display.rotation = wanted;
        display.appWidth = display.logicalWidth = bounds().width();
        display.appHeight = display.logicalHeight = bounds().height();
        Hidden.call(Shadow.extract(displays), "changeDisplay", Display.DEFAULT_DISPLAY, display);
        return true;
    }

    private static boolean isLandscape(int rotation) {
        return rotation % 2 == 1;
    }

    private static Configuration configurationAt(int rotation, int sequence, DisplayMetrics metrics) {
        Configuration configuration = new Configuration();
        Bootstrap.applyQualifiers(
                isLandscape(rotation) ? LANDSCAPE : PORTRAIT, Robolectric.API_LEVEL, configuration, metrics);
        configuration.fontScale = 1;
        configuration.seq = sequence;
        Rect bounds = new Rect(0, 0, metrics.widthPixels, metrics.heightPixels);
        WindowConfiguration window = configuration.windowConfiguration;
        window.setBounds(bounds);
        window.setAppBounds(bounds);
        window.setMaxBounds(bounds);
        window.setRotation(rotation);
        window.setDisplayRotation(rotation);
        window.setWindowingMode(WindowConfiguration.WINDOWING_MODE_FULLSCREEN);
        return configuration;
    }
}
