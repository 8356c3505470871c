package org.shop.ledger;

import android.app.Activity;
import android.os.Bundle;
import android.view.Menu;
import android.view.MenuItem;
import android.view.View;
import android.widget.EditText;
import com.brand.ledger.R;
import net.vendor.text.Banner;
import org.shop.ledger.money.Rules;
import org.shop.ledger.store.Book;
import org.shop.ledger.store.Entry;
import org.shop.ledger.ui.Summary;

public class MainActivity extends Activity {
    private static final int[] BUTTONS = {R.id.save, R.id.clear, R.id.undo, R.id.share};

    private final Book book = new Book();
    private Summary summary;
    private EditText amount;
    private int clicks;

    @Override
    protected void onCreate(Bundle state) {
        super.onCreate(state);
        setContentView(R.layout.main);
        summary = new Summary(findViewById(R.id.summary), book);
        amount = findViewById(R.id.amount);
        bindLambdas();
        bindClasses();
        for (int id : BUTTONS) {
            findViewById(id).setEnabled(state == null);
        }
    }

    private void bindLambdas() {
        findViewById(R.id.save).setOnClickListener(view -> {
            book.add(new Entry("cash", Rules.parse(amount.getText().toString())));
            summary.show(getString(R.string.saved));
        });
        findViewById(R.id.clear).setOnClickListener(view -> {
            book.clear();
            summary.show(getString(R.string.cleared));
        });
        findViewById(R.id.amount).setOnClickListener(view -> setTitle("Editing " + book.size()));
    }

    private void bindClasses() {
        findViewById(R.id.undo).setOnClickListener(new View.OnClickListener() {
            @Override
            public void onClick(View view) {
                book.undo();
                summary.show("Undone " + ++clicks);
            }
        });
        findViewById(R.id.share).setOnClickListener(new View.OnClickListener() {
            @Override
            public void onClick(View view) {
                amount.setText(book.export());
            }
        });
    }

    @Override
    protected void onPause() {
        getPreferences(0).edit().putString("book", book.export()).apply();
        super.onPause();
    }

    @Override
    public boolean onCreateOptionsMenu(Menu menu) {
        getMenuInflater().inflate(R.menu.options, menu);
        return true;
    }

    @Override
    public boolean onOptionsItemSelected(MenuItem item) {
        switch (item.getItemId()) {
            case R.id.export:
                summary.show(book.export());
                return true;
            case R.id.report:
                summary.report(Rules.parse(amount.getText().toString()));
                return true;
            case R.id.quit:
                book.add(new Entry(item.toString(), clicks));
                summary.report(book.size());
                setTitle(new Banner(item.toString()).framed());
                return true;
            default:
                return super.onOptionsItemSelected(item);
        }
    }
}
