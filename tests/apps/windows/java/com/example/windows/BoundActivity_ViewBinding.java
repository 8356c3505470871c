package com.example.windows;

import android.view.View;
import butterknife.internal.DebouncingOnClickListener;

/** What ButterKnife generates, and finds by its name. */
public class BoundActivity_ViewBinding {
    public BoundActivity_ViewBinding(BoundActivity target, View source) {
        source.findViewById(R.id.butter_knife).setOnClickListener(new DebouncingOnClickListener() {
            @Override
            public void doClick(View view) {
                Effect.butterKnife();
            }
        });
    }
}
