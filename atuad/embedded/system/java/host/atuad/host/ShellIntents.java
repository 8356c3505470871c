package atuad.host;

import android.content.ComponentName;
import android.content.Intent;
import android.net.Uri;
import org.json.JSONArray;
import org.json.JSONException;
import org.json.JSONObject;

/** Builds the intent that the device parsed from an {@code am} command. */
final class ShellIntents {
    static Intent parse(JSONObject json) throws JSONException {
        Intent intent = new Intent(json.optString("action", null)).setFlags(json.optInt("flags"));
        intent.setDataAndType(
                json.has("data") ? Uri.parse(json.getString("data")) : null, json.optString("mime_type", null));
        if (json.has("class_name")) {
            intent.setComponent(new ComponentName(json.getString("package"), json.getString("class_name")));
        } else {
            intent.setPackage(json.optString("package", null));
        }
        JSONArray categories = json.optJSONArray("categories");
        for (int i = 0; categories != null && i < categories.length(); i++) {
            intent.addCategory(categories.getString(i));
        }
        JSONArray extras = json.optJSONArray("extras");
        for (int i = 0; extras != null && i < extras.length(); i++) {
            putExtra(intent, extras.getJSONArray(i));
        }
        return intent;
    }

    /** An extra is [kind, name, value], with the kinds of am's --es, --ez, --ei, --el, --ef and --eu. */
    private static void putExtra(Intent intent, JSONArray extra) throws JSONException {
        String name = extra.getString(1);
        switch (extra.getString(0)) {
            case "z" -> intent.putExtra(name, extra.getBoolean(2));
            case "i" -> intent.putExtra(name, extra.getInt(2));
            case "l" -> intent.putExtra(name, extra.getLong(2));
            case "f" -> intent.putExtra(name, (float) extra.getDouble(2));
            case "u" -> intent.putExtra(name, Uri.parse(extra.getString(2)));
            default -> intent.putExtra(name, extra.getString(2));
        }
    }
}
