package com.example.phone;

import android.app.Activity;
import android.content.BroadcastReceiver;
import android.content.Context;
import android.content.Intent;
import android.os.Bundle;
import android.util.Log;
import java.lang.reflect.InvocationTargetException;

/** Uses what today's libraries expect of a phone. A broadcast names a static method, and its result is logged. */
public class Main extends Activity {
    static Main current;

    static void seen(Object what) {
        Log.i("Seen", String.valueOf(what));
    }

    @Override
    protected void onCreate(Bundle state) {
        super.onCreate(state);
        current = this;
    }

    @Override
    protected void onActivityResult(int request, int code, Intent data) {
        try {
            seen(code == RESULT_OK ? Picking.use(request, data) : "cancelled");
        } catch (Exception e) {
            throw new IllegalStateException(e);
        }
    }

    /** The action is CLASS.METHOD. */
    public static class Calls extends BroadcastReceiver {
        @Override
        public void onReceive(Context context, Intent intent) {
            String[] names = intent.getAction().split("\\.");
            try {
                Object result = Class.forName("com.example.phone." + names[0])
                        .getDeclaredMethod(names[1])
                        .invoke(null);
                if (result != null) {
                    seen(result);
                }
            } catch (InvocationTargetException e) {
                throw new IllegalStateException(e.getCause());
            } catch (ReflectiveOperationException e) {
                throw new AssertionError(e);
            }
        }
    }
}
