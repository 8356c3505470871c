package atuad.toolchain;

import com.android.apksig.ApkSigner;
import com.android.apksig.apk.ApkFormatException;
import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.KeyStoreException;
import java.security.PrivateKey;
import java.security.UnrecoverableKeyException;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Set;

/**
 * Arguments: KEYSTORE ALIAS MIN_API (SOURCE DESTINATION)... Standard input holds the keystore's password,
 * a NUL, and the key's password. A fault in the input is printed as a word that signing.py knows, a
 * space, and any details.
 */
public final class Sign {
    /** Suits devices with 4 KiB pages and with 16 KiB pages. */
    private static final int LIBRARY_ALIGNMENT_BYTES = 16384;

    private static final int FIRST_API_WITH_V2 = 24;
    private static final int FIRST_API_WITH_EC_KEYS = 18;
    private static final Set<String> KEY_ALGORITHMS = Set.of("RSA", "EC", "DSA");

    private static final class Refusal extends Exception {
        private static final long serialVersionUID = 1;

        Refusal(String fault, String details) {
            super(fault + " " + details);
        }
    }

    private record Key(PrivateKey secret, List<X509Certificate> chain) {}

    public static void main(String[] args) throws IOException, GeneralSecurityException {
        String[] passwords = new String(System.in.readAllBytes(), StandardCharsets.UTF_8).split("\0", -1);
        try {
            Key key = readKey(openStore(new File(args[0]), passwords[0]), args[1], passwords[1]);
            for (int i = 3; i < args.length; i += 2) {
                sign(new File(args[i]), new File(args[i + 1]), key, Integer.parseInt(args[2]));
            }
        } catch (Refusal refusal) {
            System.out.print(refusal.getMessage());
        }
    }

    /** Every device that we drive verifies v2. Tools also want v1 of an app that claims older ones. */
    private static void sign(File source, File destination, Key key, int minApi)
            throws IOException, GeneralSecurityException, Refusal {
        boolean elliptic = key.secret.getAlgorithm().equals("EC");
        var signer = new ApkSigner.SignerConfig.Builder("atuad", key.secret, key.chain).build();
        try {
            new ApkSigner.Builder(List.of(signer))
                    .setInputApk(source)
                    .setOutputApk(destination)
                    .setMinSdkVersion(elliptic ? Math.max(minApi, FIRST_API_WITH_EC_KEYS) : minApi)
                    .setV1SigningEnabled(minApi < FIRST_API_WITH_V2)
                    .setV2SigningEnabled(true)
                    .setV3SigningEnabled(false)
                    .setV4SigningEnabled(false)
                    .setAlignmentPreserved(false)
                    .setLibraryPageAlignmentBytes(LIBRARY_ALIGNMENT_BYTES)
                    .build()
                    .sign();
        } catch (ApkFormatException error) {
            throw new Refusal("apk", error.getMessage());
        }
    }

    private static KeyStore openStore(File file, String password) throws GeneralSecurityException, Refusal {
        try {
            return KeyStore.getInstance(file, password.toCharArray());
        } catch (IOException | KeyStoreException error) {
            throw new Refusal(error.getCause() instanceof UnrecoverableKeyException ? "store-password" : "format", "");
        }
    }

    private static Key readKey(KeyStore store, String alias, String password)
            throws GeneralSecurityException, Refusal {
        String name = chooseAlias(store, alias);
        PrivateKey secret;
        try {
            secret = (PrivateKey) store.getKey(name, password.toCharArray());
        } catch (UnrecoverableKeyException error) {
            throw new Refusal("key-password", name);
        }
        if (!KEY_ALGORITHMS.contains(secret.getAlgorithm())) {
            throw new Refusal("algorithm", secret.getAlgorithm());
        }
        return new Key(secret, Arrays.stream(store.getCertificateChain(name)).map(X509Certificate.class::cast).toList());
    }

    private static String chooseAlias(KeyStore store, String alias) throws KeyStoreException, Refusal {
        List<String> keys = new ArrayList<>();
        for (String name : Collections.list(store.aliases())) {
            if (store.entryInstanceOf(name, KeyStore.PrivateKeyEntry.class)) {
                keys.add(name);
            }
        }
        Collections.sort(keys);
        if (keys.isEmpty()) {
            throw new Refusal("no-keys", "");
        }
        if (alias.isEmpty() && keys.size() > 1) {
            throw new Refusal("several-keys", String.join(", ", keys));
        }
        String chosen = alias.isEmpty() ? keys.getFirst() : alias;
        if (!store.entryInstanceOf(chosen, KeyStore.PrivateKeyEntry.class)) {
            throw new Refusal("alias", String.join(", ", keys));
        }
        return chosen;
    }
}
