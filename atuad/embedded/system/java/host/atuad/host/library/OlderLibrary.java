package atuad.host.library;

import atuad.host.process.TargetLevel;
import java.io.Serializable;
import java.util.AbstractList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.RandomAccess;

/** What newer Java refuses, and Android still allows an app that targets a level below 35. */
public final class OlderLibrary {
    private static final int FIRST_STRICT_LEVEL = 35;

    public static String format(String format, Object... arguments) {
        return String.format(withoutIndexZero(format), arguments);
    }

    public static String format(Locale locale, String format, Object... arguments) {
        return String.format(locale, withoutIndexZero(format), arguments);
    }

    @SafeVarargs
    public static <T> List<T> asList(T... items) {
        return TargetLevel.isBelow(FIRST_STRICT_LEVEL) ? new TypedList<>(items) : Arrays.asList(items);
    }

    /** {@code %0$s} was taken for {@code %s}. */
    private static String withoutIndexZero(String format) {
        return TargetLevel.isBelow(FIRST_STRICT_LEVEL) && format.contains("%0$")
                ? format.replaceAll("(%%)|(%)0\\$", "$1$2")
                : format;
    }

    /** Its {@code toArray} keeps the array's type, so the result can be cast to it. */
    private static final class TypedList<T> extends AbstractList<T> implements RandomAccess, Serializable {
        private static final long serialVersionUID = 1;

        private final T[] items;

        TypedList(T[] items) {
            this.items = Objects.requireNonNull(items);
        }

        @Override
        public T get(int index) {
            return items[index];
        }

        @Override
        public T set(int index, T item) {
            T before = items[index];
            items[index] = item;
            return before;
        }

        @Override
        public int size() {
            return items.length;
        }

        @Override
        public Object[] toArray() {
            return items.clone();
        }
    }
}
