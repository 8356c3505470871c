package atuad.host.patch;

import android.hardware.Camera;
import android.media.audiofx.Equalizer;
import android.view.ViewConfiguration;
import atuad.host.boot.Replaces;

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

    /** The shadow has no bands and gives null for their range. */
    @Replaces(Equalizer.class)
    static short[] getBandLevelRange(Equalizer self) {
        return new short[] {-1500, 1500};
    }

    @Replaces(Camera.class)
    static Camera open(int camera) {
        throw new RuntimeException("Fail to connect to camera service");
    }
}
