package atuad.host.patch;

import android.hardware.Camera;
import android.media.audiofx.Visualizer;
import android.view.ViewConfiguration;
import atuad.host.link.Replaces;

/** The hardware that this phone has and lacks. */
final class HardwarePatches {
    @Replaces(ViewConfiguration.class)
    static boolean hasPermanentMenuKey(ViewConfiguration self) {
        return false;
    }

    /** The shadow returns null, and the app's failure later on could not be traced to the camera. */
    @Replaces(Camera.class)
    static Camera open() {
        return open(0);
    }

    @Replaces(Visualizer.class)
    static int[] getCaptureSizeRange() {
        return new int[] {128, 1024};
    }

    @Replaces(Camera.class)
    static Camera open(int camera) {
        throw new RuntimeException("Fail to connect to camera service");
    }
}
