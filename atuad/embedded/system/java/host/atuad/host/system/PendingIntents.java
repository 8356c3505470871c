package atuad.host.system;

import android.app.ActivityManager;
import android.app.PendingIntent;
import android.app.ResultInfo;
import android.content.IIntentReceiver;
import android.content.IIntentSender;
import android.content.Intent;
import android.os.Bundle;
import android.os.IBinder;
import android.os.Process;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** The app's pending intents. They last as long as its process. */
final class PendingIntents {
    private static final int LOOKUP_FLAGS =
            PendingIntent.FLAG_NO_CREATE | PendingIntent.FLAG_CANCEL_CURRENT | PendingIntent.FLAG_UPDATE_CURRENT;

    private record Key(
            int kind,
            ActivityRecord activity,
            String who,
            int requestCode,
            Intent.FilterComparison intent,
            int flags) {}

    private final ActivityStack stack;
    private final Services services;
    private final Broadcasts broadcasts;
    private final Packages packages;
    private final Map<Key, Sender> senders = new ConcurrentHashMap<>();

    PendingIntents(ActivityStack stack, Services services, Broadcasts broadcasts, Packages packages) {
        this.stack = stack;
        this.services = services;
        this.broadcasts = broadcasts;
        this.packages = packages;
    }

    Sender get(int kind, ActivityRecord activity, String who, int requestCode, Intent[] given, int flags) {
        List<Intent> intents = given == null
                ? List.of(new Intent())
                : Arrays.stream(given).map(Parcels::copy).toList();
        Key key = new Key(
                kind,
                activity,
                who,
                requestCode,
                new Intent.FilterComparison(intents.getLast()),
                flags & ~LOOKUP_FLAGS);
        if ((flags & PendingIntent.FLAG_CANCEL_CURRENT) != 0) {
            senders.remove(key);
        }
        Sender sender = (flags & PendingIntent.FLAG_NO_CREATE) != 0
                ? senders.get(key)
                : senders.computeIfAbsent(key, unused -> new Sender(key, intents));
        if (sender != null && (flags & PendingIntent.FLAG_UPDATE_CURRENT) != 0) {
            sender.intents = intents;
        }
        return sender;
    }

    final class Sender extends IIntentSender.Stub {
        private final Key key;
        private volatile List<Intent> intents;

        private Sender(Key key, List<Intent> intents) {
            this.key = key;
            this.intents = intents;
        }

        void cancel() {
            senders.remove(key, this);
        }

        ActivityManager.PendingIntentInfo describe() {
            return new ActivityManager.PendingIntentInfo(
                    packages.packageName(), Process.myUid(), isImmutable(), key.kind);
        }

        @Override
        public void send(
                int code,
                Intent fillIn,
                String type,
                IBinder allowList,
                IIntentReceiver finished,
                String permission,
                Bundle options) {
            send(code, fillIn, finished);
        }

        int send(int code, Intent fillIn, IIntentReceiver finished) {
            if (key.kind == ActivityManager.INTENT_SENDER_ACTIVITY) {
                return send(fillIn, null, null, -1);
            }
            Intent intent = use(fillIn);
            if (intent == null) {
                return ActivityManager.START_CANCELED;
            }
            switch (key.kind) {
                case ActivityManager.INTENT_SENDER_BROADCAST -> broadcasts.send(
                        intent, finished != null, false, finished, new Broadcasts.Result(code, null, null));
                case ActivityManager.INTENT_SENDER_ACTIVITY_RESULT -> {
                    synchronized (stack) {
                        key.activity.results.add(new ResultInfo(key.who, key.requestCode, code, intent));
                    }
                    SystemServer.requestStep();
                }
                default -> services.start(intent);
            }
            return ActivityManager.START_SUCCESS;
        }

        /** Sends it on behalf of an activity that may want a result. */
        int send(Intent fillIn, IBinder from, String who, int requestCode) {
            if (key.kind != ActivityManager.INTENT_SENDER_ACTIVITY) {
                return send(0, fillIn, null);
            }
            Intent intent = use(fillIn);
            if (intent == null) {
                return ActivityManager.START_CANCELED;
            }
            intents.subList(0, intents.size() - 1).forEach(below -> stack.start(below, null, null, -1));
            stack.start(intent, from, who, requestCode);
            return ActivityManager.START_SUCCESS;
        }

        /** The intent to send, or null when this was cancelled. */
        private Intent use(Intent fillIn) {
            if (senders.get(key) != this) {
                return null;
            }
            if ((key.flags & PendingIntent.FLAG_ONE_SHOT) != 0) {
                cancel();
            }
            Intent intent = new Intent(intents.getLast());
            if (fillIn != null && !isImmutable()) {
                intent.fillIn(fillIn, key.flags);
            }
            return intent;
        }

        private boolean isImmutable() {
            return (key.flags & PendingIntent.FLAG_IMMUTABLE) != 0;
        }
    }
}
