package com.example.contract;

import android.app.DatePickerDialog;
import android.os.Bundle;
import android.preference.ListPreference;
import android.preference.PreferenceActivity;
import android.preference.PreferenceScreen;
import android.view.ActionMode;
import android.view.Menu;
import android.view.MenuItem;
import android.view.View;
import android.widget.Button;
import android.widget.LinearLayout;
import android.widget.NumberPicker;
import android.widget.PopupMenu;

/** Widgets with windows, gestures or modes of their own. */
public class Controls extends Logged {
    private LinearLayout page;

    @Override
    protected void onCreate(Bundle state) {
        super.onCreate(state);
        page = new LinearLayout(this);
        page.setOrientation(LinearLayout.VERTICAL);
        addButton("Pop", this::popUp);
        addButton("Mode", view -> startActionMode(new Mode()));
        addButton("Day", view -> new DatePickerDialog(this, (picker, y, m, d) -> seen(y + "-" + (m + 1) + "-" + d), 2020, 0, 5).show());
        NumberPicker number = new NumberPicker(this);
        number.setMaxValue(9);
        number.setOnValueChangedListener((picker, old, value) -> seen("number " + value));
        page.addView(number);
        setContentView(page);
    }

    private void addButton(String text, View.OnClickListener listener) {
        Button button = new Button(this);
        button.setText(text);
        button.setAllCaps(false);
        button.setOnClickListener(listener);
        page.addView(button);
    }

    private void popUp(View anchor) {
        PopupMenu menu = new PopupMenu(this, anchor);
        menu.getMenu().addSubMenu("Sort").add("By name").setOnMenuItemClickListener(this::chose);
        menu.show();
    }

    private boolean chose(MenuItem item) {
        seen("chose " + item.getTitle());
        return true;
    }

    private final class Mode implements ActionMode.Callback {
        @Override
        public boolean onCreateActionMode(ActionMode mode, Menu menu) {
            menu.add("CUT").setShowAsAction(MenuItem.SHOW_AS_ACTION_ALWAYS);
            return true;
        }

        @Override
        public boolean onPrepareActionMode(ActionMode mode, Menu menu) {
            return false;
        }

        @Override
        public boolean onActionItemClicked(ActionMode mode, MenuItem item) {
            return chose(item);
        }

        @Override
        public void onDestroyActionMode(ActionMode mode) {
            seen("mode ended");
        }
    }

    public static class Options extends PreferenceActivity {
        @Override
        protected void onCreate(Bundle state) {
            super.onCreate(state);
            String[] colours = {"Red", "Blue"};
            ListPreference colour = new ListPreference(this);
            colour.setKey("colour");
            colour.setTitle("Colour");
            colour.setSummary("Now %s");
            colour.setEntries(colours);
            colour.setEntryValues(colours);
            PreferenceScreen screen = getPreferenceManager().createPreferenceScreen(this);
            screen.addPreference(colour);
            setPreferenceScreen(screen);
        }
    }
}
