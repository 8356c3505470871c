package atuad.host.patch;

import android.hardware.biometrics.BiometricManager;
import android.hardware.biometrics.BiometricPrompt;
import android.hardware.biometrics.BiometricPrompt.AuthenticationCallback;
import android.hardware.biometrics.BiometricPrompt.CryptoObject;
import android.hardware.fingerprint.FingerprintManager;
import android.os.CancellationSignal;
import android.os.Handler;
import android.os.Looper;
import atuad.host.link.Replaces;
import java.util.concurrent.Executor;

/** The phone has a fingerprint sensor, with no finger enrolled and no screen lock. */
@SuppressWarnings("deprecation") // apps still use FingerprintManager
final class BiometricPatches {
    private BiometricPatches() {}

    @Replaces(BiometricManager.class)
    static int canAuthenticate(BiometricManager self) {
        return BiometricManager.BIOMETRIC_ERROR_NONE_ENROLLED;
    }

    @Replaces(BiometricManager.class)
    static int canAuthenticate(BiometricManager self, int authenticators) {
        return canAuthenticate(self);
    }

    @Replaces(FingerprintManager.class)
    static boolean isHardwareDetected(FingerprintManager self) {
        return true;
    }

    @Replaces(BiometricPrompt.class)
    static void authenticate(
            BiometricPrompt self, CancellationSignal cancel, Executor executor, AuthenticationCallback callback) {
        Runnable refusal = () -> callback.onAuthenticationError(
                BiometricPrompt.BIOMETRIC_ERROR_NO_BIOMETRICS, "No fingerprints enrolled.");
        new Handler(Looper.getMainLooper()).post(() -> executor.execute(refusal));
    }

    @Replaces(BiometricPrompt.class)
    static void authenticate(
            BiometricPrompt self,
            CryptoObject key,
            CancellationSignal cancel,
            Executor executor,
            AuthenticationCallback callback) {
        authenticate(self, cancel, executor, callback);
    }
}
