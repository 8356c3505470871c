package atuad.host.security;

import android.security.KeyPairGeneratorSpec;
import android.security.keystore.KeyGenParameterSpec;
import android.security.keystore.StrongBoxUnavailableException;
import java.io.ByteArrayInputStream;
import java.math.BigInteger;
import java.security.GeneralSecurityException;
import java.security.InvalidAlgorithmParameterException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.KeyPairGeneratorSpi;
import java.security.ProviderException;
import java.security.SecureRandom;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.security.spec.AlgorithmParameterSpec;
import javax.crypto.KeyGenerator;
import javax.crypto.KeyGeneratorSpi;
import javax.crypto.SecretKey;
import org.bouncycastle.x509.X509V3CertificateGenerator;

/** Makes keys inside the Android keystore, and refuses those that a phone with no screen lock and no StrongBox would. */
@SuppressWarnings("deprecation") // apps still use the old key spec, and Android has only the old certificate generator
final class KeyMakers {
    private KeyMakers() {}

    private static KeyGenParameterSpec checked(AlgorithmParameterSpec given) throws InvalidAlgorithmParameterException {
        if (given instanceof KeyPairGeneratorSpec older) {
            KeyGenParameterSpec.Builder builder = new KeyGenParameterSpec.Builder(older.getKeystoreAlias(), 0);
            return (older.getKeySize() > 0 ? builder.setKeySize(older.getKeySize()) : builder).build();
        }
        if (!(given instanceof KeyGenParameterSpec spec)) {
            throw new InvalidAlgorithmParameterException(
                    "Cannot initialize without a " + KeyGenParameterSpec.class.getName() + " parameter");
        }
        if (spec.isUserAuthenticationRequired()) {
            throw new InvalidAlgorithmParameterException(new IllegalStateException(
                    "Secure lock screen must be enabled to create keys requiring user authentication"));
        }
        return spec;
    }

    private static void requireUsable(KeyGenParameterSpec spec) {
        if (spec == null) {
            throw new IllegalStateException("Not initialized");
        }
        if (spec.isStrongBoxBacked()) {
            throw new StrongBoxUnavailableException("Failed to generate key");
        }
    }

    static final class Secret extends KeyGeneratorSpi {
        private final String algorithm;
        private KeyGenParameterSpec spec;

        Secret(String algorithm) {
            this.algorithm = algorithm;
        }

        @Override
        protected void engineInit(AlgorithmParameterSpec given, SecureRandom random)
                throws InvalidAlgorithmParameterException {
            spec = checked(given);
        }

        @Override
        protected void engineInit(SecureRandom random) {
            throw new UnsupportedOperationException(
                    "Cannot initialize without a " + KeyGenParameterSpec.class.getName() + " parameter");
        }

        @Override
        protected void engineInit(int size, SecureRandom random) {
            engineInit(random);
        }

        @Override
        protected SecretKey engineGenerateKey() {
            requireUsable(spec);
            try {
                KeyGenerator generator = KeyGenerator.getInstance(algorithm, "SunJCE");
                if (spec.getKeySize() > 0) {
                    generator.init(spec.getKeySize());
                }
                SecretKey key = generator.generateKey();
                KeyEntries.put(spec.getKeystoreAlias(), key, null, spec.getPurposes());
                return key;
            } catch (GeneralSecurityException e) {
                throw new ProviderException("AndroidKeyStore cannot make this key", e);
            }
        }
    }

    static final class Pair extends KeyPairGeneratorSpi {
        private final String algorithm;
        private KeyGenParameterSpec spec;

        Pair(String algorithm) {
            this.algorithm = algorithm;
        }

        @Override
        public void initialize(AlgorithmParameterSpec given, SecureRandom random)
                throws InvalidAlgorithmParameterException {
            spec = checked(given);
        }

        @Override
        public void initialize(int size, SecureRandom random) {
            throw new IllegalArgumentException(
                    KeyGenParameterSpec.class.getName() + " required to initialize this KeyPairGenerator");
        }

        @Override
        public KeyPair generateKeyPair() {
            requireUsable(spec);
            boolean isRsa = algorithm.equals("RSA");
            try {
                KeyPairGenerator generator = KeyPairGenerator.getInstance(algorithm, isRsa ? "SunRsaSign" : "SunEC");
                if (spec.getAlgorithmParameterSpec() != null) {
                    generator.initialize(spec.getAlgorithmParameterSpec());
                } else {
                    generator.initialize(spec.getKeySize() > 0 ? spec.getKeySize() : isRsa ? 2048 : 256);
                }
                KeyPair pair = generator.generateKeyPair();
                Certificate[] chain = {certificate(pair, isRsa ? "SHA256withRSA" : "SHA256withECDSA")};
                KeyEntries.put(spec.getKeystoreAlias(), pair.getPrivate(), chain, spec.getPurposes());
                return pair;
            } catch (GeneralSecurityException e) {
                throw new ProviderException("AndroidKeyStore cannot make this key", e);
            }
        }

        private Certificate certificate(KeyPair pair, String signature) throws GeneralSecurityException {
            X509V3CertificateGenerator generator = new X509V3CertificateGenerator();
            generator.setSerialNumber(spec.getCertificateSerialNumber().max(BigInteger.ONE));
            generator.setSubjectDN(spec.getCertificateSubject());
            generator.setIssuerDN(spec.getCertificateSubject());
            generator.setNotBefore(spec.getCertificateNotBefore());
            generator.setNotAfter(spec.getCertificateNotAfter());
            generator.setPublicKey(pair.getPublic());
            generator.setSignatureAlgorithm(signature);
            byte[] encoded = generator.generate(pair.getPrivate()).getEncoded();
            return CertificateFactory.getInstance("X.509").generateCertificate(new ByteArrayInputStream(encoded));
        }
    }
}
