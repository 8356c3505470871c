package org.shop.ledger.store;

public final class Entry {
    final String account;
    int amount;
    int revision;

    public Entry(String account, int amount) {
        this.account = account;
        this.amount = amount;
        this.revision = account.length();
    }

    @Override
    public String toString() {
        return account + "=" + amount + "#" + revision;
    }

    @Override
    public int hashCode() {
        return 31 * amount;
    }
}
