package com.example.tabs;

import android.app.Activity;
import android.os.Bundle;
import android.widget.TextView;
import net.vendor.money.Shares;

public class Bill extends Activity {
    @Override
    protected void onCreate(Bundle state) {
        super.onCreate(state);
        setContentView(R.layout.bill);
        TextView status = (TextView) findViewById(R.id.status);
        findViewById(R.id.act).setOnClickListener(v -> status.setText(Shares.each(1000, 3) + " cents each"));
    }
}
