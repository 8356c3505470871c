package atuad.host;

import android.content.Intent;
import android.graphics.Bitmap;
import android.view.KeyEvent;
import atuad.host.core.BackgroundThreads;
import atuad.host.core.Channel;
import atuad.host.core.MainLoop;
import atuad.host.core.VirtualClock;
import atuad.host.picker.Pickers;
import atuad.host.process.AppBinding;
import atuad.host.service.Registrations;
import atuad.host.system.ActivityRecord;
import atuad.host.system.Broadcasts;
import atuad.host.system.SystemServer;
import atuad.host.window.AppWindow;
import atuad.host.window.Hierarchy;
import atuad.host.window.Input;
import atuad.host.window.Screenshots;
import java.io.IOException;
import org.json.JSONArray;
import org.json.JSONException;
import org.json.JSONObject;

/**
 * What the device can ask of the app's process. A request may name {@code then_millis}, the time that
 * the app gets to react. Every reply also says what is now in front.
 */
final class Requests {
    private final SystemServer system = SystemServer.get();
    private final Input input = new Input(system.windows);
    private final Hierarchy hierarchy = new Hierarchy(system.windows, system.screen);
    private final Screenshots screenshots = new Screenshots(system.compositor, system.screen);
    private final MainLoop loop;

    Requests(MainLoop loop) {
        this.loop = loop;
    }

    void answer(JSONObject request) throws JSONException, IOException {
        if (request.has("then_millis")) {
            BackgroundThreads.renewPatience();
        }
        Object result = perform(request);
        boolean onlyLooked = result instanceof byte[];
        if (!onlyLooked) {
            hierarchy.forget();
            loop.runFor(request.optLong("then_millis"));
            Registrations.store();
        }
        byte[] body = onlyLooked ? (byte[]) result : Channel.NO_BODY;
        Object code = result instanceof Integer ? result : null;
        Channel.send(Channel.json("type", "reply", "id", request.getInt("id"), "code", code, "state", state()), body);
        if (!onlyLooked && system.windows.focused() != null) {
            screenshots.anticipate();
        }
    }

    /** The result is bytes, a number or null. */
    private Object perform(JSONObject request) throws JSONException, IOException {
        switch (request.getString("type")) {
            case "bind" -> new AppBinding().bind(request);
            case "settings" -> system.applySettings(request.getJSONObject("settings"));
            case "wait" -> {}
            case "touch" -> touch(request.getJSONArray("events"));
            case "key" -> key(request.getInt("code"), request.getInt("meta"));
            case "type" -> input.type(request.getString("text"));
            case "home" -> system.stack.moveToBack();
            case "leave_other_app" -> system.otherApps.leave();
            case "pick" -> system.otherApps.pick();
            case "broadcast" -> system.broadcasts.send(intent(request), false, false, null, Broadcasts.Result.NONE);
            case "start_service" -> {
                return system.services.start(intent(request)) == null ? 0 : 1;
            }
            case "start_activity" -> {
                return system.stack.startFromShell(intent(request));
            }
            case "set_text" -> {
                return hierarchy.setText(request.getInt("node"), request.getString("text")) ? 1 : 0;
            }
            case "dump" -> {
                return hierarchy.dump(request.getInt("max_depth"));
            }
            case "screenshot" -> {
                var format = Bitmap.CompressFormat.valueOf(request.getString("format"));
                return screenshots.take(new Screenshots.Encoding(format, request.getInt("quality")));
            }
            default -> throw new JSONException("unknown request " + request);
        }
        return null;
    }

    /** Each event is [delay in milliseconds, action, x, y]. */
    private void touch(JSONArray events) throws JSONException {
        for (int i = 0; i < events.length(); i++) {
            JSONArray event = events.getJSONArray(i);
            loop.runFor(event.getLong(0));
            input.touch(event.getInt(1), (float) event.getDouble(2), (float) event.getDouble(3));
        }
    }

    private void key(int code, int metaState) {
        input.key(KeyEvent.ACTION_DOWN, code, metaState);
        loop.runDue();
        input.key(KeyEvent.ACTION_UP, code, metaState);
    }

    private static Intent intent(JSONObject request) throws JSONException {
        return ShellIntents.parse(request.getJSONObject("intent"));
    }

    private JSONObject state() {
        ActivityRecord front = system.stack.front();
        AppWindow focused = system.windows.focused();
        boolean other = front != null && front.info == null;
        Pickers.Offer offer = system.otherApps.offer();
        return Channel.json(
                "uptime", VirtualClock.uptime(),
                "rotation", system.screen.rotation(),
                "activity", front == null || other ? null : front.info.name,
                "focus", focused == null ? null : focused.title(),
                "other_app", other ? front.intent.toInsecureString() : null,
                "offer", offer == null ? null : offer.what(),
                "permissions", other ? front.requestedPermissions() : null);
    }
}
