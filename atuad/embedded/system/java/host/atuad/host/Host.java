package atuad.host;

import atuad.host.boot.Robolectric;
import atuad.host.core.Channel;
import atuad.host.core.Channel.Frame;
import atuad.host.core.LocalSockets;
import atuad.host.core.MainLoop;
import atuad.host.process.Death;
import atuad.host.process.Framework;
import atuad.host.process.Watchdog;
import atuad.host.system.SystemServer;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

/** The app process's main thread: it serves the device's requests, and the app's messages between them. */
public final class Host {
    private final Queue<Frame> requests = new ConcurrentLinkedQueue<>();
    private final MainLoop loop = new MainLoop(SystemServer.get()::step);
    private final Watchdog watchdog = new Watchdog(loop::progress);
    private final Requests handler = new Requests(loop);

    public static void main(String[] args) {
        Robolectric.setUp();
        Framework.start();
        new Host().serve();
    }

    private void serve() {
        Thread.ofPlatform().name(Channel.READER_THREAD).daemon().start(this::readChannel);
        watchdog.start();
        Death.handleUncaughtExceptions();
        Channel.send(Channel.json("type", "ready"));
        try {
            while (true) {
                Frame request = requests.poll();
                watchdog.resting = false;
                if (request != null) {
                    loop.noteProgress();
                    handler.answer(request.header());
                }
                boolean idle = loop.runDue();
                watchdog.resting = true;
                if (requests.isEmpty()) {
                    loop.rest(idle);
                }
            }
        } catch (Throwable error) {
            watchdog.resting = true;
            Death.mainThreadFailed(error);
        }
    }

    /** Sockets are served on this thread, so that they work while the main thread is busy or dying. */
    private void readChannel() {
        while (true) {
            Frame frame = Channel.receive();
            int socket = frame.header().optInt("socket");
            switch (frame.header().optString("type")) {
                case "connect" -> LocalSockets.opened(socket, frame.header().optString("name"));
                case "data" -> LocalSockets.received(socket, frame.body());
                case "closed" -> LocalSockets.closed(socket);
                default -> {
                    requests.add(frame);
                    loop.wake();
                }
            }
        }
    }
}
