package org.shop.ledger.money;

public interface Tax {
    int on(int amount);

    int refund(int amount);
}
