package androidx.fragment.app;

import android.os.Bundle;
import android.view.LayoutInflater;
import android.view.View;
import android.view.ViewGroup;

public class Fragment {
    public View onCreateView(LayoutInflater inflater, ViewGroup parent, Bundle state) {
        return null;
    }

    public void onViewCreated(View view, Bundle state) {}

    public static void show(ViewGroup parent, Fragment fragment) {
        View view = fragment.onCreateView(LayoutInflater.from(parent.getContext()), parent, new Bundle());
        fragment.onViewCreated(view, new Bundle());
    }
}
