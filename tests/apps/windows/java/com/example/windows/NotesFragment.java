package com.example.windows;

import android.os.Bundle;
import android.view.LayoutInflater;
import android.view.View;
import android.view.ViewGroup;
import androidx.fragment.app.Fragment;
import androidx.lifecycle.LiveData;
import androidx.recyclerview.widget.RecyclerView;

public class NotesFragment extends Fragment {
    @Override
    public View onCreateView(LayoutInflater inflater, ViewGroup parent, Bundle state) {
        return inflater.inflate(R.layout.notes_fragment, parent, false);
    }

    @Override
    public void onViewCreated(View view, Bundle state) {
        RecyclerView recycler = view.findViewById(R.id.recycler);
        recycler.setAdapter(new Notes());
        new LiveData<String>().observe(value -> Effect.observed());
    }

    static class Row extends RecyclerView.ViewHolder {
        final View star;

        Row(View view) {
            super(view);
            star = view.findViewById(R.id.star);
        }
    }

    static class Notes extends RecyclerView.Adapter<Row> {
        @Override
        public Row onCreateViewHolder(ViewGroup parent, int type) {
            return new Row(LayoutInflater.from(parent.getContext()).inflate(R.layout.note_row, parent, false));
        }

        @Override
        public void onBindViewHolder(Row row, int position) {
            row.star.setOnClickListener(view -> Effect.starred());
            row.itemView.setOnLongClickListener(view -> Effect.rowHeld());
        }
    }
}
