package com.example.phone;

import android.animation.ValueAnimator;
import android.os.SystemClock;
import java.io.File;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.net.URL;
import java.util.concurrent.atomic.AtomicInteger;

/** Threads that never finish. */
final class Restless {
    private static final AtomicInteger ROUNDS = new AtomicInteger();

    static Object rounds() {
        return ROUNDS.getAndSet(0);
    }

    /** The name is in a domain that is reserved never to exist. */
    static void retry() {
        new Thread(() -> {
                    while (true) {
                        try {
                            new URL("https://server.invalid/").openStream();
                        } catch (IOException e) {
                            ROUNDS.incrementAndGet();
                        }
                    }
                })
                .start();
    }

    static void poll() {
        new Thread(() -> {
                    while (true) {
                        SystemClock.sleep(1);
                        ROUNDS.incrementAndGet();
                    }
                })
                .start();
    }

    static void spin() {
        new Thread(() -> {
                    while (true) {
                        ROUNDS.get();
                    }
                })
                .start();
    }

    /** Overwrites every hundredth byte of the device's translated classes, as a file manager might. */
    static void damageStore() throws IOException {
        File[] stores = new File(Main.current.getDataDir(), "../../dalvik-cache").listFiles();
        try (RandomAccessFile file = new RandomAccessFile(stores[0], "rw")) {
            for (long at = 100; at < file.length(); at += 100) {
                file.seek(at);
                file.write(0xff);
            }
        }
    }

    static void animate() {
        ValueAnimator animator = ValueAnimator.ofInt(0, 100).setDuration(400);
        animator.addUpdateListener(update -> Main.seen(update.getAnimatedValue()));
        animator.start();
    }
}
