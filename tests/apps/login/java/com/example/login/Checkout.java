package com.example.login;

import android.app.Activity;
import android.os.Bundle;
import android.view.View;

public class Checkout extends Activity {
    @Override
    protected void onCreate(Bundle state) {
        super.onCreate(state);
        setContentView(R.layout.checkout);
    }

    public void pay(View button) {
        finish();
    }
}
