package atuad.host.system;

import android.app.AlarmManager;
import android.app.IAlarmCompleteListener;
import android.app.IAlarmListener;
import android.app.IAlarmManager;
import android.app.PendingIntent;
import android.os.Handler;
import android.os.Looper;
import android.os.WorkSource;
import atuad.host.core.VirtualClock;

/** Alarms on the virtual clock. They last as long as the app's process. */
final class Alarms extends IAlarmManager.Default {
    private static final long SHORTEST_DELAY_MILLIS = 5_000;
    private static final long SHORTEST_INTERVAL_MILLIS = 60_000;

    private final Handler handler = new Handler(Looper.getMainLooper());

    @Override
    public void set(
            String packageName,
            int type,
            long time,
            long window,
            long interval,
            int flags,
            PendingIntent operation,
            IAlarmListener listener,
            String tag,
            WorkSource source,
            AlarmManager.AlarmClockInfo clock) {
        remove(operation, listener);
        long uptime = type == AlarmManager.RTC || type == AlarmManager.RTC_WAKEUP ? VirtualClock.toUptime(time) : time;
        schedule(Math.max(uptime, VirtualClock.uptime() + SHORTEST_DELAY_MILLIS), interval, operation, listener);
    }

    @Override
    public void remove(PendingIntent operation, IAlarmListener listener) {
        if (operation != null || listener != null) {
            handler.removeCallbacksAndMessages(token(operation, listener));
        }
    }

    @Override
    public boolean canScheduleExactAlarms(String packageName) {
        return true;
    }

    private void schedule(long uptime, long interval, PendingIntent operation, IAlarmListener listener) {
        Runnable ring = () -> {
            if (operation == null) {
                RemoteCall.remote(() -> listener.doAlarm(new IAlarmCompleteListener.Default()));
                return;
            }
            int result = ((PendingIntents.Sender) operation.getTarget()).send(0, null, null);
            if (interval > 0 && result >= 0) {
                schedule(uptime + Math.max(interval, SHORTEST_INTERVAL_MILLIS), interval, operation, null);
            }
        };
        handler.postAtTime(ring, token(operation, listener), uptime);
    }

    private static Object token(PendingIntent operation, IAlarmListener listener) {
        return operation == null ? listener : operation.getTarget();
    }
}
