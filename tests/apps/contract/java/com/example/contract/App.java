package com.example.contract;

import android.app.Application;
import android.util.Log;

/** An app that logs what Android does to it, under the tag "Seen". */
public class App extends Application {
    static void seen(String event) {
        Log.i("Seen", event);
    }

    @Override
    public void onCreate() {
        super.onCreate();
        seen("App create");
    }
}
