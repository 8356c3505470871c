package atuad.rehearsal;

import android.os.Bundle;
import android.preference.PreferenceActivity;

public class Options extends PreferenceActivity {
    @Override
    protected void onCreate(Bundle saved) {
        super.onCreate(saved);
        addPreferencesFromResource(R.xml.options);
    }
}
