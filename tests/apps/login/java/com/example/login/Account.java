package com.example.login;

import android.app.Activity;
import android.content.Intent;
import android.net.Uri;
import android.os.Bundle;
import android.view.View;
import android.widget.TextView;

/** Careless with secrets: it shows the address, and crashes with the password in the message. */
public class Account extends Activity {
    @Override
    protected void onCreate(Bundle state) {
        super.onCreate(state);
        setContentView(R.layout.account);
        ((TextView) findViewById(R.id.greeting)).setText("Hello, " + getIntent().getStringExtra("email"));
    }

    public void sync(View button) {
        throw new IllegalStateException("no /sync?key=" + Uri.encode(getIntent().getStringExtra("password")));
    }

    public void openCheckout(View button) {
        startActivity(new Intent(this, Checkout.class));
    }

    public void logOut(View button) {
        finish();
    }
}
