package com.example.contract;

import android.app.Activity;
import android.app.AlarmManager;
import android.app.PendingIntent;
import android.content.BroadcastReceiver;
import android.content.ComponentName;
import android.content.ContentValues;
import android.content.Context;
import android.content.CursorLoader;
import android.content.Intent;
import android.content.IntentFilter;
import android.content.ServiceConnection;
import android.database.Cursor;
import android.net.Uri;
import android.os.IBinder;
import android.os.SystemClock;
import java.util.concurrent.CountDownLatch;

/** Does what a test's broadcast asks, from the activity that is in front. */
public class Orders extends BroadcastReceiver {
    private static int notesAdded;

    @Override
    public void onReceive(Context context, Intent intent) {
        Activity activity = Logged.current;
        switch (intent.getAction()) {
            case "start":
                Intent next = new Intent().setClassName(context, "com.example.contract." + intent.getStringExtra("name"));
                activity.startActivityForResult(next.setFlags(intent.getIntExtra("flags", 0)), intent.getIntExtra("request", -1));
                break;
            case "answer":
                activity.setResult(Activity.RESULT_OK, new Intent().putExtra("answer", "yes"));
                activity.finish();
                break;
            case "recreate":
                activity.recreate();
                break;
            case "browse":
                activity.startActivityForResult(new Intent(Intent.ACTION_VIEW, Uri.parse("https://example.com")), 7);
                break;
            case "ask":
                activity.requestPermissions(new String[] {"android.permission.CAMERA"}, 1);
                break;
            case "service":
                activity.startService(new Intent(context, Worker.class));
                break;
            case "bind":
                bindOnce(activity);
                break;
            case "ordered":
                sendOrdered(activity);
                break;
            case "alarm":
                Intent ring = new Intent(context, Orders.class).setAction("ring");
                context.getSystemService(AlarmManager.class).set(
                        AlarmManager.RTC, System.currentTimeMillis() + 60_000,
                        PendingIntent.getBroadcast(context, 0, ring, PendingIntent.FLAG_IMMUTABLE));
                break;
            case "ring":
                App.seen("ring");
                break;
            case "delay":
                Delays.start(intent.getStringExtra("how"));
                break;
            case "question":
                App.seen(Questions.answer(activity, intent.getStringExtra("about")));
                break;
            case "now":
                App.seen(Delays.now());
                break;
            case "load":
                CursorLoader loader = new CursorLoader(activity, Notes.URI, null, null, null, null);
                loader.registerListener(0, (source, cursor) -> App.seen("loaded " + cursor.getCount()));
                loader.startLoading();
                break;
            case "note":
                context.getContentResolver().insert(Notes.URI, new ContentValues());
                notesAdded++;
                break;
            case "count":
                try (Cursor cursor = context.getContentResolver().query(Notes.URI, null, null, null, null)) {
                    App.seen(cursor.getCount() + " stored, " + notesAdded + " added");
                }
                break;
            case "draw":
                App.seen(Math.random() + " " + new Object().hashCode());
                break;
            case "compute":
                App.seen(Arithmetic.results());
                break;
            default:
                die(intent.getAction());
        }
    }

    private static void die(String how) {
        switch (how) {
            case "throw":
                throw new IllegalStateException("asked to");
            case "throw-behind":
                new Thread(() -> die("throw"), "helper").start();
                break;
            case "exit":
                System.exit(3);
                break;
            case "native":
                System.loadLibrary("fast");
                break;
            case "sleep":
                SystemClock.sleep(6000);
                break;
            case "deadlock":
                try {
                    new CountDownLatch(1).await();
                } catch (InterruptedException e) {
                    throw new AssertionError(e);
                }
                break;
        }
    }

    private static void bindOnce(Activity activity) {
        ServiceConnection connection = new ServiceConnection() {
            @Override
            public void onServiceConnected(ComponentName name, IBinder binder) {
                App.seen("connected");
                activity.unbindService(this);
            }

            @Override
            public void onServiceDisconnected(ComponentName name) {
                App.seen("disconnected");
            }
        };
        activity.bindService(new Intent(activity, Worker.class), connection, Context.BIND_AUTO_CREATE);
    }

    private static void sendOrdered(Activity activity) {
        for (int priority : new int[] {1, 2}) {
            IntentFilter filter = new IntentFilter("relay");
            filter.setPriority(priority);
            activity.registerReceiver(new BroadcastReceiver() {
                @Override
                public void onReceive(Context context, Intent intent) {
                    setResultData(getResultData() + " " + priority);
                    activity.unregisterReceiver(this);
                }
            }, filter, Context.RECEIVER_NOT_EXPORTED);
        }
        activity.sendOrderedBroadcast(new Intent("relay"), null, new BroadcastReceiver() {
            @Override
            public void onReceive(Context context, Intent intent) {
                App.seen(getResultData());
            }
        }, null, 0, "relayed by", null);
    }
}
