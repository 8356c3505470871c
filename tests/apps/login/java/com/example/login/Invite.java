package com.example.login;

import android.app.Activity;
import android.net.Uri;
import android.os.Bundle;
import android.widget.Button;

/** Only a link with a token leads here. */
public class Invite extends Activity {
    @Override
    protected void onCreate(Bundle state) {
        super.onCreate(state);
        Uri link = getIntent().getData();
        if (link == null || link.getQueryParameter("token") == null) {
            finish();
        } else {
            offer(link);
        }
    }

    private void offer(Uri link) {
        Button accept = new Button(this);
        accept.setText("Accept " + link);
        accept.setOnClickListener(view -> finish());
        setContentView(accept);
    }
}
