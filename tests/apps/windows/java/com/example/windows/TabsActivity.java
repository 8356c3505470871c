package com.example.windows;

import android.app.Activity;
import android.os.Bundle;
import android.view.View;
import android.widget.Button;
import android.widget.RadioGroup;
import androidx.fragment.app.Fragment;
import androidx.navigation.NavigationBar;
import java.util.HashMap;

public class TabsActivity extends Activity {
    private final HashMap<Integer, View> cache = new HashMap<>();
    /** Filled by reflection. */
    public Button nextPage;

    @Override
    protected void onCreate(Bundle state) {
        super.onCreate(state);
        setContentView(R.layout.tabs);
        NavigationBar bar = findViewById(R.id.bar);
        bar.setListener(item -> item.getItemId() == R.id.first && Effect.tabChosen());
        nextPage.setOnClickListener(view -> bar.navigate(R.id.forward));
        RadioGroup size = findViewById(R.id.size);
        size.setOnCheckedChangeListener((group, id) -> {
            if (id == R.id.large) {
                Effect.enlarged();
            }
        });
        findCached(R.id.cached_one).setOnClickListener(view -> Effect.cachedOne());
        findCached(R.id.cached_two).setOnClickListener(view -> Effect.cachedTwo());
    }

    /** What Kotlin's synthetic properties generate. */
    private View findCached(int id) {
        View view = cache.get(id);
        if (view == null) {
            view = findViewById(id);
            cache.put(id, view);
        }
        return view;
    }

    public static class First extends Fragment {
        @Override
        public void onViewCreated(View view, Bundle state) {
            Effect.firstPage();
        }
    }

    public static class Second extends Fragment {
        @Override
        public void onViewCreated(View view, Bundle state) {
            Effect.secondPage();
        }
    }

    public static class Third extends Fragment {
        @Override
        public void onViewCreated(View view, Bundle state) {
            Effect.thirdPage();
        }
    }
}
