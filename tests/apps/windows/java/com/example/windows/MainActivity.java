package com.example.windows;

import android.app.AlertDialog;
import android.content.Intent;
import android.os.AsyncTask;
import android.os.Bundle;
import android.os.Handler;
import android.util.Log;
import android.view.ContextMenu;
import android.view.Menu;
import android.view.MenuItem;
import android.view.View;
import android.widget.Button;
import android.widget.ListView;
import android.widget.PopupMenu;

public class MainActivity extends BaseActivity implements View.OnClickListener {
    private static final int ADDED_ITEM = 7;
    private View sameView;

    @Override
    int layout() {
        return R.layout.main;
    }

    @Override
    void help() {
        Effect.mainHelp();
    }

    @Override
    protected void onCreate(Bundle state) {
        super.onCreate(state);
        Effect.mainCreated();
        findViewById(R.id.anonymous).setOnClickListener(new View.OnClickListener() {
            @Override
            public void onClick(View view) {
                Effect.anonymous();
            }
        });
        bind(R.id.lambda_one, view -> Effect.lambdaOne());
        bind(R.id.lambda_two, view -> Effect.lambdaTwo());
        bind(R.id.switch_one, this);
        bind(R.id.switch_two, this);
        sameView = findViewById(R.id.same_view);
        sameView.setOnClickListener(this);
        for (int id : new int[] {R.id.array_one, R.id.array_two}) {
            findViewById(id).setOnLongClickListener(view -> Effect.fromArray());
        }
        Button made = new Button(this);
        made.setText("Made in code");
        made.setOnClickListener(view -> Effect.madeInCode());
        addContentView(made, null);
        Button odd = new Button(this);
        odd.setText("\u001b[2J\ud83d");
        odd.setOnClickListener(view -> Log.i("Windows", "clicked"));
        bindWindows();
        bindHops();
        ListView list = findViewById(R.id.list);
        list.setOnItemClickListener((parent, view, position, id) -> Effect.itemClicked());
        registerForContextMenu(list);
    }

    private void bindWindows() {
        bind(R.id.edit, view -> startActivityForResult(new Intent(this, EditActivity.class), 1));
        bind(R.id.by_name_of_class, view -> startActivity(new Intent().setClassName(this, "com.example.windows.NotesActivity")));
        bind(R.id.ask, view -> confirm("Erase", Effect::erased));
        bind(R.id.about, view -> new AboutDialog().show(getFragmentManager(), "about"));
        bind(R.id.rename, view -> {
            View form = getLayoutInflater().inflate(R.layout.rename, null);
            form.findViewById(R.id.clear).setOnClickListener(clear -> Effect.cleared());
            new AlertDialog.Builder(this).setView(form).show();
        });
        bind(R.id.popup, view -> {
            PopupMenu popup = new PopupMenu(this, view);
            popup.getMenuInflater().inflate(R.menu.sort, popup.getMenu());
            popup.setOnMenuItemClickListener(item -> item.getItemId() == R.id.by_date && Effect.sorted());
            popup.show();
        });
    }

    private void bindHops() {
        bind(R.id.posted, view -> new Handler().postDelayed(Effect::posted, 10));
        bind(R.id.service, view -> startService(new Intent(this, SyncService.class)));
        bind(R.id.thread, view -> new Thread() {
            @Override
            public void run() {
                Store.of(getPackageName()).write();
            }
        }.start());
        bind(R.id.task, view -> new AsyncTask<Void, Void, Boolean>() {
            @Override
            protected Boolean doInBackground(Void... none) {
                return Effect.inBackground();
            }

            @Override
            protected void onPostExecute(Boolean result) {
                Effect.afterBackground();
            }
        }.execute());
    }

    @Override
    public void onClick(View view) {
        if (view == sameView) {
            Effect.sameView();
        }
        switch (view.getId()) {
            case R.id.switch_one:
                Effect.switchOne();
                break;
            case R.id.switch_two:
                Effect.switchTwo();
                break;
            case R.id.star:
                Effect.ofNoKnownWidget();
                break;
        }
    }

    public void clickedInXml(View view) {
        Effect.fromXml();
    }

    @Override
    public boolean onCreateOptionsMenu(Menu menu) {
        getMenuInflater().inflate(R.menu.main, menu);
        menu.add(0, ADDED_ITEM, 0, "Added");
        return true;
    }

    @Override
    public boolean onOptionsItemSelected(MenuItem item) {
        int id = item.getItemId();
        if (id == R.id.search) {
            Effect.searched();
        } else if (id == R.id.settings) {
            startActivity(new Intent(this, SettingsActivity.class));
        } else if (id == ADDED_ITEM) {
            Effect.addedItem();
        }
        return true;
    }

    @Override
    public void onCreateContextMenu(ContextMenu menu, View view, ContextMenu.ContextMenuInfo info) {
        getMenuInflater().inflate(R.menu.row, menu);
    }

    @Override
    public boolean onContextItemSelected(MenuItem item) {
        return Effect.deleted();
    }

    @Override
    protected void onActivityResult(int request, int result, Intent data) {
        Effect.resultReceived();
    }

    @Override
    public void onLowMemory() {
        Effect.lowMemory();
    }
}
