package com.example.contract;

import android.app.Service;
import android.content.Intent;
import android.os.Binder;
import android.os.IBinder;

public class Worker extends Service {
    @Override
    public void onCreate() {
        App.seen("Worker create");
    }

    @Override
    public int onStartCommand(Intent intent, int flags, int id) {
        App.seen("Worker command " + id);
        stopSelf(id);
        return START_NOT_STICKY;
    }

    @Override
    public IBinder onBind(Intent intent) {
        App.seen("Worker bind");
        return new Binder();
    }

    @Override
    public boolean onUnbind(Intent intent) {
        App.seen("Worker unbind");
        return false;
    }

    @Override
    public void onDestroy() {
        App.seen("Worker destroy");
    }
}
