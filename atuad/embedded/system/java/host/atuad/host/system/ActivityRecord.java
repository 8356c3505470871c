package atuad.host.system;

import android.app.Activity;
import android.app.ResultInfo;
import android.content.ComponentName;
import android.content.Intent;
import android.content.pm.ActivityInfo;
import android.content.pm.PackageManager;
import android.content.res.Configuration;
import android.content.res.TypedArray;
import android.os.Binder;
import android.view.ContextThemeWrapper;
import com.android.internal.R;
import com.android.internal.content.ReferrerIntent;
import java.util.ArrayList;
import java.util.List;
import org.robolectric.RuntimeEnvironment;

/** One entry of the back stack. It is also the token by which the app names the activity. */
public final class ActivityRecord extends Binder {
    enum State {
        NOT_CREATED,
        STOPPED,
        PAUSED,
        RESUMED
    }

    /** Who gets the result. */
    record Caller(ActivityRecord activity, String who, int requestCode) {}

    public final Intent intent;
    /** Null when the activity belongs to another app. The device shows a stand-in for it. */
    public final ActivityInfo info;

    final List<ResultInfo> results = new ArrayList<>();
    final List<ReferrerIntent> newIntents = new ArrayList<>();
    State state = State.NOT_CREATED;
    Caller caller;
    boolean finishing;
    boolean translucent;
    boolean userLeaving;
    int requestedOrientation;
    /** The configuration that the activity was last told of. */
    Configuration configuration;

    ActivityRecord(Intent intent, ActivityInfo info) {
        this.intent = intent;
        this.info = info;
        translucent = info == null ? requestedPermissions() != null : hasTranslucentTheme(info);
        requestedOrientation = info == null ? ActivityInfo.SCREEN_ORIENTATION_UNSPECIFIED : info.screenOrientation;
    }

    /** Null unless this is the system's permission prompt. */
    public String[] requestedPermissions() {
        boolean prompt = info == null && PackageManager.ACTION_REQUEST_PERMISSIONS.equals(intent.getAction());
        return prompt ? intent.getStringArrayExtra(PackageManager.EXTRA_REQUEST_PERMISSIONS_NAMES) : null;
    }

    /** The class that runs, which for an alias is its target. */
    ComponentName component() {
        if (info == null) {
            return null;
        }
        return new ComponentName(info.packageName, info.targetActivity != null ? info.targetActivity : info.name);
    }

    boolean keepsNoHistory() {
        return (intent.getFlags() & Intent.FLAG_ACTIVITY_NO_HISTORY) != 0
                || info != null && (info.flags & ActivityInfo.FLAG_NO_HISTORY) != 0;
    }

    void sendResult(int code, Intent data) {
        if (caller != null) {
            caller.activity.results.add(new ResultInfo(caller.who, caller.requestCode, code, data));
            caller = null;
        }
    }

    void cancelResult() {
        sendResult(Activity.RESULT_CANCELED, null);
    }

    private static boolean hasTranslucentTheme(ActivityInfo info) {
        var themed = new ContextThemeWrapper(RuntimeEnvironment.getApplication(), info.getThemeResource());
        try (TypedArray style = themed.obtainStyledAttributes(R.styleable.Window)) {
            return ActivityInfo.isTranslucentOrFloating(style);
        }
    }
}
