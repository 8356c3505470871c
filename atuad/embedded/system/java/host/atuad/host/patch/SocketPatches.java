package atuad.host.patch;

import android.net.Credentials;
import android.net.LocalServerSocket;
import android.net.LocalSocket;
import android.os.Process;
import atuad.host.core.LocalSockets;
import atuad.host.link.Replaces;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Collections;
import java.util.Map;
import java.util.WeakHashMap;

/** Puts {@link LocalSockets} behind the framework's socket classes, whose system calls do not exist here. */
final class SocketPatches {
    private static final Map<LocalServerSocket, LocalSockets.Listener> listeners =
            Collections.synchronizedMap(new WeakHashMap<>());
    private static final Map<LocalSocket, LocalSockets.Connection> connections =
            Collections.synchronizedMap(new WeakHashMap<>());

    @Replaces(LocalServerSocket.class)
    static void __constructor__(LocalServerSocket self, String name) throws IOException {
        listeners.put(self, LocalSockets.listen(name));
    }

    @Replaces(LocalServerSocket.class)
    static LocalSocket accept(LocalServerSocket self) throws IOException {
        LocalSocket socket = new LocalSocket();
        connections.put(socket, listeners.get(self).accept());
        return socket;
    }

    @Replaces(LocalServerSocket.class)
    static void close(LocalServerSocket self) {
        listeners.get(self).close();
    }

    @Replaces(LocalSocket.class)
    static InputStream getInputStream(LocalSocket self) throws IOException {
        return connection(self).input;
    }

    @Replaces(LocalSocket.class)
    static OutputStream getOutputStream(LocalSocket self) throws IOException {
        return connection(self).output;
    }

    @Replaces(LocalSocket.class)
    static void setSoTimeout(LocalSocket self, int millis) throws IOException {
        connection(self).timeoutMillis = millis;
    }

    /** Every peer is adbd, which runs as the shell user. */
    @Replaces(LocalSocket.class)
    static Credentials getPeerCredentials(LocalSocket self) {
        return new Credentials(1, Process.SHELL_UID, Process.SHELL_UID);
    }

    @Replaces(LocalSocket.class)
    static void close(LocalSocket self) {
        if (connections.containsKey(self)) {
            connections.get(self).close();
        }
    }

    /** Reached only by sockets that dial out, and there is no one to answer. */
    @Replaces(LocalSocket.class)
    static void implCreateIfNeeded(LocalSocket self) throws IOException {
        throw new IOException("Connection refused");
    }

    private static LocalSockets.Connection connection(LocalSocket socket) throws IOException {
        LocalSockets.Connection connection = connections.get(socket);
        if (connection == null) {
            throw new IOException("socket not created");
        }
        return connection;
    }
}
