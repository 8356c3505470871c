package com.example.phone;

import android.app.AlarmManager;
import android.app.NotificationManager;
import android.app.PendingIntent;
import android.app.WallpaperManager;
import android.content.ClipboardManager;
import android.content.pm.LauncherApps;
import android.graphics.Bitmap;
import android.os.PowerManager;
import dalvik.system.DexClassLoader;
import java.lang.reflect.Field;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.regex.Pattern;

/** Crashes that this device causes, and beside each kind one that a phone would have too. */
final class Crashes {
    private static String title;

    static void callIntoShippedLibrary() {
        Natives.loadOnly();
        Natives.compute();
    }

    static void libraryNotShipped() {
        System.loadLibrary("forgotten");
    }

    static Object nullFromStub() {
        return Main.current
                .getSystemService(WallpaperManager.class)
                .getWallpaperColors(1)
                .getPrimaryColor();
    }

    static Object checkedNullFromStub() {
        return Main.current
                .getSystemService(WallpaperManager.class)
                .getWallpaperColors(1)
                .getClass();
    }

    static Object ownNullAfterNullFromStub() {
        Main.current.getSystemService(WallpaperManager.class).getWallpaperColors(1);
        return title.length();
    }

    static Object nullFromShadow() {
        return Main.current.getSystemService(NotificationManager.class).getNotificationPolicy().state;
    }

    static Object emptyClipboard() {
        return Main.current
                .getSystemService(ClipboardManager.class)
                .getPrimaryClip()
                .getItemCount();
    }

    static Object channelNeverMade() {
        return Main.current
                .getSystemService(NotificationManager.class)
                .getNotificationChannel("none")
                .getImportance();
    }

    static Object throwFromShadow() {
        return Main.current.getSystemService(LauncherApps.class).getAllPackageInstallerSessions();
    }

    static Object managerThatStumbles() {
        return Main.current.getSystemService(PowerManager.class).getThermalHeadroomThresholds();
    }

    static void nullGivenToManager() {
        Main.current.getSystemService(AlarmManager.class).cancel((PendingIntent) null);
    }

    static Object missingResource() {
        return Main.current.getString(0x7f7f0001);
    }

    static Object recycledBitmap() {
        Bitmap bitmap = Bitmap.createBitmap(1, 1, Bitmap.Config.ARGB_8888);
        bitmap.recycle();
        return bitmap.getPixel(0, 0);
    }

    static Object badFormat() {
        return String.format("%d", "text");
    }

    static void insideJava() throws Exception {
        Field field = Pattern.class.getDeclaredField("flags");
        field.setAccessible(true);
    }

    static Object codeLoadedAtRunTime() throws Exception {
        return new DexClassLoader("plugin.apk", null, null, Crashes.class.getClassLoader()).loadClass("Plugin");
    }

    static void shell() throws Exception {
        Runtime.getRuntime().exec("sh");
    }

    static void listen() throws Exception {
        new ServerSocket(0, 1, InetAddress.getLoopbackAddress()).close();
    }

    static void pageThatRanNoScript() {
        Web.open(() -> title.length());
    }
}
