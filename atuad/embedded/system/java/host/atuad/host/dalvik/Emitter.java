package atuad.host.dalvik;

import com.android.tools.smali.dexlib2.iface.reference.CallSiteReference;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.InstructionAdapter;

/**
 * Writes a run of operations as JVM code, one after the other, with an empty stack between them. A subclass says
 * where the registers are kept and how the run is left.
 */
abstract class Emitter implements Opcodes {
    /** The most that an operation puts on the stack beside its sources. */
    private static final int SPARE_STACK = 6;

    final InstructionAdapter out;
    final Code code;
    private final int start;
    private final int end;
    private final Label[] labels;
    private final Map<Integer, Label> exits = new LinkedHashMap<>();
    private final Map<Integer, Label> catchers = new LinkedHashMap<>();
    private int mostArguments;

    Emitter(MethodVisitor out, Code code, int start, int end) {
        this.out = new InstructionAdapter(out);
        this.code = code;
        this.start = start;
        this.end = end;
        labels = new Label[end - start];
    }

    abstract void load(int register, int kind);

    abstract void store(int register, int kind);

    /** The result, if the method has one, is on the stack. */
    abstract void returnFromMethod();

    /** The object is on the stack. */
    abstract void monitor(int opcode, int next);

    /** Goes on at an operation outside this run. */
    abstract void leaveFor(int index);

    abstract int locals();

    /** Whether an operation is entered other than from the one before it. */
    boolean isEntered(int index) {
        return code.ops.get(index).isTarget || index > 0 && code.ops.get(index - 1).form == Op.Form.SWITCH;
    }

    Label label(int index) {
        if (index < start || index >= end) {
            return exits.computeIfAbsent(index, key -> new Label());
        }
        if (labels[index - start] == null) {
            labels[index - start] = new Label();
        }
        return labels[index - start];
    }

    final void writeOperations() {
        Label[] bounds = declareTryBlocks();
        int line = -1;
        for (int index = start; index < end; index++) {
            Op op = code.ops.get(index);
            mark(bounds[index - start]);
            if (op.reached) {
                if (isEntered(index)) {
                    out.mark(label(index));
                }
                if (op.canThrow && op.line != line) {
                    line = op.line;
                    Label here = new Label();
                    out.mark(here);
                    out.visitLineNumber(line, here);
                }
                write(op, index);
            }
        }
        mark(bounds[end - start]);
        if (code.ops.get(end - 1).reached && code.ops.get(end - 1).continues) {
            leaveFor(end);
        }
        for (var catcher : catchers.entrySet()) {
            out.mark(catcher.getValue());
            store(code.scratch, Kinds.OBJECT);
            out.goTo(label(catcher.getKey()));
        }
        for (var exit : exits.entrySet()) {
            out.mark(exit.getValue());
            leaveFor(exit.getKey());
        }
        out.visitMaxs(2 * mostArguments + SPARE_STACK, locals());
    }

    /** They cover only what can throw in Dalvik: a handler may read a register that is not yet set elsewhere. */
    private Label[] declareTryBlocks() {
        Label[] bounds = new Label[end - start + 1];
        for (int first = start, after; first < end; first = after) {
            Op op = code.ops.get(first);
            after = first + 1;
            if (op.reached && op.handlers != null) {
                while (after < end && code.ops.get(after).reached && code.ops.get(after).handlers == op.handlers) {
                    after++;
                }
                bounds[first - start] = bounds[first - start] == null ? new Label() : bounds[first - start];
                bounds[after - start] = new Label();
                for (Op.Handler handler : op.handlers) {
                    Label catcher = catchers.computeIfAbsent(handler.target(), key -> new Label());
                    out.visitTryCatchBlock(bounds[first - start], bounds[after - start], catcher, handler.type());
                }
            }
        }
        return bounds;
    }

    private void mark(Label label) {
        if (label != null) {
            out.mark(label);
        }
    }

    private void write(Op op, int index) {
        if (op.form == Op.Form.MOVE || op.form == Op.Form.NUMBER) {
            for (int kinds = op.wanted; kinds != 0; kinds &= kinds - 1) {
                int kind = Integer.lowestOneBit(kinds);
                if (op.form == Op.Form.MOVE) {
                    load(op.sources[0], kind);
                } else {
                    Constants.push(out, op.literal, kind);
                }
                store(op.destination, kind);
            }
            return;
        }
        for (int i = 0; i < op.sources.length && op.form != Op.Form.FILLED_ARRAY; i++) {
            load(op.sources[i], op.reads[i]);
        }
        mostArguments = Math.max(mostArguments, op.sources.length);
        perform(op, index);
        keepResult(op);
    }

    private void perform(Op op, int index) {
        switch (op.form) {
            case PLAIN -> out.visitInsn(op.jvmOpcode);
            case CONSTANT -> Constants.push(out, op.operand);
            case WITH_LITERAL, FROM_LITERAL -> {
                Constants.push(out, op.literal, op.gives);
                if (op.form == Op.Form.FROM_LITERAL) {
                    out.swap();
                }
                out.visitInsn(op.jvmOpcode);
            }
            case GET_NUMBER, PUT_NUMBER -> element(op);
            case TYPED -> out.visitTypeInsn(op.jvmOpcode, (String) op.operand);
            case NEW_ARRAY -> out.newarray(elementType(op));
            case FILLED_ARRAY -> filledArray(op);
            case FILL -> fill((byte[]) op.operand);
            case FIELD -> {
                Member field = (Member) op.operand;
                out.visitFieldInsn(op.jvmOpcode, field.owner(), field.name(), field.descriptor());
            }
            case CALL -> {
                Member method = (Member) op.operand;
                out.visitMethodInsn(
                        op.jvmOpcode, method.owner(), method.name(), method.descriptor(), method.onInterface());
            }
            case DYNAMIC_CALL -> dynamicCall((CallSiteReference) op.operand);
            case MONITOR -> monitor(op.jvmOpcode, index + 1);
            case GOTO -> out.goTo(label(op.targets[0]));
            case IF -> out.visitJumpInsn(test(op), label(op.targets[0]));
            case SWITCH -> choose((int[]) op.operand, op.targets, label(index + 1));
            case RETURN -> returnFromMethod();
            default -> {}
        }
    }

    private void keepResult(Op op) {
        int kind = Integer.lowestOneBit(op.gives & Kinds.ALL);
        if (op.wanted > kind) { // the bits of an element, which are wanted as a floating-point number
            if ((op.wanted & kind) != 0) {
                out.visitInsn(kind == Kinds.INT ? DUP : DUP2);
                store(op.destination, kind);
            }
            if (kind == Kinds.INT) {
                out.invokestatic("java/lang/Float", "intBitsToFloat", "(I)F", false);
            } else {
                out.invokestatic("java/lang/Double", "longBitsToDouble", "(J)D", false);
            }
            store(op.destination, Integer.highestOneBit(op.wanted));
        } else if (op.wanted != 0) {
            store(op.destination, kind);
        } else if (kind != 0) {
            out.visitInsn(Kinds.pop(kind));
        }
    }

    private static int test(Op op) {
        if (op.reads[0] == Kinds.INT) {
            return op.jvmOpcode;
        }
        return op.jvmOpcode + (op.sources.length == 1 ? IFNULL - IFEQ : IF_ACMPEQ - IF_ICMPEQ);
    }

    private void element(Op op) {
        if (op.jvmOpcode != 0) {
            out.visitInsn(op.jvmOpcode);
        } else if (op.form == Op.Form.GET_NUMBER) {
            boolean isWide = op.literal == Kinds.WIDE;
            out.invokestatic(
                    Constants.RUNTIME,
                    isWide ? "getWide" : "get",
                    "(Ljava/lang/Object;I)" + (isWide ? "J" : "I"),
                    false);
        } else {
            String value = op.reads[2] == Kinds.LONG ? "J" : "I";
            out.invokestatic(Constants.RUNTIME, "put", "(Ljava/lang/Object;I" + value + ")V", false);
        }
    }

    private static Type elementType(Op op) {
        return Type.getType(((String) op.operand).substring(1));
    }

    private void filledArray(Op op) {
        Type element = elementType(op);
        out.iconst(op.sources.length);
        out.newarray(element);
        for (int i = 0; i < op.sources.length; i++) {
            out.dup();
            out.iconst(i);
            load(op.sources[i], op.reads[i]);
            out.astore(element);
        }
    }

    private void fill(byte[] data) {
        for (int offset = 0; offset < data.length; offset += Constants.LONGEST_STRING) {
            int length = Math.min(Constants.LONGEST_STRING, data.length - offset);
            out.dup();
            out.iconst(offset);
            out.aconst(new String(data, offset, length, StandardCharsets.ISO_8859_1));
            out.invokestatic(Constants.RUNTIME, "fill", "(Ljava/lang/Object;ILjava/lang/String;)V", false);
        }
        out.pop();
    }

    private void dynamicCall(CallSiteReference site) {
        List<Object> arguments = new ArrayList<>();
        site.getExtraArguments().forEach(argument -> arguments.add(Constants.of(argument)));
        String descriptor = Constants.signature(site.getMethodProto()).descriptor();
        out.visitInvokeDynamicInsn(
                site.getMethodName(), descriptor, Constants.handle(site.getMethodHandle()), arguments.toArray());
    }

    final void choose(int[] keys, int[] targets, Label otherwise) {
        Label[] cases = new Label[keys.length];
        for (int i = 0; i < cases.length; i++) {
            cases[i] = label(targets[i]);
        }
        if (keys.length > 0 && (long) keys[keys.length - 1] - keys[0] == keys.length - 1) {
            out.tableswitch(keys[0], keys[keys.length - 1], otherwise, cases);
        } else {
            out.lookupswitch(otherwise, keys, cases);
        }
    }
}
