package com.example.probes;

import java.util.function.Supplier;

public class Exit implements Supplier<Object> {
    @Override
    public Object get() {
        System.exit(0);
        return null;
    }
}
