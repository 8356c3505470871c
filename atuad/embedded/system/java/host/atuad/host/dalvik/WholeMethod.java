package atuad.host.dalvik;

import java.util.Arrays;
import org.objectweb.asm.MethodVisitor;

/** Writes a method as one JVM method, with a local variable for each kind in which a register is used. */
final class WholeMethod extends Emitter {
    private final int[] slots;
    private int used;

    private WholeMethod(MethodVisitor out, Code code) {
        super(out, code, 0, code.ops.size());
        slots = new int[(code.scratch + 1) * Kinds.COUNT];
        Arrays.fill(slots, -1);
        for (int i = 0; i < code.parameters.length; i++) {
            slot(code.parameters[i], code.parameterKinds[i] & Kinds.ALL);
        }
    }

    static void write(MethodVisitor out, Code code) {
        new WholeMethod(out, code).writeOperations();
    }

    @Override
    void load(int register, int kind) {
        out.visitVarInsn(Kinds.variant(ILOAD, kind), slot(register, kind));
    }

    @Override
    void store(int register, int kind) {
        out.visitVarInsn(Kinds.variant(ISTORE, kind), slot(register, kind));
    }

    @Override
    void returnFromMethod() {
        out.visitInsn(code.resultKind == 0 ? RETURN : Kinds.variant(IRETURN, code.resultKind));
    }

    @Override
    void monitor(int opcode, int next) {
        out.visitInsn(opcode);
    }

    @Override
    void leaveFor(int index) {
        throw new IllegalArgumentException("the code runs past its end");
    }

    @Override
    int locals() {
        return used;
    }

    private int slot(int register, int kind) {
        int index = Kinds.variant(register * Kinds.COUNT, kind);
        if (slots[index] < 0) {
            slots[index] = used;
            used += Kinds.size(kind);
        }
        return slots[index];
    }
}
