package atuad.host.dalvik;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.InstructionAdapter;

/**
 * Writes a method that would pass the JVM's 64 KB as several. The registers are kept in one array for each kind.
 * A part runs until control leaves it, and returns the operation to go on with; the method itself is a loop
 * that calls the right part.
 *
 * <p>The JVM wants a monitor released by the call that took it, so the loop does that too. A part asks for it
 * with a negative number.
 */
final class SplitMethod extends Emitter {
    static final int USUAL_PART_BYTES = 30_000;

    private static final Type[] ELEMENTS = {
        Type.INT_TYPE, Type.LONG_TYPE, Type.FLOAT_TYPE, Type.DOUBLE_TYPE, Type.getType(Object.class)
    };
    private static final String PART = "([I[J[F[D[Ljava/lang/Object;I)I";
    private static final int NEXT = Kinds.COUNT;
    private static final int FINISHED = Integer.MIN_VALUE;

    /** The class, and how to add a private static method of a name and a descriptor to it. */
    record Home(String name, boolean isInterface, BiFunction<String, String, MethodVisitor> newMethod) {}

    private SplitMethod(MethodVisitor out, Code code, int start, int end) {
        super(out, code, start, end);
    }

    static void write(MethodVisitor out, Code code, Home home, String name, int partBytes) {
        List<Integer> starts = cut(code, partBytes);
        for (int part = 0; part + 1 < starts.size(); part++) {
            MethodVisitor method = home.newMethod.apply(name + part, PART);
            method.visitCode();
            new SplitMethod(method, code, starts.get(part), starts.get(part + 1))
                    .writePart(starts.get(part), starts.get(part + 1));
            method.visitEnd();
        }
        writeLoop(new InstructionAdapter(out), code, home, name, starts);
    }

    /** The first operation of each part, and then the end. Sizes are taken at their worst. */
    private static List<Integer> cut(Code code, int partBytes) {
        List<Integer> starts = new ArrayList<>(List.of(0));
        int bytes = 0;
        for (int index = 0; index < code.ops.size(); index++) {
            if (bytes > partBytes) {
                starts.add(index);
                bytes = 0;
            }
            Op op = code.ops.get(index);
            int jumps = op.targets.length + (op.handlers == null ? 0 : op.handlers.length);
            int data = op.operand instanceof byte[] array ? array.length / 1000 : 0;
            bytes += 48 + 12 * op.sources.length + 24 * jumps + data;
        }
        starts.add(code.ops.size());
        return starts;
    }

    private void writePart(int start, int end) {
        int[] entries = IntStream.range(start, end)
                .filter(index -> code.ops.get(index).reached && isEntered(index))
                .toArray();
        Label first = new Label();
        out.load(NEXT, Type.INT_TYPE);
        choose(entries, entries, first);
        out.mark(first);
        if (!code.ops.get(start).reached) {
            leaveFor(FINISHED);
        }
        writeOperations();
    }

    private static void writeLoop(InstructionAdapter out, Code code, Home home, String name, List<Integer> starts) {
        int arrays = IntStream.of(code.parameterKinds).map(Kinds::size).sum();
        int next = arrays + NEXT;
        makeRegisters(out, code, arrays);
        Label again = new Label();
        Label special = new Label();
        out.iconst(0);
        out.mark(again);
        out.dup();
        out.store(next, Type.INT_TYPE);
        out.iflt(special);
        for (int part = 0; part + 1 < starts.size(); part++) {
            Label later = new Label();
            out.load(next, Type.INT_TYPE);
            out.iconst(starts.get(part + 1));
            out.ificmpge(later);
            for (int kind = 0; kind < Kinds.COUNT; kind++) {
                out.visitVarInsn(ALOAD, arrays + kind);
            }
            out.load(next, Type.INT_TYPE);
            out.invokestatic(home.name, name + part, PART, home.isInterface);
            out.goTo(again);
            out.mark(later);
        }
        out.mark(special);
        writeRequests(out, code, arrays, again);
        out.visitMaxs(NEXT + 2, next + 1);
    }

    private static void makeRegisters(InstructionAdapter out, Code code, int arrays) {
        for (int kind = 0; kind < Kinds.COUNT; kind++) {
            out.iconst(code.scratch + 1);
            out.newarray(ELEMENTS[kind]);
            out.visitVarInsn(ASTORE, arrays + kind);
        }
        for (int i = 0, slot = 0; i < code.parameters.length; slot += Kinds.size(code.parameterKinds[i++])) {
            int kind = code.parameterKinds[i] & Kinds.ALL;
            out.visitVarInsn(ALOAD, Kinds.variant(arrays, kind));
            out.iconst(code.parameters[i]);
            out.visitVarInsn(Kinds.variant(ILOAD, kind), slot);
            out.visitInsn(Kinds.variant(IASTORE, kind));
        }
    }

    /** Returning, and monitors. The scratch register has the result or the object. */
    private static void writeRequests(InstructionAdapter out, Code code, int arrays, Label again) {
        Label finished = new Label();
        Label releasing = new Label();
        out.load(arrays + NEXT, Type.INT_TYPE);
        out.iconst(FINISHED);
        out.ificmpeq(finished);
        out.load(arrays + NEXT, Type.INT_TYPE);
        out.iconst(1);
        out.and(Type.INT_TYPE);
        out.ifne(releasing);
        for (int opcode : new int[] {MONITORENTER, MONITOREXIT}) {
            if (opcode == MONITOREXIT) {
                out.mark(releasing);
            }
            read(out, arrays, code.scratch, Kinds.OBJECT);
            out.visitInsn(opcode);
            out.load(arrays + NEXT, Type.INT_TYPE);
            out.neg(Type.INT_TYPE);
            out.iconst(1);
            out.shr(Type.INT_TYPE);
            out.goTo(again);
        }
        out.mark(finished);
        if (code.resultKind != 0) {
            read(out, arrays, code.scratch, code.resultKind);
        }
        out.visitInsn(code.resultKind == 0 ? RETURN : Kinds.variant(IRETURN, code.resultKind));
    }

    private static void read(InstructionAdapter out, int arrays, int register, int kind) {
        out.visitVarInsn(ALOAD, Kinds.variant(arrays, kind));
        out.iconst(register);
        out.visitInsn(Kinds.variant(IALOAD, kind));
    }

    @Override
    boolean isEntered(int index) {
        return super.isEntered(index) || index > 0 && code.ops.get(index - 1).form == Op.Form.MONITOR;
    }

    @Override
    void load(int register, int kind) {
        read(out, 0, register, kind);
    }

    @Override
    void store(int register, int kind) {
        out.visitVarInsn(ALOAD, Kinds.variant(0, kind));
        out.iconst(register);
        out.visitInsn(Kinds.size(kind) == 2 ? DUP2_X2 : DUP2_X1);
        out.pop2();
        out.visitInsn(Kinds.variant(IASTORE, kind));
    }

    @Override
    void returnFromMethod() {
        if (code.resultKind != 0) {
            store(code.scratch, code.resultKind);
        }
        leaveFor(FINISHED);
    }

    @Override
    void monitor(int opcode, int next) {
        out.dup();
        out.invokevirtual(
                "java/lang/Object", "getClass", "()Ljava/lang/Class;", false); // null fails here, in its try block
        out.pop();
        store(code.scratch, Kinds.OBJECT);
        leaveFor(-(2 * next + (opcode == MONITOREXIT ? 1 : 0)));
    }

    @Override
    void leaveFor(int index) {
        out.iconst(index);
        out.areturn(Type.INT_TYPE);
    }

    @Override
    int locals() {
        return NEXT + 1;
    }
}
