package com.example.windows;

import android.content.Intent;

public class SystemStartedService extends SyncService {
    @Override
    public void onTaskRemoved(Intent intent) {
        Effect.taskRemoved();
    }
}
