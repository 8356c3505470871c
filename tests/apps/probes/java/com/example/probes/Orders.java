package com.example.probes;

import java.util.function.Supplier;

/** Ordinary compiled code that keeps its own record of the lines and methods that ran. */
public class Orders implements Supplier<Object> {
    private final StringBuilder record = new StringBuilder();

    @Override
    public Object get() {
        for (int count : new int[] {1, 20, -1}) {
            try {
                here(); price(count);
            } catch (IllegalArgumentException error) {
                here();
            } catch (IllegalStateException error) {
                here(); refund();
            } finally {
                here();
            }
        }
        return record;
    }

    private synchronized int price(int count) {
        here(); check(count);
        switch (count) {
            case 1:
                here(); return 5;
            case 2:
                here(); return 9;
            default:
                here();
        }
        if (count > 100) {
            here(); refund();
        }
        here(); return 4 * count;
    }

    private void check(int count) {
        if (count < 0) {
            here(); fail();
            here();
        }
    }

    private void fail() {
        here(); throw new IllegalArgumentException();
    }

    private void refund() {
        here();
    }

    private void here() {
        StackTraceElement caller = new Throwable().getStackTrace()[1];
        record.append(caller.getMethodName()).append(':').append(caller.getLineNumber()).append(' ');
    }
}
