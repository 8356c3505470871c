package atuad.host.security;

import android.security.keystore.KeyInfo;
import android.security.keystore.KeyProperties;
import java.security.Key;
import java.security.KeyFactorySpi;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.interfaces.ECKey;
import java.security.interfaces.RSAKey;
import java.security.spec.InvalidKeySpecException;
import java.security.spec.KeySpec;
import javax.crypto.SecretKey;
import javax.crypto.SecretKeyFactorySpi;

/** The keystore's key factories, whose one use is to describe a key. They say that it is kept in software. */
final class KeyDescriptions {
    private static final String[] NONE = {};

    private KeyDescriptions() {}

    private static KeyInfo describe(Key key, Class<?> wanted) throws InvalidKeySpecException {
        for (var entry : KeyEntries.all().entrySet()) {
            if (wanted == KeyInfo.class && key.equals(entry.getValue().key())) {
                int bits = key instanceof RSAKey rsa
                        ? rsa.getModulus().bitLength()
                        : key instanceof ECKey ec
                                ? ec.getParams().getOrder().bitLength()
                                : Byte.SIZE * key.getEncoded().length;
                return new KeyInfo(
                        entry.getKey(),
                        false,
                        KeyProperties.ORIGIN_GENERATED,
                        bits,
                        null,
                        null,
                        null,
                        entry.getValue().purposes(),
                        NONE,
                        NONE,
                        NONE,
                        NONE,
                        false,
                        0,
                        0,
                        false,
                        false,
                        false,
                        false,
                        false,
                        false,
                        KeyProperties.SECURITY_LEVEL_SOFTWARE,
                        KeyProperties.UNRESTRICTED_USAGE_COUNT);
            }
        }
        throw new InvalidKeySpecException("Only KeyInfo of an Android Keystore key is supported");
    }

    private static InvalidKeySpecException refusal() {
        return new InvalidKeySpecException(
                "To generate a key in Android Keystore, use a generator with KeyGenParameterSpec");
    }

    static final class Secret extends SecretKeyFactorySpi {
        @Override
        protected SecretKey engineGenerateSecret(KeySpec spec) throws InvalidKeySpecException {
            throw refusal();
        }

        @Override
        protected KeySpec engineGetKeySpec(SecretKey key, Class<?> wanted) throws InvalidKeySpecException {
            return describe(key, wanted);
        }

        @Override
        protected SecretKey engineTranslateKey(SecretKey key) {
            return key;
        }
    }

    static final class Private extends KeyFactorySpi {
        @Override
        protected PublicKey engineGeneratePublic(KeySpec spec) throws InvalidKeySpecException {
            throw refusal();
        }

        @Override
        protected PrivateKey engineGeneratePrivate(KeySpec spec) throws InvalidKeySpecException {
            throw refusal();
        }

        @Override
        protected <T extends KeySpec> T engineGetKeySpec(Key key, Class<T> wanted) throws InvalidKeySpecException {
            return wanted.cast(describe(key, wanted));
        }

        @Override
        protected Key engineTranslateKey(Key key) {
            return key;
        }
    }
}
