package atuad.host.dalvik;

import org.objectweb.asm.Opcodes;

/**
 * What a Dalvik register may be read as, as a set of bits. A constant has several kinds at once: zero is also
 * 0.0f and null. Where two paths meet, a register keeps the kinds that both give it.
 *
 * <p>The bits above the five kinds say whether an array of one, two or three dimensions holds whole or
 * floating-point numbers, which {@code aget} and {@code aput} do not say.
 */
final class Kinds {
    static final int INT = 1;
    static final int LONG = 2;
    static final int FLOAT = 4;
    static final int DOUBLE = 8;
    static final int OBJECT = 16;
    static final int COUNT = 5;
    static final int ALL = 31;
    static final int NARROW = INT | FLOAT;
    static final int WIDE = LONG | DOUBLE;

    static final int WHOLE_ARRAY = 32;
    static final int FLOATING_ARRAY = 64;
    private static final int DIMENSIONS = 3;
    private static final int ANY_ARRAY = 63 * WHOLE_ARRAY;
    static final int NULL = OBJECT | ANY_ARRAY;

    private Kinds() {}

    /** For a type's descriptor. Void has no kind. */
    static int of(String type) {
        return switch (type.charAt(0)) {
            case 'V' -> 0;
            case 'J' -> LONG;
            case 'F' -> FLOAT;
            case 'D' -> DOUBLE;
            case 'L' -> OBJECT;
            case '[' -> OBJECT | arrayBits(type);
            default -> INT;
        };
    }

    /** For what an array of objects holds. */
    static int ofElement(int array) {
        return (array & ANY_ARRAY) == ANY_ARRAY ? NULL : OBJECT | (array >> 2 & ANY_ARRAY);
    }

    /** The JVM numbers the variants of an opcode in the order of our bits: iload, lload, fload, dload, aload. */
    static int variant(int intOpcode, int kind) {
        return intOpcode + Integer.numberOfTrailingZeros(kind);
    }

    static int size(int kind) {
        return (kind & WIDE) != 0 ? 2 : 1;
    }

    static int pop(int kind) {
        return size(kind) == 2 ? Opcodes.POP2 : Opcodes.POP;
    }

    private static int arrayBits(String type) {
        int depth = type.lastIndexOf('[') + 1;
        int bit =
                switch (type.charAt(depth)) {
                    case 'I', 'J' -> WHOLE_ARRAY;
                    case 'F', 'D' -> FLOATING_ARRAY;
                    default -> 0;
                };
        return depth > DIMENSIONS ? 0 : bit << 2 * (depth - 1);
    }
}
