package com.example.phases;

final class Changed {
    static String praise() {
        return "Praise 1";
    }

    static String details() {
        return "Details 1";
    }
}
