package atuad.host.security;

import java.security.Provider;
import java.security.Security;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.bouncycastle.jce.provider.BouncyCastleProvider;

/** Adds the security providers that Android has by name, and the algorithms that it has beyond Java's. */
public final class Providers {
    private static final String KEYSTORE = "AndroidKeyStore";

    private Providers() {}

    public static synchronized void install() {
        if (Security.getProvider(KEYSTORE) != null) {
            return;
        }
        Provider[] javas = Security.getProviders();
        for (String name : List.of("AndroidOpenSSL", "AndroidKeyStoreBCWorkaround", "BC")) {
            Security.addProvider(new Borrowing(name, javas));
        }
        Security.addProvider(new Keystore());
    }

    /** Offers what Java's providers have, and then Bouncy Castle's, such as PKCS7Padding. */
    private static final class Borrowing extends Provider {
        private static final long serialVersionUID = 1;

        private final transient Provider[] javas;

        /** It takes long to load, and few apps need it. */
        private static final class Castle {
            static final Provider PROVIDER = new BouncyCastleProvider();
        }

        Borrowing(String name, Provider[] javas) {
            super(name, "1.0", name);
            this.javas = javas;
        }

        @Override
        public Service getService(String type, String algorithm) {
            for (Provider provider : javas) {
                Service found = provider.getService(type, algorithm);
                if (found != null && !type.equals("Cipher")) {
                    return found;
                }
            }
            return type.equals("KeyStore") && algorithm.startsWith("Android")
                    ? null
                    : Castle.PROVIDER.getService(type, algorithm);
        }
    }

    private static final class Keystore extends Provider {
        private static final long serialVersionUID = 1;

        Keystore() {
            super(KEYSTORE, "1.0", "Android KeyStore security provider");
            offer("KeyStore", KEYSTORE, KeyEntries::new);
            for (String algorithm :
                    List.of("AES", "HmacSHA1", "HmacSHA224", "HmacSHA256", "HmacSHA384", "HmacSHA512")) {
                offer("KeyGenerator", algorithm, () -> new KeyMakers.Secret(algorithm));
                offer("SecretKeyFactory", algorithm, KeyDescriptions.Secret::new);
            }
            for (String algorithm : List.of("RSA", "EC")) {
                offer("KeyPairGenerator", algorithm, () -> new KeyMakers.Pair(algorithm));
                offer("KeyFactory", algorithm, KeyDescriptions.Private::new);
            }
        }

        private void offer(String type, String algorithm, Supplier<Object> maker) {
            putService(new Service(this, type, algorithm, maker.getClass().getName(), List.of(), Map.of()) {
                @Override
                public Object newInstance(Object parameter) {
                    return maker.get();
                }
            });
        }
    }
}
