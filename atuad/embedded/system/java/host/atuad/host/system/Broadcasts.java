package atuad.host.system;

import static atuad.host.system.RemoteCall.remote;

import android.app.ActivityManager;
import android.app.IApplicationThread;
import android.content.IIntentReceiver;
import android.content.Intent;
import android.content.IntentFilter;
import android.content.pm.ActivityInfo;
import android.content.res.CompatibilityInfo;
import android.os.BatteryManager;
import android.os.Build;
import android.os.Bundle;
import android.os.Process;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Queue;
import java.util.function.Consumer;

/** Delivers broadcasts to the app's registered and declared receivers. */
public final class Broadcasts {
    public record Result(int code, String data, Bundle extras) {
        public static final Result NONE = new Result(0, null, null);
    }

    private record Registration(IIntentReceiver receiver, IntentFilter filter) {}

    /** An ordered broadcast: each receiver gets the result of the one before. */
    private record Chain(Queue<Consumer<Result>> receivers, Consumer<Result> end, Result initial) {}

    private final IApplicationThread app;
    private final Packages packages;
    private final List<Registration> registrations = new ArrayList<>();
    private final List<Intent> stickies = new ArrayList<>(List.of(fullBattery()));
    private final Queue<Chain> chains = new ArrayDeque<>();

    Broadcasts(IApplicationThread app, Packages packages) {
        this.app = app;
        this.packages = packages;
    }

    /** Returns a sticky broadcast that the filter matches, or null. */
    synchronized Intent register(IIntentReceiver receiver, IntentFilter filter) {
        List<Intent> matching =
                stickies.stream().filter(sticky -> matches(filter, sticky)).toList();
        if (receiver != null) {
            registrations.add(new Registration(receiver, filter));
            matching.forEach(sticky -> deliver(receiver, sticky, Result.NONE, false));
        }
        return matching.isEmpty() ? null : Parcels.copy(matching.getFirst());
    }

    synchronized void unregister(IIntentReceiver receiver) {
        registrations.removeIf(registration -> registration.receiver == receiver);
    }

    public synchronized void send(
            Intent request, boolean ordered, boolean sticky, IIntentReceiver resultTo, Result initial) {
        Intent intent = Parcels.copy(request);
        if (sticky) {
            stickies.removeIf(intent::filterEquals);
            stickies.add(intent);
        }
        Queue<Consumer<Result>> receivers = receiversOf(intent, ordered);
        Consumer<Result> end = resultTo == null ? result -> {} : result -> deliver(resultTo, intent, result, false);
        if (!ordered) {
            receivers.forEach(receiver -> receiver.accept(initial));
            end.accept(initial);
            return;
        }
        chains.add(new Chain(receivers, end, initial));
        if (chains.size() == 1) {
            advance(initial);
        }
    }

    synchronized void receiverFinished(Result result, boolean abort) {
        if (!chains.isEmpty()) {
            if (abort) {
                chains.element().receivers.clear();
            }
            advance(result);
        }
    }

    private void advance(Result result) {
        Chain chain = chains.element();
        if (!chain.receivers.isEmpty()) {
            chain.receivers.remove().accept(result);
            return;
        }
        chains.remove().end.accept(result);
        if (!chains.isEmpty()) {
            advance(chains.element().initial);
        }
    }

    private Queue<Consumer<Result>> receiversOf(Intent intent, boolean ordered) {
        Queue<Consumer<Result>> receivers = new ArrayDeque<>();
        if (intent.getComponent() == null) {
            registrations.stream()
                    .filter(registration -> matches(registration.filter, intent))
                    .sorted(Comparator.comparingInt(registration -> -registration.filter.getPriority()))
                    .forEach(registration ->
                            receivers.add(result -> deliver(registration.receiver, intent, result, ordered)));
        }
        // From Android 8, a receiver in the manifest gets only the broadcasts that are meant for its app.
        boolean addressed = intent.getComponent() != null || intent.getPackage() != null;
        if (addressed || packages.app.applicationInfo.targetSdkVersion < Build.VERSION_CODES.O) {
            packages.receiversFor(intent)
                    .forEach(info -> receivers.add(result -> deliver(info, intent, result, ordered)));
        }
        return receivers;
    }

    private void deliver(IIntentReceiver receiver, Intent intent, Result result, boolean ordered) {
        remote(() -> app.scheduleRegisteredReceiver(
                receiver,
                Parcels.copy(intent),
                result.code,
                result.data,
                result.extras,
                ordered,
                false,
                !ordered,
                0,
                ActivityManager.PROCESS_STATE_TOP,
                Process.myUid(),
                null));
    }

    private void deliver(ActivityInfo receiver, Intent intent, Result result, boolean ordered) {
        remote(() -> app.scheduleReceiver(
                Parcels.copy(intent).setComponent(receiver.getComponentName()),
                receiver,
                CompatibilityInfo.DEFAULT_COMPATIBILITY_INFO,
                result.code,
                result.data,
                result.extras,
                ordered,
                !ordered,
                0,
                ActivityManager.PROCESS_STATE_TOP,
                Process.myUid(),
                null));
    }

    private static boolean matches(IntentFilter filter, Intent intent) {
        return filter.match(null, intent, false, "Broadcasts") >= 0;
    }

    private static Intent fullBattery() {
        return new Intent(Intent.ACTION_BATTERY_CHANGED)
                .putExtra(BatteryManager.EXTRA_LEVEL, 100)
                .putExtra(BatteryManager.EXTRA_SCALE, 100)
                .putExtra(BatteryManager.EXTRA_PRESENT, true)
                .putExtra(BatteryManager.EXTRA_STATUS, BatteryManager.BATTERY_STATUS_FULL);
    }
}
