package atuad.host.service;

import android.accounts.Account;
import android.accounts.AccountManager;
import android.app.NotificationChannel;
import android.app.NotificationChannelGroup;
import android.app.NotificationManager;
import android.content.Context;
import android.content.UriPermission;
import android.content.pm.ShortcutInfo;
import android.content.pm.ShortcutManager;
import android.os.Bundle;
import android.os.Parcel;
import android.os.Parcelable;
import atuad.host.core.Hidden;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.robolectric.shadow.api.Shadow;
import org.robolectric.shadows.ShadowAccountManager;

/**
 * What an app registers with the system once, and expects to find in its next process: notification channels, accounts,
 * shortcuts and grants of documents. Robolectric holds them in memory, so they are stored after each request.
 */
public final class Registrations {
    public static final String GRANTS = "uri_grants";

    private static final List<String> SERVICES =
            List.of(Context.NOTIFICATION_SERVICE, Context.ACCOUNT_SERVICE, Context.SHORTCUT_SERVICE, GRANTS);
    private static final Hidden<Map<Account, Map<String, String>>> USER_DATA =
            new Hidden<>(ShadowAccountManager.class, "userData");
    private static final Hidden<Map<Account, Map<String, String>>> TOKENS =
            new Hidden<>(ShadowAccountManager.class, "authTokens");

    private static final Map<String, Object> managers = new ConcurrentHashMap<>();
    private static final Map<String, byte[]> stored = new HashMap<>();

    private Registrations() {}

    /** The one manager of this name that all contexts share. When it is new, it gets back what was stored. */
    public static Object adopt(String service, Object manager) {
        if (manager == null || !SERVICES.contains(service)) {
            return manager;
        }
        synchronized (stored) {
            if (managers.putIfAbsent(service, manager) == null) {
                byte[] bytes = SystemRecords.read(service);
                if (bytes != null) {
                    Parcel parcel = Parcel.obtain();
                    parcel.unmarshall(bytes, 0, bytes.length);
                    parcel.setDataPosition(0);
                    parcel.readParcelableList(new ArrayList<>(), Context.class.getClassLoader(), Parcelable.class)
                            .forEach(item -> restore(manager, item));
                }
            }
        }
        return managers.get(service);
    }

    public static void store() {
        synchronized (stored) {
            managers.forEach((service, manager) -> {
                byte[] bytes = marshall(manager);
                if (bytes != null && !Arrays.equals(bytes, stored.put(service, bytes))) {
                    SystemRecords.write(service, bytes);
                }
            });
        }
    }

    /** Null when it cannot be stored now, as when another thread is changing it. That is no fault of the app's. */
    private static byte[] marshall(Object manager) {
        Parcel parcel = Parcel.obtain();
        try {
            parcel.writeParcelableList(list(manager), 0);
            return parcel.marshall();
        } catch (RuntimeException e) {
            return null;
        } finally {
            parcel.recycle();
        }
    }

    private static List<Parcelable> list(Object manager) {
        List<Parcelable> items = new ArrayList<>();
        if (manager instanceof NotificationManager notifications) {
            items.addAll(notifications.getNotificationChannelGroups());
            items.addAll(notifications.getNotificationChannels());
        } else if (manager instanceof ShortcutManager shortcuts) {
            shortcuts
                    .getDynamicShortcuts()
                    .forEach(shortcut -> items.add(shortcut.clone(ShortcutInfo.CLONE_REMOVE_FOR_CREATOR)));
        } else if (manager instanceof AccountManager accounts) {
            for (Account account : accounts.getAccounts()) {
                Bundle item = new Bundle();
                item.putStringArray(
                        "account", new String[] {account.name, account.type, accounts.getPassword(account)});
                item.putBundle(
                        "data", bundle(USER_DATA.get(Shadow.extract(accounts)).get(account)));
                item.putBundle(
                        "tokens", bundle(TOKENS.get(Shadow.extract(accounts)).get(account)));
                items.add(item);
            }
        } else {
            items.addAll(((UriGrants) manager).held.values());
        }
        return items;
    }

    private static void restore(Object manager, Parcelable item) {
        if (item instanceof NotificationChannelGroup group) {
            ((NotificationManager) manager).createNotificationChannelGroup(group);
        } else if (item instanceof NotificationChannel channel) {
            ((NotificationManager) manager).createNotificationChannel(channel);
        } else if (item instanceof ShortcutInfo shortcut) {
            ((ShortcutManager) manager).addDynamicShortcuts(List.of(shortcut));
        } else if (item instanceof UriPermission grant) {
            ((UriGrants) manager).held.put(grant.getUri(), grant);
        } else if (item instanceof Bundle stored && manager instanceof AccountManager accounts) {
            String[] parts = stored.getStringArray("account");
            Account account = new Account(parts[0], parts[1]);
            accounts.addAccountExplicitly(account, parts[2], stored.getBundle("data"));
            Bundle tokens = stored.getBundle("tokens");
            tokens.keySet().forEach(type -> accounts.setAuthToken(account, type, tokens.getString(type)));
        }
    }

    private static Bundle bundle(Map<String, String> values) {
        Bundle bundle = new Bundle();
        if (values != null) {
            values.forEach(bundle::putString);
        }
        return bundle;
    }
}
