package atuad.host.security;

import android.security.keystore.KeyProtection;
import atuad.host.core.VirtualClock;
import atuad.host.service.SystemRecords;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.OutputStream;
import java.io.Serializable;
import java.security.Key;
import java.security.KeyStore;
import java.security.KeyStoreException;
import java.security.KeyStoreSpi;
import java.security.PrivateKey;
import java.security.ProviderException;
import java.security.cert.Certificate;
import java.util.Collections;
import java.util.Date;
import java.util.Enumeration;
import java.util.Map;
import java.util.concurrent.ConcurrentSkipListMap;
import javax.crypto.SecretKey;

/** The app's entries in the Android keystore. The keys are ordinary Java keys, kept in a file. */
final class KeyEntries extends KeyStoreSpi {
    /** An entry has a key, certificates or both. */
    record Stored(Key key, Certificate[] chain, int purposes, long created) implements Serializable {}

    private static final String FILE = "keystore";
    private static ConcurrentSkipListMap<String, Stored> entries;

    @SuppressWarnings("unchecked")
    static synchronized Map<String, Stored> all() {
        if (entries == null) {
            byte[] bytes = SystemRecords.read(FILE);
            try {
                entries = bytes == null
                        ? new ConcurrentSkipListMap<>()
                        : (ConcurrentSkipListMap<String, Stored>)
                                new ObjectInputStream(new ByteArrayInputStream(bytes)).readObject();
            } catch (IOException | ClassNotFoundException e) {
                throw new ProviderException("AndroidKeyStore cannot be read", e);
            }
        }
        return entries;
    }

    static synchronized void put(String alias, Key key, Certificate[] chain, int purposes) {
        all().put(alias, new Stored(key, chain, purposes, VirtualClock.currentTimeMillis()));
        save();
    }

    private static synchronized void save() {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
            out.writeObject(entries);
        } catch (IOException e) {
            throw new ProviderException("AndroidKeyStore cannot be written", e);
        }
        SystemRecords.write(FILE, bytes.toByteArray());
    }

    private static Stored entry(String alias) {
        return all().getOrDefault(alias, new Stored(null, null, 0, 0));
    }

    @Override
    public Key engineGetKey(String alias, char[] password) {
        return entry(alias).key;
    }

    @Override
    public Certificate[] engineGetCertificateChain(String alias) {
        return entry(alias).chain == null ? null : entry(alias).chain.clone();
    }

    @Override
    public Certificate engineGetCertificate(String alias) {
        return entry(alias).chain == null ? null : entry(alias).chain[0];
    }

    @Override
    public Date engineGetCreationDate(String alias) {
        return engineContainsAlias(alias) ? new Date(entry(alias).created) : null;
    }

    @Override
    public KeyStore.Entry engineGetEntry(String alias, KeyStore.ProtectionParameter protection) {
        Stored stored = entry(alias);
        if (stored.key instanceof PrivateKey key) {
            return new KeyStore.PrivateKeyEntry(key, stored.chain);
        }
        if (stored.key instanceof SecretKey key) {
            return new KeyStore.SecretKeyEntry(key);
        }
        return stored.chain == null ? null : new KeyStore.TrustedCertificateEntry(stored.chain[0]);
    }

    @Override
    public void engineSetEntry(String alias, KeyStore.Entry entry, KeyStore.ProtectionParameter protection) {
        int purposes = protection instanceof KeyProtection rules ? rules.getPurposes() : 0;
        if (entry instanceof KeyStore.SecretKeyEntry secret) {
            put(alias, secret.getSecretKey(), null, purposes);
        } else if (entry instanceof KeyStore.PrivateKeyEntry pair) {
            put(alias, pair.getPrivateKey(), pair.getCertificateChain(), purposes);
        } else {
            engineSetCertificateEntry(alias, ((KeyStore.TrustedCertificateEntry) entry).getTrustedCertificate());
        }
    }

    @Override
    public void engineSetKeyEntry(String alias, Key key, char[] password, Certificate[] chain) {
        put(alias, key, chain, 0);
    }

    @Override
    public void engineSetKeyEntry(String alias, byte[] key, Certificate[] chain) throws KeyStoreException {
        throw new KeyStoreException("Operation not supported because key encoding is unknown");
    }

    @Override
    public void engineSetCertificateEntry(String alias, Certificate certificate) {
        put(alias, null, new Certificate[] {certificate}, 0);
    }

    @Override
    public void engineDeleteEntry(String alias) {
        all().remove(alias);
        save();
    }

    @Override
    public Enumeration<String> engineAliases() {
        return Collections.enumeration(all().keySet());
    }

    @Override
    public boolean engineContainsAlias(String alias) {
        return all().containsKey(alias);
    }

    @Override
    public int engineSize() {
        return all().size();
    }

    @Override
    public boolean engineIsKeyEntry(String alias) {
        return entry(alias).key != null;
    }

    @Override
    public boolean engineIsCertificateEntry(String alias) {
        return engineContainsAlias(alias) && !engineIsKeyEntry(alias);
    }

    @Override
    public String engineGetCertificateAlias(Certificate certificate) {
        return all().keySet().stream()
                .filter(alias -> certificate.equals(engineGetCertificate(alias)))
                .findFirst()
                .orElse(null);
    }

    @Override
    public void engineStore(OutputStream stream, char[] password) {
        throw new UnsupportedOperationException("Can not serialize AndroidKeyStore to OutputStream");
    }

    @Override
    public void engineLoad(InputStream stream, char[] password) {
        if (stream != null) {
            throw new IllegalArgumentException("InputStream not supported");
        }
    }
}
