package com.example.login;

import android.app.Activity;
import android.content.Intent;
import android.os.Bundle;
import android.view.View;
import android.widget.EditText;
import java.math.BigInteger;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;

/** Knows its one account by a hash, so no string of the app opens it. */
public class SignIn extends Activity {
    private static final String ACCOUNT = "3a22d85e8650e578ec25b061426a619f28d169e0213e402d2261ea4341381119";

    @Override
    protected void onCreate(Bundle state) {
        super.onCreate(state);
        setContentView(R.layout.sign_in);
    }

    public void signIn(View button) throws NoSuchAlgorithmException {
        String email = textOf(R.id.email);
        String password = textOf(R.id.second);
        byte[] given = (email + "\n" + password).getBytes(StandardCharsets.UTF_8);
        byte[] hash = MessageDigest.getInstance("SHA-256").digest(given);
        if (new BigInteger(1, hash).equals(new BigInteger(ACCOUNT, 16))) {
            startActivity(new Intent(this, Account.class).putExtra("email", email).putExtra("password", password));
        }
    }

    private String textOf(int field) {
        return ((EditText) findViewById(field)).getText().toString();
    }
}
