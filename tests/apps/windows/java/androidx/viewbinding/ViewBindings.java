package androidx.viewbinding;

import android.view.View;

public class ViewBindings {
    public static <T extends View> T findChildViewById(View root, int id) {
        return root.findViewById(id);
    }
}
