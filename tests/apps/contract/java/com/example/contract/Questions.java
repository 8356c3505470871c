package com.example.contract;

import android.app.Activity;
import android.app.PendingIntent;
import android.content.Intent;
import android.content.res.Configuration;
import android.content.res.Resources;
import android.graphics.Bitmap;
import android.graphics.BitmapFactory;
import android.net.Uri;
import android.os.FileObserver;
import android.util.Base64;
import android.util.Xml;
import java.io.ByteArrayInputStream;
import org.xml.sax.helpers.DefaultHandler;

/** Calls whose answer depends on the system. Each gives that answer, or the exception's name. */
final class Questions {
    private static final String RED_GIF = "R0lGODdhAwACAIAAAP8AAAAAACwAAAAAAwACAAACAoRfADs=";

    static String answer(Activity activity, String question) {
        try {
            switch (question) {
                case "gif":
                    byte[] file = Base64.decode(RED_GIF, Base64.DEFAULT);
                    Bitmap image = BitmapFactory.decodeStream(new ByteArrayInputStream(file));
                    return image.getWidth() + " " + Integer.toHexString(image.getPixel(2, 1));
                case "icon":
                    int width = activity.getPackageManager().getApplicationIcon(activity.getPackageName())
                            .getIntrinsicWidth();
                    return width > 0 ? "allowed" : "empty";
                case "sax":
                    StringBuilder names = new StringBuilder();
                    Xml.parse("<a><b/></a>", new DefaultHandler() {
                        @Override
                        public void endElement(String space, String name, String qualified) {
                            names.append(name);
                        }
                    });
                    return names.toString();
                case "legacy-library":
                    return Class.forName("org.apache.http.impl.client.DefaultHttpClient").newInstance()
                            .getClass().getSimpleName();
                case "runtime":
                    return System.getProperty("java.vm.version");
                case "file-observer":
                    new FileObserver(activity.getFilesDir()) {
                        @Override
                        public void onEvent(int event, String path) {}
                    }.startWatching();
                    return "allowed";
                case "uri-grants":
                    return activity.getContentResolver().getPersistedUriPermissions().toString();
                case "copied-theme":
                    Configuration other = new Configuration();
                    other.fontScale = 2;
                    Resources.Theme original = activity.getResources().newTheme();
                    Resources.Theme copy = activity.createConfigurationContext(other).getResources().newTheme();
                    original.applyStyle(R.style.Marked, true);
                    copy.setTo(original);
                    return copy.obtainStyledAttributes(new int[] {R.attr.mark}).getString(0);
                case "flagless-pending-intent":
                    PendingIntent.getBroadcast(activity, 0, new Intent(activity, Orders.class), 0);
                    return "allowed";
                case "file-uri":
                    activity.sendBroadcast(new Intent(Intent.ACTION_VIEW, Uri.parse("file:///sdcard/a")));
                    return "allowed";
                case "index-zero":
                    return String.format("%0$s", "allowed");
                case "typed-array":
                    return ((String[]) java.util.Arrays.asList("allowed").toArray())[0];
                default:
                    throw new AssertionError(question);
            }
        } catch (Exception e) {
            return e.getClass().getSimpleName();
        }
    }
}
