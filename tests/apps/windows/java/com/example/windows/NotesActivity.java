package com.example.windows;

import android.app.Activity;
import android.os.Bundle;
import android.view.LayoutInflater;
import android.view.View;
import android.view.ViewGroup;
import androidx.fragment.app.Fragment;

public class NotesActivity extends Activity {
    @Override
    protected void onCreate(Bundle state) {
        super.onCreate(state);
        Effect.notesCreated();
        setContentView(R.layout.notes);
        ViewGroup content = findViewById(android.R.id.content);
        findViewById(R.id.show_details).setOnClickListener(view -> Fragment.show(content, new Details()));
    }

    public static class Details extends Fragment {
        @Override
        public View onCreateView(LayoutInflater inflater, ViewGroup parent, Bundle state) {
            Effect.detailsCreated();
            View view = inflater.inflate(R.layout.details, parent, false);
            view.findViewById(R.id.share).setOnClickListener(share -> Effect.shared());
            return view;
        }
    }
}
