package com.example.start;

final class Greeting {
    static String text() {
        return "Hello";
    }
}
