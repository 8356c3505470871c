package atuad.toolchain;

import com.android.apksig.ApkSigner;
import java.io.BufferedReader;
import java.io.File;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.cert.X509Certificate;
import java.util.Arrays;
import java.util.List;

/**
 * Arguments: KEYSTORE ALIAS (SOURCE DESTINATION)... The keystore's password and the key's password
 * are the first two lines of standard input.
 */
public final class Sign {
    /** Suits devices with 4 KiB pages and with 16 KiB pages. */
    private static final int LIBRARY_ALIGNMENT_BYTES = 16384;

    public static void main(String[] args) throws Exception {
        ApkSigner.SignerConfig signer = loadKey(new File(args[0]), args[1]);
        for (int i = 2; i < args.length; i += 2) {
            // Android 7, the oldest that we drive, verifies scheme v2.
            new ApkSigner.Builder(List.of(signer))
                    .setInputApk(new File(args[i]))
                    .setOutputApk(new File(args[i + 1]))
                    .setMinSdkVersion(24)
                    .setV1SigningEnabled(false)
                    .setV2SigningEnabled(true)
                    .setV3SigningEnabled(false)
                    .setV4SigningEnabled(false)
                    .setAlignmentPreserved(false)
                    .setLibraryPageAlignmentBytes(LIBRARY_ALIGNMENT_BYTES)
                    .build()
                    .sign();
        }
    }

    private static ApkSigner.SignerConfig loadKey(File file, String alias) throws Exception {
        var passwords = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        KeyStore store = KeyStore.getInstance(file, passwords.readLine().toCharArray());
        String name = alias.isEmpty() ? store.aliases().nextElement() : alias;
        var key = (PrivateKey) store.getKey(name, passwords.readLine().toCharArray());
        List<X509Certificate> chain =
                Arrays.stream(store.getCertificateChain(name)).map(X509Certificate.class::cast).toList();
        return new ApkSigner.SignerConfig.Builder("atuad", key, chain).build();
    }
}
