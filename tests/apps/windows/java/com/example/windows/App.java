package com.example.windows;

import android.app.Application;

public class App extends Application {
    @Override
    public void onCreate() {
        Effect.launched();
    }
}
