package org.shop.ledger.money;

public final class WaivedTax implements Tax {
    @Override
    public int on(int amount) {
        return amount < 0 ? -amount : 0;
    }

    @Override
    public int refund(int amount) {
        return amount - 6;
    }
}
