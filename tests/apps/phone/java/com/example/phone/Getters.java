package com.example.phone;

import android.content.ComponentName;
import android.content.Context;
import android.content.Intent;
import android.os.Environment;
import android.os.Process;
import android.os.UserHandle;
import java.io.File;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.nio.file.Files;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Asks every system service, and the package manager, each question in sdk.txt that it has arguments for. */
final class Getters {
    private static final Map<Class<?>, Object> ARGUMENTS = new HashMap<>();

    static void walk() throws Exception {
        Context context = Main.current;
        Set<String> sdk = new HashSet<>(
                Files.readAllLines(new File(Environment.getExternalStorageDirectory(), "sdk.txt").toPath()));
        ARGUMENTS.put(int.class, 0);
        ARGUMENTS.put(long.class, 0L);
        ARGUMENTS.put(boolean.class, false);
        ARGUMENTS.put(String.class, context.getPackageName());
        ARGUMENTS.put(Context.class, context);
        ARGUMENTS.put(ComponentName.class, new ComponentName(context, Main.class));
        ARGUMENTS.put(Intent.class, new Intent(context, Main.class));
        ARGUMENTS.put(UserHandle.class, Process.myUserHandle());
        ask(context.getPackageManager(), sdk);
        ask(context.getPackageManager().getPackageInstaller(), sdk);
        for (Field field : Context.class.getFields()) {
            if (field.getName().endsWith("_SERVICE")
                    && field.getType() == String.class
                    && sdk.contains(field.getName())) {
                try {
                    Object manager = context.getSystemService((String) field.get(null));
                    Main.seen((manager == null ? "missing " : "present ") + field.getName());
                    if (manager != null) {
                        ask(manager, sdk);
                    }
                } catch (RuntimeException | LinkageError e) {
                    Main.seen("threw " + field.getName() + " " + e);
                }
            }
        }
    }

    private static void ask(Object manager, Set<String> sdk) throws Exception {
        for (Class<?> type = manager.getClass(); type != Object.class; type = type.getSuperclass()) {
            for (Method method : type.getDeclaredMethods()) {
                StringBuilder name = new StringBuilder(type.getName() + "." + method.getName());
                Object[] arguments = new Object[method.getParameterCount()];
                boolean isPossible = true;
                for (int i = 0; i < arguments.length; i++) {
                    arguments[i] = ARGUMENTS.get(method.getParameterTypes()[i]);
                    isPossible &= arguments[i] != null;
                    name.append(",").append(method.getParameterTypes()[i].getSimpleName());
                }
                if (isPossible && sdk.contains(name.toString())) {
                    Main.seen(outcome(manager, method, arguments).replace("NAME", name));
                }
            }
        }
    }

    private static String outcome(Object manager, Method method, Object[] arguments) throws Exception {
        try {
            Class<?> type = method.getReturnType();
            boolean isMany = type.isArray() || Collection.class.isAssignableFrom(type) || type == Map.class;
            boolean isNull = method.invoke(manager, arguments) == null && type != void.class;
            return !isNull ? "answered NAME" : isMany ? "null NAME" : "nothing NAME";
        } catch (InvocationTargetException e) {
            Class<?> limits = ClassLoader.getSystemClassLoader().loadClass("atuad.host.limit.DeviceLimits");
            Optional<?> cause =
                    (Optional<?>) limits.getMethod("causeOf", Throwable.class).invoke(null, e.getCause());
            return (cause.isPresent() ? "limit NAME " : "threw NAME ") + e.getCause();
        }
    }
}
