package atuad.host.service;

import atuad.host.core.VirtualClock;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.net.spi.InetAddressResolver;
import java.security.Security;
import java.util.stream.Stream;
import org.robolectric.util.ReflectionHelpers;

/**
 * Looks up host names as an offline phone does. The failure takes a little virtual time, so an app that retries at once
 * makes a few tries in each action, and is at rest between them.
 */
public final class NoNetwork implements InetAddressResolver {
    private static final long FAILURE_MILLIS = 200;

    public static void install() {
        Security.setProperty("networkaddress.cache.negative.ttl", "0");
        ReflectionHelpers.setStaticField(InetAddress.class, "resolver", new NoNetwork());
    }

    @Override
    public Stream<InetAddress> lookupByName(String host, LookupPolicy policy) throws UnknownHostException {
        if (host.equalsIgnoreCase("localhost")) {
            return Stream.of(InetAddress.getLoopbackAddress());
        }
        try {
            VirtualClock.sleep(FAILURE_MILLIS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        throw new UnknownHostException("Unable to resolve host \"" + host + "\": No address associated with hostname");
    }

    @Override
    public String lookupByAddress(byte[] address) throws UnknownHostException {
        throw new UnknownHostException();
    }
}
