package atuad.host.dalvik;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.objectweb.asm.Opcodes;

/**
 * Finds the types that Dalvik leaves unsaid and the JVM needs. A pass forwards learns what each register can be
 * read as. A pass backwards learns what each result is read as later, so that a constant is stored only in those
 * kinds.
 */
final class Typing {
    private final Code code;
    private final List<Op> ops;
    private final BitSet pending = new BitSet();
    /** At each target of a jump: what the registers hold, and what they are read as from there on. */
    private final int[][] held;

    private final int[][] needed;

    private Typing(Code code) {
        this.code = code;
        ops = code.ops;
        held = new int[ops.size()][];
        needed = new int[ops.size()][];
    }

    /** Throws IllegalArgumentException for code that ART's verifier would reject too. */
    static void solve(Code code) {
        Typing typing = new Typing(code);
        typing.forwards();
        boolean again = true;
        while (again) {
            again = typing.backwards();
        }
    }

    private void forwards() {
        int[] entry = new int[code.scratch + 1];
        entry[code.scratch] = Kinds.OBJECT;
        for (int i = 0; i < code.parameters.length; i++) {
            entry[code.parameters[i]] = code.parameterKinds[i];
        }
        merge(0, entry);
        for (int start = 0; start >= 0; start = pending.nextSetBit(0)) {
            pending.clear(start);
            int[] registers = held[start].clone();
            for (int index = start; step(ops.get(index++), registers); ) {
                if (ops.get(index).isTarget) {
                    merge(index, registers);
                    break;
                }
            }
        }
    }

    private boolean step(Op op, int[] registers) {
        op.reached = true;
        if (op.handlers != null) {
            for (Op.Handler handler : op.handlers) {
                merge(handler.target(), registers);
            }
        }
        for (int i = 0; i < op.sources.length && op.form != Op.Form.MOVE; i++) {
            if ((registers[op.sources[i]] & op.accepts[i]) == 0) {
                throw new IllegalArgumentException("register v" + op.sources[i] + " is read as a type that it lacks");
            }
        }
        choose(op, registers);
        if (op.destination >= 0) {
            registers[op.destination] = op.gives;
        }
        for (int target : op.targets) {
            merge(target, registers);
        }
        return op.continues;
    }

    /** An element whose array is of no known type is left with no JVM opcode, and is handled at run time. */
    private static void choose(Op op, int[] registers) {
        int first = op.sources.length == 0 ? 0 : registers[op.sources[0]];
        switch (op.form) {
            case MOVE -> op.gives = first;
            case IF -> {
                int kind = Integer.lowestOneBit(first & registers[op.sources[op.sources.length - 1]] & op.accepts[0]);
                if (kind == 0) {
                    throw new IllegalArgumentException("a number is compared with an object");
                }
                op.reads = new int[] {kind, kind};
            }
            case GET_NUMBER -> {
                int kind = elementKind(first, (int) op.literal);
                op.gives = kind == 0 ? (int) op.literal : kind;
                op.jvmOpcode = kind == 0 ? 0 : Kinds.variant(Opcodes.IALOAD, kind);
            }
            case PUT_NUMBER -> {
                int value = registers[op.sources[2]] & op.accepts[2];
                int kind = Integer.bitCount(value) == 1 ? value : elementKind(first, value);
                op.reads = new int[] {Kinds.OBJECT, Kinds.INT, kind == 0 ? Integer.lowestOneBit(value) : kind};
                op.jvmOpcode = kind == 0 ? 0 : Kinds.variant(Opcodes.IASTORE, kind);
            }
            default -> {
                if (op.jvmOpcode == Opcodes.AALOAD) {
                    op.gives = Kinds.ofElement(first);
                }
            }
        }
    }

    /** One of the two kinds, or zero when the array's type is not known, or it is null. */
    private static int elementKind(int array, int either) {
        return switch (array & (Kinds.WHOLE_ARRAY | Kinds.FLOATING_ARRAY)) {
            case Kinds.WHOLE_ARRAY -> Integer.lowestOneBit(either);
            case Kinds.FLOATING_ARRAY -> Integer.highestOneBit(either);
            default -> 0;
        };
    }

    private void merge(int target, int[] registers) {
        int[] known = held[target];
        if (known == null) {
            held[target] = registers.clone();
            pending.set(target);
            return;
        }
        int lost = 0;
        for (int i = 0; i < known.length; i++) {
            lost |= known[i] & ~registers[i];
            known[i] &= registers[i];
        }
        if (lost != 0) {
            pending.set(target);
        }
    }

    /** True when a jump backwards has yet to see what this pass learned. */
    private boolean backwards() {
        int[] live = new int[code.scratch + 1];
        BitSet loopHeads = new BitSet();
        boolean again = false;
        for (int index = ops.size() - 1; index >= 0; index--) {
            Op op = ops.get(index);
            if (!op.reached) {
                continue;
            }
            if (!op.continues) {
                Arrays.fill(live, 0);
            }
            for (int target : op.targets) {
                addNeeds(live, target, loopHeads);
            }
            if (op.destination >= 0) {
                op.wanted = live[op.destination] & op.gives;
                live[op.destination] = 0;
            }
            for (int i = 0; i < op.sources.length; i++) {
                live[op.sources[i]] |= op.form == Op.Form.MOVE ? op.wanted : op.reads[i];
            }
            for (int i = 0; op.handlers != null && i < op.handlers.length; i++) {
                addNeeds(live, op.handlers[i].target(), loopHeads);
            }
            if (op.isTarget && !Arrays.equals(live, needed[index])) {
                needed[index] = live.clone();
                again |= loopHeads.get(index);
            }
        }
        return again;
    }

    private void addNeeds(int[] live, int target, BitSet seen) {
        seen.set(target);
        for (int i = 0; needed[target] != null && i < live.length; i++) {
            live[i] |= needed[target][i];
        }
    }
}
