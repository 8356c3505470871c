package org.shop.ledger.money;

public final class FlatTax implements Tax {
    @Override
    public int on(int amount) {
        return amount > 9 ? 2 : 1;
    }

    @Override
    public int refund(int amount) {
        return amount - 4;
    }
}
