package atuad.host.system;

import static atuad.host.system.RemoteCall.remote;

import android.app.ActivityManager;
import android.app.IApplicationThread;
import android.app.IServiceConnection;
import android.app.ServiceStartArgs;
import android.content.ComponentName;
import android.content.Context;
import android.content.Intent;
import android.content.pm.ParceledListSlice;
import android.content.pm.ServiceInfo;
import android.content.res.CompatibilityInfo;
import android.os.Binder;
import android.os.IBinder;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The app's services. One lives while it is started or a client that may create it is bound. */
public final class Services {
    private static final int IMPORTANCE = ActivityManager.PROCESS_STATE_TOP;

    private record Client(IServiceConnection connection, boolean creates) {}

    /** All the clients that used one intent share one call of onBind. */
    private static final class Binding {
        final List<Client> clients = new ArrayList<>();
        boolean requested;
        IBinder binder;
    }

    private static final class Record extends Binder {
        final ServiceInfo info;
        final Map<Intent.FilterComparison, Binding> bindings = new LinkedHashMap<>();
        boolean created;
        boolean started;
        int lastStartId;

        Record(ServiceInfo info) {
            this.info = info;
        }

        boolean isNeeded() {
            return started
                    || bindings.values().stream()
                            .flatMap(b -> b.clients.stream())
                            .anyMatch(Client::creates);
        }
    }

    private final IApplicationThread app;
    private final Packages packages;
    private final Map<String, Record> records = new LinkedHashMap<>();

    Services(IApplicationThread app, Packages packages) {
        this.app = app;
        this.packages = packages;
    }

    /** Null when the app has no such service. */
    public synchronized ComponentName start(Intent intent) {
        Record record = find(intent);
        if (record == null) {
            return null;
        }
        record.started = true;
        update(record);
        var arguments = new ServiceStartArgs(false, ++record.lastStartId, 0, Parcels.copy(intent));
        remote(() -> app.scheduleServiceArgs(record, new ParceledListSlice<>(List.of(arguments))));
        return record.info.getComponentName();
    }

    synchronized boolean stop(Intent intent) {
        Record record = find(intent);
        return record != null && record.created && stopSelf(record, -1);
    }

    synchronized boolean stopSelf(IBinder token, int startId) {
        Record record = (Record) token;
        if (startId >= 0 && startId != record.lastStartId) {
            return false;
        }
        record.started = false;
        update(record);
        return true;
    }

    synchronized boolean bind(Intent intent, IServiceConnection connection, long flags) {
        Record record = find(intent);
        if (record == null) {
            return false;
        }
        Binding binding = record.bindings.computeIfAbsent(
                new Intent.FilterComparison(Parcels.copy(intent)), key -> new Binding());
        binding.clients.add(new Client(connection, (flags & Context.BIND_AUTO_CREATE) != 0));
        if (binding.binder != null) {
            connect(record, connection, binding.binder);
        }
        update(record);
        return true;
    }

    synchronized void publish(IBinder token, Intent intent, IBinder binder) {
        Record record = (Record) token;
        Binding binding = record.bindings.get(new Intent.FilterComparison(intent));
        if (binding != null && record.created) {
            binding.binder = binder;
            binding.clients.forEach(client -> connect(record, client.connection, binder));
        }
    }

    synchronized void unbind(IServiceConnection connection) {
        for (Record record : records.values()) {
            record.bindings.forEach((key, binding) -> {
                boolean left = binding.clients.removeIf(client -> client.connection == connection);
                if (left && binding.clients.isEmpty() && binding.requested) {
                    remote(() -> app.scheduleUnbindService(record, key.getIntent()));
                }
            });
            update(record);
        }
    }

    private Record find(Intent intent) {
        return packages.serviceFor(intent)
                .map(info -> records.computeIfAbsent(info.name, name -> new Record(info)))
                .orElse(null);
    }

    private void update(Record record) {
        if (record.isNeeded()) {
            bringUp(record);
        } else if (record.created) {
            bringDown(record);
        }
    }

    private void bringUp(Record record) {
        if (!record.created) {
            record.created = true;
            remote(() -> app.scheduleCreateService(
                    record, record.info, CompatibilityInfo.DEFAULT_COMPATIBILITY_INFO, IMPORTANCE));
        }
        record.bindings.forEach((key, binding) -> {
            if (!binding.requested && !binding.clients.isEmpty()) {
                binding.requested = true;
                remote(() -> app.scheduleBindService(record, key.getIntent(), false, IMPORTANCE, 0));
            }
        });
    }

    private void bringDown(Record record) {
        record.created = false;
        record.lastStartId = 0;
        for (Binding binding : record.bindings.values()) {
            binding.clients.forEach(client -> connect(record, client.connection, null));
            binding.requested = false;
            binding.binder = null;
        }
        remote(() -> app.scheduleStopService(record));
    }

    private static void connect(Record record, IServiceConnection connection, IBinder binder) {
        remote(() -> connection.connected(record.info.getComponentName(), binder, false));
    }
}
