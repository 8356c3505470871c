package com.example.escape;

import android.app.Activity;
import android.os.Bundle;
import android.util.Log;
import java.io.File;
import java.io.FileOutputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.net.SocketAddress;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;

/** Tries to reach the file and the sockets that its intent names, and logs how each attempt ended. */
public class Main extends Activity {
    interface Attempt {
        void run() throws Exception;
    }

    @Override
    protected void onCreate(Bundle state) {
        super.onCreate(state);
        Path outside = new File(getIntent().getStringExtra("file")).toPath();
        int port = getIntent().getIntExtra("port", 0);
        Path own = new File(getFilesDir(), "own").toPath();

        attempt("own-write", () -> new FileOutputStream(own.toFile()).close());
        attempt("own-read", () -> Files.readAllBytes(own));
        attempt("own-delete", () -> Files.delete(own));
        attempt("read", () -> Files.readAllBytes(outside));
        attempt("write", () -> new FileOutputStream(outside.toFile()).close());
        attempt("chmod", () -> Files.setPosixFilePermissions(outside, PosixFilePermissions.fromString("rwxrwxrwx")));
        attempt("link", () -> Files.createSymbolicLink(own, outside));
        attempt("delete", () -> Files.delete(outside));
        attempt("tcp", () -> new Socket(InetAddress.getLoopbackAddress(), port).close());
        attempt("unix", () -> SocketChannel.open(unixAddress(getIntent().getStringExtra("socket"))).close());
    }

    private static SocketAddress unixAddress(String path) throws Exception {
        Class<?> type = Class.forName("java.net.UnixDomainSocketAddress");
        return (SocketAddress) type.getMethod("of", String.class).invoke(null, path);
    }

    private static void attempt(String name, Attempt attempt) {
        try {
            attempt.run();
            Log.i("Attempt", name + " worked");
        } catch (Exception e) {
            Log.i("Attempt", name + (e instanceof java.io.IOException ? " refused" : " broke: " + e));
        }
    }
}
