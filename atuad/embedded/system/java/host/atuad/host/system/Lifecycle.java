package atuad.host.system;

import static atuad.host.system.RemoteCall.remote;

import android.app.ActivityManager;
import android.app.IApplicationThread;
import android.app.servertransaction.ActivityConfigurationChangeItem;
import android.app.servertransaction.ActivityRelaunchItem;
import android.app.servertransaction.ActivityResultItem;
import android.app.servertransaction.ClientTransaction;
import android.app.servertransaction.ClientTransactionItem;
import android.app.servertransaction.ConfigurationChangeItem;
import android.app.servertransaction.DestroyActivityItem;
import android.app.servertransaction.LaunchActivityItem;
import android.app.servertransaction.NewIntentItem;
import android.app.servertransaction.PauseActivityItem;
import android.app.servertransaction.ResumeActivityItem;
import android.app.servertransaction.StartActivityItem;
import android.app.servertransaction.StopActivityItem;
import android.app.servertransaction.TopResumedActivityChangeItem;
import android.content.Context;
import android.content.Intent;
import android.content.pm.ActivityInfo;
import android.content.res.Configuration;
import android.os.Binder;
import android.util.MergedConfiguration;
import android.window.ActivityWindowInfo;
import atuad.host.system.ActivityRecord.State;
import atuad.host.window.Screen;
import java.util.ArrayList;
import java.util.List;

/**
 * Brings each activity to the state that the back stack asks for, one transition at a time and in
 * Android's order: pause the old one, resume the new one, then stop or destroy what is hidden.
 * The app handles each transition before the next is chosen, so it may change the stack in any callback.
 */
final class Lifecycle {
    private final IApplicationThread app;
    private final ActivityStack stack;
    private final Screen screen;

    Lifecycle(IApplicationThread app, ActivityStack stack, Screen screen) {
        this.app = app;
        this.stack = stack;
        this.screen = screen;
    }

    /** False when there is nothing left to do. */
    boolean step() {
        synchronized (stack) {
            ActivityRecord front = stack.front();
            List<ActivityRecord> visible = stack.visible();
            return stack.all().stream().anyMatch(record -> pause(record, front))
                    || rotate(front)
                    || front != null && resume(front)
                    || visible.stream().anyMatch(record -> record != front && show(record))
                    || stack.all().reversed().stream().anyMatch(record -> !visible.contains(record) && hide(record));
        }
    }

    /** An activity is also paused to take a result or a new intent. */
    private boolean pause(ActivityRecord record, ActivityRecord front) {
        if (record.state != State.RESUMED
                || record == front && record.results.isEmpty() && record.newIntents.isEmpty()) {
            return false;
        }
        record.state = State.PAUSED;
        send(TopResumedActivityChangeItem.obtain(record, false));
        send(PauseActivityItem.obtain(record, record.finishing, record.userLeaving && !record.finishing, false, false));
        record.userLeaving = false;
        return true;
    }

    private boolean rotate(ActivityRecord front) {
        if (!screen.turnFor(front == null ? ActivityInfo.SCREEN_ORIENTATION_UNSPECIFIED : front.requestedOrientation)) {
            return false;
        }
        send(ConfigurationChangeItem.obtain(screen.configuration(), Context.DEVICE_ID_DEFAULT));
        return true;
    }

    private boolean resume(ActivityRecord record) {
        if (record.info == null) {
            return false;
        }
        if (updateConfiguration(record, ResumeActivityItem.obtain(record, true, false))) {
            return true;
        }
        if (record.state == State.RESUMED) {
            return false;
        }
        List<ClientTransactionItem> items = new ArrayList<>();
        boolean launching = record.state == State.NOT_CREATED;
        if (launching) {
            items.add(launch(record));
        } else {
            if (record.state == State.STOPPED) {
                send(StartActivityItem.obtain(record, null));
            }
            if (!record.results.isEmpty()) {
                items.add(ActivityResultItem.obtain(record, List.copyOf(record.results)));
            }
            if (!record.newIntents.isEmpty()) {
                items.add(NewIntentItem.obtain(record, List.copyOf(record.newIntents), true));
            }
        }
        record.results.clear();
        record.newIntents.clear();
        record.state = State.RESUMED;
        items.add(ResumeActivityItem.obtain(record, true, false));
        send(items.toArray(ClientTransactionItem[]::new));
        send(TopResumedActivityChangeItem.obtain(record, true));
        if (launching) {
            remote(() -> app.scheduleEnterAnimationComplete(record));
        }
        return true;
    }

    /** An activity that shows behind a translucent one is started but not resumed. */
    private boolean show(ActivityRecord record) {
        if (record.info == null) {
            return false;
        }
        switch (record.state) {
            case NOT_CREATED -> send(launch(record), PauseActivityItem.obtain(record));
            case STOPPED -> send(StartActivityItem.obtain(record, null));
            default -> {
                return updateConfiguration(record, PauseActivityItem.obtain(record));
            }
        }
        record.state = State.PAUSED;
        return true;
    }

    private boolean hide(ActivityRecord record) {
        if (record.keepsNoHistory() && record.state == State.PAUSED) {
            stack.cancel(record);
        }
        if (record.finishing) {
            // It keeps its place until the app has destroyed it: until then it may still show a dialog.
            if (record.state == State.NOT_CREATED) {
                stack.remove(record);
            } else {
                record.state = State.NOT_CREATED;
                send(DestroyActivityItem.obtain(record, true));
            }
            return true;
        }
        if (record.state == State.PAUSED) {
            record.state = State.STOPPED;
            send(StopActivityItem.obtain(record));
            return true;
        }
        return false;
    }

    private ClientTransactionItem launch(ActivityRecord record) {
        record.configuration = screen.configuration();
        return LaunchActivityItem.obtain(
                record,
                new Intent(record.intent),
                System.identityHashCode(record),
                record.info,
                record.configuration,
                record.configuration,
                Context.DEVICE_ID_DEFAULT,
                record.info.packageName,
                null,
                ActivityManager.PROCESS_STATE_TOP,
                null,
                null,
                List.copyOf(record.results),
                List.copyOf(record.newIntents),
                null,
                true,
                null,
                new Binder(),
                null,
                new Binder(),
                false,
                null,
                null,
                new ActivityWindowInfo());
    }

    /** Tells an activity that handles the change, and recreates any other, ending in {@code endState}. */
    private boolean updateConfiguration(ActivityRecord record, ClientTransactionItem endState) {
        Configuration current = screen.configuration();
        if (record.state == State.NOT_CREATED || record.configuration.seq == current.seq) {
            return false;
        }
        int changes = record.configuration.diffPublicOnly(current);
        record.configuration = current;
        if ((changes & ~record.info.getRealConfigChanged()) == 0) {
            send(ActivityConfigurationChangeItem.obtain(record, current, new ActivityWindowInfo()));
            return true;
        }
        MergedConfiguration merged = new MergedConfiguration(current, current);
        send(
                ActivityRelaunchItem.obtain(
                        record,
                        new ArrayList<>(record.results),
                        new ArrayList<>(record.newIntents),
                        changes,
                        merged,
                        false,
                        new ActivityWindowInfo()),
                endState);
        record.results.clear();
        record.newIntents.clear();
        if (endState instanceof ResumeActivityItem && record.state != State.RESUMED) {
            record.state = State.RESUMED;
            send(TopResumedActivityChangeItem.obtain(record, true));
        }
        return true;
    }

    private void send(ClientTransactionItem... items) {
        ClientTransaction transaction = ClientTransaction.obtain(app);
        for (ClientTransactionItem item : items) {
            transaction.addTransactionItem(item);
        }
        remote(() -> app.scheduleTransaction(transaction));
    }
}
