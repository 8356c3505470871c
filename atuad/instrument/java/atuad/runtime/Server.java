package atuad.runtime;

import android.app.Application;
import android.net.LocalServerSocket;
import android.net.LocalSocket;
import android.os.Build.VERSION;
import android.os.Process;
import java.io.BufferedReader;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Listens on this process's abstract socket, and answers the newest host that connected through adb. */
final class Server {
    private static final int PROTOCOL = 1;
    private static final int ROOT_UID = 0;
    private static final int SHELL_UID = 2000;
    private static final int BIND_ATTEMPTS = 25;
    private static final long BIND_PAUSE_MILLIS = 200;
    private static final Pattern SYNC = Pattern.compile("sync (\\S+) ([0-9]{1,9})");
    private static final Pattern INTEGER = Pattern.compile("0|-?[1-9][0-9]*");

    private final Reporter reporter;
    private final Screen screen;

    Server(Reporter reporter, Screen screen) {
        this.reporter = reporter;
        this.screen = screen;
    }

    void start() {
        Background.start("server", this::acceptForever);
    }

    private void acceptForever() throws IOException, InterruptedException {
        String process = processName();
        LocalServerSocket listener = listen("atuad." + process);
        String hello =
                "{\"type\":\"hello\",\"protocol\":" + PROTOCOL + ",\"pid\":" + Process.myPid()
                        + ",\"process\":" + Json.quote(process)
                        + ",\"build\":" + Json.quote(Build.id()) + "}";
        while (true) {
            LocalSocket socket = listener.accept();
            Background.start("host", () -> serve(socket, hello));
        }
    }

    /** The process that this one replaces may hold the name for a moment longer. */
    private static LocalServerSocket listen(String name) throws IOException, InterruptedException {
        for (int attempt = 1; ; attempt++) {
            try {
                return new LocalServerSocket(name);
            } catch (IOException taken) {
                if (attempt == BIND_ATTEMPTS) {
                    throw taken;
                }
                Thread.sleep(BIND_PAUSE_MILLIS);
            }
        }
    }

    private void serve(LocalSocket connection, String hello) throws IOException, InterruptedException {
        try (LocalSocket socket = connection) {
            // An abstract socket has no file permissions, so any app on the device can reach it.
            int uid = socket.getPeerCredentials().getUid();
            if (uid != SHELL_UID && uid != ROOT_UID) {
                return;
            }
            OutputStream out = socket.getOutputStream();
            reporter.connect(out, hello);
            try {
                obey(reader(socket.getInputStream()), out);
            } finally {
                reporter.disconnect(out);
            }
        }
    }

    /** Other lines are skipped, so that a newer host can try commands that this runtime lacks. */
    private void obey(BufferedReader in, OutputStream out) throws IOException, InterruptedException {
        for (String line = in.readLine(); line != null; line = in.readLine()) {
            Matcher sync = SYNC.matcher(line.trim());
            if (sync.matches()) {
                sync(out, sync.group(1), Long.parseLong(sync.group(2)));
            }
        }
    }

    private void sync(OutputStream out, String tag, long timeoutMillis) throws InterruptedException {
        String state = screen.describeWhenIdle(timeoutMillis);
        reporter.watchCrashes();
        String echo = INTEGER.matcher(tag).matches() ? tag : Json.quote(tag);
        reporter.answer(out, "\"type\":\"sync\",\"tag\":" + echo + "," + state);
    }

    private static String processName() throws IOException {
        if (VERSION.SDK_INT >= 28) {
            return Application.getProcessName();
        }
        try (BufferedReader commandLine = reader(new FileInputStream("/proc/self/cmdline"))) {
            return commandLine.readLine().split("\0")[0];
        }
    }

    private static BufferedReader reader(InputStream stream) {
        return new BufferedReader(new InputStreamReader(stream, StandardCharsets.UTF_8));
    }
}
