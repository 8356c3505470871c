package atuad.host.core;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.LinkedBlockingQueue;

/** The app's listening sockets in the abstract namespace, carried over the channel to adb. */
public final class LocalSockets {
    private static final Map<String, Listener> listeners = new ConcurrentHashMap<>();
    private static final Map<Integer, Connection> connections = new ConcurrentHashMap<>();

    public static Listener listen(String name) throws IOException {
        Listener listener = new Listener(name);
        if (listeners.putIfAbsent(name, listener) != null) {
            throw new IOException("Address already in use");
        }
        Channel.send(Channel.json("type", "listening", "name", name, "open", true));
        return listener;
    }

    /** The device opened a connection. This and the next two run on the channel's thread. */
    public static void opened(int id, String name) {
        Connection connection = new Connection(id);
        connections.put(id, connection);
        Listener listener = listeners.get(name);
        if (listener == null) {
            connection.close();
        } else {
            listener.backlog.add(connection);
        }
    }

    public static void received(int id, byte[] data) {
        Connection connection = connections.get(id);
        if (connection != null) {
            connection.deliver(data);
        }
    }

    public static void closed(int id) {
        Connection connection = connections.remove(id);
        if (connection != null) {
            connection.end();
        }
    }

    public static final class Listener {
        private static final Connection CLOSED = new Connection(0);
        private final BlockingQueue<Connection> backlog = new LinkedBlockingQueue<>();
        private final String name;

        private Listener(String name) {
            this.name = name;
        }

        public Connection accept() throws IOException {
            try {
                Connection connection = backlog.take();
                if (connection != CLOSED) {
                    return connection;
                }
                backlog.add(CLOSED);
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
            }
            throw new IOException("socket closed");
        }

        public void close() {
            if (listeners.remove(name, this)) {
                backlog.add(CLOSED);
                Channel.send(Channel.json("type", "listening", "name", name, "open", false));
            }
        }
    }

    public static final class Connection {
        private final int id;
        private final ArrayDeque<Byte> unread = new ArrayDeque<>();
        private boolean ended;
        public volatile int timeoutMillis;

        public final InputStream input = new InputStream() {
            @Override
            public int read() throws IOException {
                byte[] one = new byte[1];
                return take(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
            }

            @Override
            public int read(byte[] into, int offset, int length) throws IOException {
                return length == 0 ? 0 : take(into, offset, length);
            }

            @Override
            public int available() {
                synchronized (Connection.this) {
                    return unread.size();
                }
            }

            @Override
            public void close() {
                Connection.this.close();
            }
        };

        public final OutputStream output = new OutputStream() {
            @Override
            public void write(int value) throws IOException {
                write(new byte[] {(byte) value});
            }

            @Override
            public void write(byte[] data, int offset, int length) throws IOException {
                if (!connections.containsKey(id)) {
                    throw new IOException("Broken pipe");
                }
                byte[] body = Arrays.copyOfRange(data, offset, offset + length);
                Channel.send(Channel.json("type", "data", "socket", id), body);
            }

            @Override
            public void close() {
                Connection.this.close();
            }
        };

        private Connection(int id) {
            this.id = id;
        }

        public void close() {
            if (connections.remove(id) != null) {
                end();
                Channel.send(Channel.json("type", "closed", "socket", id));
            }
        }

        private synchronized void deliver(byte[] data) {
            for (byte value : data) {
                unread.add(value);
            }
            notifyAll();
        }

        private synchronized void end() {
            ended = true;
            notifyAll();
        }

        private synchronized int take(byte[] into, int offset, int length) throws IOException {
            try {
                if (unread.isEmpty() && !ended) {
                    wait(timeoutMillis);
                }
                while (unread.isEmpty() && !ended && timeoutMillis == 0) {
                    wait();
                }
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
                throw new IOException("Interrupted system call");
            }
            if (unread.isEmpty() && !ended) {
                throw new IOException("Try again");
            }
            int count = Math.min(length, unread.size());
            for (int i = 0; i < count; i++) {
                into[offset + i] = unread.remove();
            }
            return count == 0 ? -1 : count;
        }
    }
}
