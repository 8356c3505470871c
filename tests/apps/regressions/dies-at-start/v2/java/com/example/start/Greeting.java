package com.example.start;

final class Greeting {
    static String text() {
        throw new SecurityException("integrity check failed");
    }
}
