package com.example.phases;

final class Changed {
    static String praise() {
        return "Praise 2";
    }

    static String details() {
        return "Details 2";
    }
}
