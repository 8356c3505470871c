package atuad.host.dalvik;

import static atuad.host.dalvik.Decoder.isBetween;
import static atuad.host.dalvik.Decoder.place;
import static atuad.host.dalvik.Kinds.DOUBLE;
import static atuad.host.dalvik.Kinds.FLOAT;
import static atuad.host.dalvik.Kinds.INT;
import static atuad.host.dalvik.Kinds.LONG;

import atuad.host.dalvik.Op.Form;
import com.android.tools.smali.dexlib2.Opcode;
import org.objectweb.asm.Opcodes;

/** Decodes the instructions that compute, compare and convert numbers. */
final class Arithmetic {
    /** In Dalvik's order. Floats and doubles have the first five. */
    private static final int[] BINARY = {
        Opcodes.IADD,
        Opcodes.ISUB,
        Opcodes.IMUL,
        Opcodes.IDIV,
        Opcodes.IREM,
        Opcodes.IAND,
        Opcodes.IOR,
        Opcodes.IXOR,
        Opcodes.ISHL,
        Opcodes.ISHR,
        Opcodes.IUSHR
    };

    private static final int FLOATING_OPERATIONS = 5;
    private static final int FIRST_SHIFT = 8;
    /** The results of int-to-long and the eleven conversions after it. Both machines list them alike. */
    private static final int[] CONVERTED = {LONG, FLOAT, DOUBLE, INT, FLOAT, DOUBLE, INT, LONG, DOUBLE, INT, LONG, FLOAT
    };

    private Arithmetic() {}

    static Op decode(Opcode opcode, int a, int b, int c, long literal) {
        if (isBetween(opcode, Opcode.ADD_INT, Opcode.REM_DOUBLE)) {
            return binary(place(opcode, Opcode.ADD_INT), a, b, c);
        }
        if (isBetween(opcode, Opcode.ADD_INT_2ADDR, Opcode.REM_DOUBLE_2ADDR)) {
            return binary(place(opcode, Opcode.ADD_INT_2ADDR), a, a, b);
        }
        if (isBetween(opcode, Opcode.ADD_INT_LIT16, Opcode.USHR_INT_LIT8)) {
            int place = place(opcode, Opcode.ADD_INT_LIT16);
            int jvm = BINARY[place < FIRST_SHIFT ? place : place - FIRST_SHIFT];
            return new Op(jvm == Opcodes.ISUB ? Form.FROM_LITERAL : Form.WITH_LITERAL)
                    .jvm(jvm)
                    .from(b, INT)
                    .literal(literal)
                    .to(a, INT);
        }
        if (isBetween(opcode, Opcode.INT_TO_LONG, Opcode.DOUBLE_TO_FLOAT)) {
            int place = place(opcode, Opcode.INT_TO_LONG);
            return new Op(Form.PLAIN)
                    .jvm(Opcodes.I2L + place)
                    .from(b, 1 << place / 3)
                    .to(a, CONVERTED[place]);
        }
        return switch (opcode) {
            case INT_TO_BYTE, INT_TO_CHAR, INT_TO_SHORT -> unary(
                    Opcodes.I2B + place(opcode, Opcode.INT_TO_BYTE), INT, a, b);
            case NEG_INT -> unary(Opcodes.INEG, INT, a, b);
            case NEG_LONG -> unary(Opcodes.LNEG, LONG, a, b);
            case NEG_FLOAT -> unary(Opcodes.FNEG, FLOAT, a, b);
            case NEG_DOUBLE -> unary(Opcodes.DNEG, DOUBLE, a, b);
            case NOT_INT -> new Op(Form.WITH_LITERAL)
                    .jvm(Opcodes.IXOR)
                    .from(b, INT)
                    .literal(-1)
                    .to(a, INT);
            case NOT_LONG -> new Op(Form.WITH_LITERAL)
                    .jvm(Opcodes.LXOR)
                    .from(b, LONG)
                    .literal(-1)
                    .to(a, LONG);
            case CMPL_FLOAT -> comparison(Opcodes.FCMPL, FLOAT, a, b, c);
            case CMPG_FLOAT -> comparison(Opcodes.FCMPG, FLOAT, a, b, c);
            case CMPL_DOUBLE -> comparison(Opcodes.DCMPL, DOUBLE, a, b, c);
            case CMPG_DOUBLE -> comparison(Opcodes.DCMPG, DOUBLE, a, b, c);
            case CMP_LONG -> comparison(Opcodes.LCMP, LONG, a, b, c);
            default -> throw new IllegalArgumentException(opcode.name + " is no instruction of an app");
        };
    }

    /** The table has the operations on ints, then those on longs, floats and doubles. */
    private static Op binary(int place, int result, int left, int right) {
        int floating = place - 2 * BINARY.length;
        int kind = floating < 0 ? INT << place / BINARY.length : FLOAT << floating / FLOATING_OPERATIONS;
        int operation = floating < 0 ? place % BINARY.length : floating % FLOATING_OPERATIONS;
        return new Op(Form.PLAIN)
                .jvm(Kinds.variant(BINARY[operation], kind))
                .from(left, kind, right, operation >= FIRST_SHIFT ? INT : kind)
                .to(result, kind);
    }

    private static Op unary(int jvm, int kind, int result, int source) {
        return new Op(Form.PLAIN).jvm(jvm).from(source, kind).to(result, kind);
    }

    private static Op comparison(int jvm, int kind, int result, int left, int right) {
        return new Op(Form.PLAIN).jvm(jvm).from(left, kind, right, kind).to(result, INT);
    }
}
