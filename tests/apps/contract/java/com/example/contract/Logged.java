package com.example.contract;

import android.app.Activity;
import android.content.Intent;
import android.content.res.Configuration;
import android.os.Bundle;

public class Logged extends Activity {
    public static class Second extends Logged {}

    public static class Single extends Logged {}

    public static class Floating extends Logged {}

    public static class Turning extends Logged {}

    public static class Wide extends Logged {}

    static Logged current;

    void seen(String event) {
        App.seen(getClass().getSimpleName() + " " + event);
    }

    @Override
    protected void onCreate(Bundle state) {
        super.onCreate(state);
        seen(state == null ? "create" : "create from " + state.getString("saved"));
    }

    @Override
    protected void onStart() {
        super.onStart();
        seen("start");
    }

    @Override
    protected void onRestart() {
        super.onRestart();
        seen("restart");
    }

    @Override
    protected void onResume() {
        super.onResume();
        current = this;
        seen("resume");
    }

    @Override
    protected void onPause() {
        super.onPause();
        seen("pause");
    }

    @Override
    protected void onStop() {
        super.onStop();
        seen("stop");
    }

    @Override
    protected void onSaveInstanceState(Bundle state) {
        super.onSaveInstanceState(state);
        state.putString("saved", "state");
        seen("save");
    }

    @Override
    protected void onDestroy() {
        super.onDestroy();
        seen("destroy");
    }

    @Override
    protected void onNewIntent(Intent intent) {
        seen("new intent");
    }

    @Override
    protected void onActivityResult(int request, int result, Intent data) {
        seen("result " + request + " " + result + " " + (data == null ? null : data.getStringExtra("answer")));
    }

    @Override
    public void onRequestPermissionsResult(int request, String[] names, int[] results) {
        seen("permission " + results[0] + " " + checkSelfPermission(names[0]));
    }

    @Override
    public void onConfigurationChanged(Configuration configuration) {
        super.onConfigurationChanged(configuration);
        seen("width " + getResources().getConfiguration().screenWidthDp);
    }
}
