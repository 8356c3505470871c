package com.example.start;

final class Greeting {
    static String text() {
        throw new IllegalStateException("this device is not certified");
    }
}
