package com.example.phone;

import android.hardware.biometrics.BiometricManager;
import android.hardware.biometrics.BiometricPrompt;
import android.os.CancellationSignal;
import android.security.keystore.KeyGenParameterSpec;
import android.security.keystore.KeyInfo;
import android.security.keystore.KeyProperties;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyFactory;
import java.security.KeyPairGenerator;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.Signature;
import java.util.Collections;
import javax.crypto.Cipher;
import javax.crypto.KeyGenerator;
import javax.crypto.SecretKey;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.IvParameterSpec;

/** The keystore and biometrics, used as encrypted preferences and app locks use them. */
final class Secrets {
    private static final String ANDROID = "AndroidKeyStore";

    private static KeyStore store() throws Exception {
        KeyStore store = KeyStore.getInstance(ANDROID);
        store.load(null);
        return store;
    }

    private static Path file(String name) {
        return new File(Main.current.getFilesDir(), name).toPath();
    }

    private static SecretKey newKey(boolean needsUser) throws Exception {
        KeyGenerator generator = KeyGenerator.getInstance(KeyProperties.KEY_ALGORITHM_AES, ANDROID);
        generator.init(
                new KeyGenParameterSpec.Builder("master", KeyProperties.PURPOSE_ENCRYPT | KeyProperties.PURPOSE_DECRYPT)
                        .setBlockModes(KeyProperties.BLOCK_MODE_GCM)
                        .setKeySize(256)
                        .setUserAuthenticationRequired(needsUser)
                        .build());
        return generator.generateKey();
    }

    static void encrypt() throws Exception {
        Cipher cipher = Cipher.getInstance("AES/GCM/NoPadding");
        cipher.init(Cipher.ENCRYPT_MODE, newKey(false));
        Files.write(file("secret"), cipher.doFinal("my PIN".getBytes()));
        Files.write(file("iv"), cipher.getIV());
    }

    static String decrypt() throws Exception {
        Cipher cipher = Cipher.getInstance("AES/GCM/NoPadding");
        cipher.init(
                Cipher.DECRYPT_MODE,
                store().getKey("master", null),
                new GCMParameterSpec(128, Files.readAllBytes(file("iv"))));
        return new String(cipher.doFinal(Files.readAllBytes(file("secret"))));
    }

    static Object aliases() throws Exception {
        return Collections.list(store().aliases());
    }

    static String androidsPadding() throws Exception {
        SecretKey key = newKey(false);
        Cipher cipher = Cipher.getInstance("AES/CBC/PKCS7Padding");
        cipher.init(Cipher.ENCRYPT_MODE, key);
        byte[] hidden = cipher.doFinal("padded".getBytes());
        cipher.init(Cipher.DECRYPT_MODE, key, new IvParameterSpec(cipher.getIV()));
        return new String(cipher.doFinal(hidden));
    }

    static String sign() throws Exception {
        KeyPairGenerator generator = KeyPairGenerator.getInstance("EC", ANDROID);
        generator.initialize(new KeyGenParameterSpec.Builder("signer", KeyProperties.PURPOSE_SIGN).build());
        generator.generateKeyPair();
        PrivateKey key = ((KeyStore.PrivateKeyEntry) store().getEntry("signer", null)).getPrivateKey();
        Signature signature = Signature.getInstance("SHA256withECDSA");
        signature.initSign(key);
        byte[] signed = signature.sign();
        signature.initVerify(store().getCertificate("signer"));
        return signature.verify(signed) + " "
                + KeyFactory.getInstance("EC", ANDROID)
                        .getKeySpec(key, KeyInfo.class)
                        .getKeySize();
    }

    static String keyThatNeedsALockScreen() {
        try {
            return newKey(true).getAlgorithm();
        } catch (Exception e) {
            return e.getClass().getSimpleName();
        }
    }

    static void unlock() {
        Main.seen(Main.current
                .getSystemService(BiometricManager.class)
                .canAuthenticate(BiometricManager.Authenticators.BIOMETRIC_WEAK));
        new BiometricPrompt.Builder(Main.current)
                .setTitle("Unlock")
                .setNegativeButton("No", Runnable::run, (dialog, which) -> {})
                .build()
                .authenticate(new CancellationSignal(), Runnable::run, new BiometricPrompt.AuthenticationCallback() {
                    @Override
                    public void onAuthenticationError(int code, CharSequence text) {
                        Main.seen(code);
                    }
                });
    }
}
