package com.example.windows;

abstract class Store {
    abstract void write();

    static Store of(String name) {
        return name.isEmpty() ? new OnDisk() : new InMemory();
    }

    static class OnDisk extends Store {
        @Override
        void write() {
            Effect.onDisk();
        }
    }

    static class InMemory extends Store {
        @Override
        void write() {
            Effect.inMemory();
        }
    }
}
