package com.example.pantry;

import java.math.BigDecimal;
import java.math.RoundingMode;

/** Amounts as people read and type them. */
final class Money {
    private Money() {}

    static String format(long cents) {
        return "$" + plain(cents);
    }

    static String plain(long cents) {
        return BigDecimal.valueOf(cents, 2).toPlainString();
    }

    /** The cents in an amount such as "2.5". No text means no price. */
    static long parse(String text) throws NumberFormatException {
        if (text.isEmpty()) {
            return 0;
        }
        return new BigDecimal(text).movePointRight(2).setScale(0, RoundingMode.HALF_UP).longValue();
    }
}
