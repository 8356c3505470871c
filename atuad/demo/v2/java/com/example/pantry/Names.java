package com.example.pantry;

/** The names that items are given. */
final class Names {
    private Names() {}

    static String ofNewItem(String typed) {
        // Planted change behind the form: spaces typed twice are dropped.
        return typed.replaceAll(" +", " ");
    }

    static String ofCopy(String name) {
        int space = name.lastIndexOf(' ');
        if (space < 0) {
            return name + " 2";
        }
        // Planted crash: "Coffee 2" now gives "Coffee 3", but a last word need not be a number.
        int number = Integer.parseInt(name.substring(space + 1));
        return name.substring(0, space + 1) + (number + 1);
    }
}
