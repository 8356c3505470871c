package com.example.pantry;

/** The names that items are given. */
final class Names {
    private Names() {}

    static String ofNewItem(String typed) {
        return typed;
    }

    static String ofCopy(String name) {
        return name + " 2";
    }
}
