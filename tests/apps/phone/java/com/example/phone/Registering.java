package com.example.phone;

import android.accounts.Account;
import android.accounts.AccountManager;
import android.app.NotificationChannel;
import android.app.NotificationManager;
import android.appwidget.AppWidgetManager;
import android.content.ClipData;
import android.content.ClipboardManager;
import android.content.ComponentName;
import android.content.Context;
import android.content.Intent;
import android.content.RestrictionsManager;
import android.content.pm.PackageInfo;
import android.content.pm.PackageManager;
import android.content.pm.ShortcutInfo;
import android.content.pm.ShortcutManager;
import android.graphics.Bitmap;
import android.graphics.drawable.Icon;
import android.provider.MediaStore;
import java.util.Collections;

/** What an app tells the system once. */
final class Registering {
    static void register() {
        Context context = Main.current;
        context.getSystemService(NotificationManager.class)
                .createNotificationChannel(new NotificationChannel("news", "News", NotificationManager.IMPORTANCE_LOW));
        Account account = new Account("ada", "com.example");
        AccountManager.get(context).addAccountExplicitly(account, "password", null);
        AccountManager.get(context).setUserData(account, "plan", "free");
        ShortcutInfo shortcut = new ShortcutInfo.Builder(context, "new")
                .setShortLabel("New note")
                .setIcon(Icon.createWithBitmap(Bitmap.createBitmap(8, 8, Bitmap.Config.ARGB_8888)))
                .setIntent(new Intent(Intent.ACTION_VIEW))
                .build();
        context.getSystemService(ShortcutManager.class).setDynamicShortcuts(Collections.singletonList(shortcut));
    }

    static void list() {
        Context context = Main.current.getApplicationContext();
        context.getSystemService(NotificationManager.class)
                .getNotificationChannels()
                .forEach(each -> Main.seen(each.getName()));
        for (Account account : AccountManager.get(context).getAccounts()) {
            Main.seen(account.name + " " + AccountManager.get(context).getUserData(account, "plan"));
        }
        context.getSystemService(ShortcutManager.class)
                .getDynamicShortcuts()
                .forEach(each -> Main.seen(each.getShortLabel()));
    }

    static Object copyAndPaste() {
        Main.current.getSystemService(ClipboardManager.class).setPrimaryClip(ClipData.newPlainText("", "copied"));
        return Main.current
                .getApplication()
                .getSystemService(ClipboardManager.class)
                .getPrimaryClip()
                .getItemAt(0)
                .getText();
    }

    static Object mediaVersion() {
        return MediaStore.getVersion(Main.current);
    }

    static Object restrictions() {
        return Main.current
                .getSystemService(RestrictionsManager.class)
                .getApplicationRestrictions()
                .size();
    }

    static Object ownPackage() throws Exception {
        int flags = PackageManager.GET_SIGNATURES | PackageManager.GET_SIGNING_CERTIFICATES;
        PackageInfo info = Main.current.getPackageManager().getPackageInfo(Main.current.getPackageName(), flags);
        boolean isSame = info.signatures[0].equals(info.signingInfo.getApkContentsSigners()[0]);
        long age = System.currentTimeMillis() - info.firstInstallTime;
        return info.signatures.length + " " + isSame + " " + (age >= 0 && age < 86_400_000);
    }

    static Object installedApps() {
        PackageManager packages = Main.current.getPackageManager();
        return packages.getInstalledApplications(0).stream()
                .allMatch(each -> each.sourceDir != null && each.dataDir != null && each.loadIcon(packages) != null);
    }

    static Object widgets() {
        return AppWidgetManager.getInstance(Main.current)
                .getAppWidgetIds(new ComponentName(Main.current, Main.class))
                .length;
    }
}
