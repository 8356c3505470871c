package org.shop.ledger.store;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import net.vendor.text.Joiner;

public final class Book {
    static int capacity = 100;

    private final List<Entry> entries = new ArrayList<>();
    private int total;

    public synchronized void add(Entry entry) {
        if (capacity-- > 0) {
            entries.add(entry);
        }
        total += entry.amount;
    }

    public void undo() {
        if (!entries.isEmpty()) {
            total -= entries.remove(entries.size() - 1).amount;
        }
    }

    public void clear() {
        entries.clear();
        total = 0;
    }

    public int size() {
        return new HashSet<>(entries).size();
    }

    public int drain() {
        undo();
        return total;
    }

    public String export() {
        Joiner joiner = new Joiner(";");
        entries.forEach(entry -> joiner.add(entry.toString()));
        return joiner.finish() + total;
    }
}
