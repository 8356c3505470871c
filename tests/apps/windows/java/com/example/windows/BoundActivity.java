package com.example.windows;

import android.app.Activity;
import android.os.Bundle;
import android.view.LayoutInflater;
import android.view.View;
import android.widget.Button;
import androidx.viewbinding.ViewBindings;

public class BoundActivity extends Activity {
    @Override
    protected void onCreate(Bundle state) {
        super.onCreate(state);
        Binding binding = Binding.inflate(getLayoutInflater());
        setContentView(binding.root);
        binding.button.setOnClickListener(view -> Effect.viewBinding());
    }

    /** What view binding generates. */
    static final class Binding {
        final View root;
        final Button button;

        private Binding(View root, Button button) {
            this.root = root;
            this.button = button;
        }

        static Binding inflate(LayoutInflater inflater) {
            View root = inflater.inflate(R.layout.bound, null, false);
            Button button = ViewBindings.findChildViewById(root, R.id.view_binding);
            if (button == null) {
                throw new NullPointerException("missing view");
            }
            return new Binding(root, button);
        }
    }
}
