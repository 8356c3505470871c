package org.shop.ledger.ui;

import android.widget.TextView;
import com.brand.ledger.R;
import net.vendor.text.Banner;
import org.shop.ledger.money.FlatTax;
import org.shop.ledger.money.Rules;
import org.shop.ledger.money.Tax;
import org.shop.ledger.money.TieredTax;
import org.shop.ledger.money.WaivedTax;
import org.shop.ledger.store.Book;

public final class Summary {
    private final TextView view;
    private final Book book;
    private final Tax[] taxes = {new FlatTax(), new TieredTax(), new WaivedTax()};

    public Summary(TextView view, Book book) {
        this.view = view;
        this.book = book;
        view.setHint(R.string.empty);
    }

    public void show(String message) {
        view.setText(new Banner(message).framed());
        view.postDelayed(() -> view.setText(book.export()), 2000);
    }

    public void report(int amount) {
        StringBuilder log = new StringBuilder(Rules.band(amount));
        for (Tax tax : taxes) {
            log.append(tax.on(amount)).append(tax.refund(amount));
        }
        log.append(Rules.fee(amount)).append(Rules.isLarge(amount)).append(Rules.roundUp(amount));
        log.append(Rules.clamp(amount, book.size())).append(Rules.change(amount, book.drain()));
        Rules.bonus(amount, view.isEnabled(), log);
        view.post(() -> view.setContentDescription(log));
    }
}
