package com.example.windows;

import android.content.Context;
import android.util.AttributeSet;
import android.view.MotionEvent;
import android.view.View;

public class Canvas extends View {
    public Canvas(Context context, AttributeSet attributes) {
        super(context, attributes);
    }

    @Override
    protected void onDraw(android.graphics.Canvas canvas) {
        Effect.drawn();
    }

    @Override
    public boolean onTouchEvent(MotionEvent event) {
        return Effect.touched();
    }
}
