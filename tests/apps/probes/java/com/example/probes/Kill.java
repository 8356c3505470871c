package com.example.probes;

import android.os.Process;
import java.util.function.Supplier;

public class Kill implements Supplier<Object> {
    @Override
    public Object get() {
        Process.killProcess(Process.myPid());
        return null;
    }
}
