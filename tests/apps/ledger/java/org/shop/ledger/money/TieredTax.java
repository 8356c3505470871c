package org.shop.ledger.money;

public final class TieredTax implements Tax {
    @Override
    public int on(int amount) {
        return amount * amount / 90;
    }

    @Override
    public int refund(int amount) {
        return amount - 6;
    }
}
