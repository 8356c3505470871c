package atuad.runtime;

import android.app.Activity;
import android.content.res.Resources;
import android.graphics.Rect;
import android.os.Build.VERSION;
import android.text.InputFilter;
import android.text.TextUtils;
import android.view.View;
import android.view.ViewGroup;
import android.view.inspector.WindowInspector;
import android.widget.EditText;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** What an accessibility dump does not say about text fields: their input type and their longest text. */
final class Fields {
    /** A JSON array. Call it on the main thread. */
    static String describe(Activity front) {
        List<String> fields = new ArrayList<>();
        try {
            for (View window : windows(front)) {
                collect(window, fields);
            }
        } catch (RuntimeException | LinkageError error) {
            Background.log("cannot read the text fields", error);
        }
        return "[" + TextUtils.join(",", fields) + "]";
    }

    /** Before Android 10, no public call finds the windows of dialogs. */
    private static List<View> windows(Activity front) {
        if (VERSION.SDK_INT >= 29) {
            return WindowInspector.getGlobalWindowViews();
        }
        View decor = front == null ? null : front.getWindow().peekDecorView();
        return decor == null ? Collections.emptyList() : Collections.singletonList(decor);
    }

    private static void collect(View view, List<String> fields) {
        if (view == null || view.getVisibility() != View.VISIBLE) {
            return;
        }
        if (view instanceof ViewGroup) {
            ViewGroup group = (ViewGroup) view;
            for (int i = 0; i < group.getChildCount(); i++) {
                collect(group.getChildAt(i), fields);
            }
        } else if (view instanceof EditText) {
            Rect bounds = new Rect();
            if (view.getGlobalVisibleRect(bounds)) {
                int[] window = new int[2];
                view.getRootView().getLocationOnScreen(window);
                bounds.offset(window[0], window[1]);
                fields.add(describe((EditText) view, bounds));
            }
        }
    }

    private static String describe(EditText field, Rect bounds) {
        return "{\"id\":" + Json.quote(idName(field))
                + ",\"bounds\":[" + bounds.flattenToString().replace(' ', ',') + "]"
                + ",\"input_type\":" + field.getInputType()
                + ",\"max_length\":" + maxLength(field) + "}";
    }

    private static String idName(View view) {
        // Ids made at run time have no package byte and no name.
        if (view.getId() == View.NO_ID || view.getId() >>> 24 == 0) {
            return null;
        }
        try {
            return view.getResources().getResourceName(view.getId());
        } catch (Resources.NotFoundException unnamed) {
            return null;
        }
    }

    private static Integer maxLength(EditText field) {
        Integer shortest = null;
        for (InputFilter filter : field.getFilters()) {
            if (filter instanceof InputFilter.LengthFilter) {
                int max = ((InputFilter.LengthFilter) filter).getMax();
                shortest = shortest == null ? max : Math.min(shortest, max);
            }
        }
        return shortest;
    }
}
