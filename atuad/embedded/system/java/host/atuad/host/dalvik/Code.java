package atuad.host.dalvik;

import com.android.tools.smali.dexlib2.Opcode;
import com.android.tools.smali.dexlib2.dexbacked.DexBackedMethodImplementation;
import com.android.tools.smali.dexlib2.iface.ExceptionHandler;
import com.android.tools.smali.dexlib2.iface.TryBlock;
import com.android.tools.smali.dexlib2.iface.debug.DebugItem;
import com.android.tools.smali.dexlib2.iface.debug.LineNumber;
import com.android.tools.smali.dexlib2.iface.instruction.Instruction;
import com.android.tools.smali.dexlib2.iface.instruction.OffsetInstruction;
import com.android.tools.smali.dexlib2.iface.instruction.OneRegisterInstruction;
import com.android.tools.smali.dexlib2.iface.instruction.SwitchElement;
import com.android.tools.smali.dexlib2.iface.instruction.SwitchPayload;
import java.util.ArrayList;
import java.util.List;
import org.objectweb.asm.Opcodes;

/** A method's body as a list of operations, in which jumps and handlers name their targets by index. */
final class Code {
    /** A longer switch becomes several in a row, so that a method can be cut between them. */
    private static final int MOST_CASES = 1000;

    final List<Op> ops = new ArrayList<>();
    /** One more register than the method has. It holds the exception that was just caught. */
    final int scratch;
    /** The registers of the parameters, with the receiver first, and their kinds. */
    final int[] parameters;

    final int[] parameterKinds;
    final int resultKind;

    /** For each address, the first operation at or after it. */
    private final int[] indexAt;

    Code(DexBackedMethodImplementation source, Member method, Decoder decoder) {
        scratch = source.getRegisterCount();
        resultKind = method.result() & Kinds.ALL;
        boolean isStatic = (source.method.accessFlags & Opcodes.ACC_STATIC) != 0;
        parameterKinds = isStatic ? method.parameters() : Decoder.withReceiver(method.parameters());
        parameters = new int[parameterKinds.length];
        for (int i = parameters.length - 1, register = scratch; i >= 0; i--) {
            register -= Kinds.size(parameterKinds[i]);
            parameters[i] = register;
        }
        Instruction[] instructions = new Instruction[source.getInstructionsSize()];
        int address = 0;
        for (Instruction instruction : source.getInstructions()) {
            instructions[address] = instruction;
            address += instruction.getCodeUnits();
        }
        indexAt = new int[instructions.length + 1];
        decode(instructions, decoder);
        for (Op op : ops) {
            for (int i = 0; i < op.targets.length; i++) {
                op.targets[i] = target(op.targets[i]);
            }
        }
        for (TryBlock<?> block : source.getTryBlocks()) {
            cover(block);
        }
        numberLines(source);
    }

    private void decode(Instruction[] instructions, Decoder decoder) {
        for (int address = 0; address < instructions.length; address++) {
            indexAt[address] = ops.size();
            Instruction instruction = instructions[address];
            if (instruction == null) {
                continue;
            }
            Opcode opcode = instruction.getOpcode();
            int target = instruction instanceof OffsetInstruction jump ? address + jump.getCodeOffset() : -1;
            int first = instruction instanceof OneRegisterInstruction one ? one.getRegisterA() : -1;
            switch (opcode) {
                case MOVE_RESULT, MOVE_RESULT_WIDE, MOVE_RESULT_OBJECT -> ops.getLast().destination = first;
                case MOVE_EXCEPTION -> ops.add(
                        new Op(Op.Form.MOVE).from(scratch, Kinds.OBJECT).to(first, 0));
                case RETURN, RETURN_WIDE, RETURN_OBJECT -> add(new Op(Op.Form.RETURN).from(first, resultKind), opcode);
                case PACKED_SWITCH, SPARSE_SWITCH -> addSwitch(first, (SwitchPayload) instructions[target], address);
                case FILL_ARRAY_DATA -> add(Decoder.fill(first, instructions[target]), opcode);
                default -> add(decoder.decode(instruction, first, target), opcode);
            }
            ops.getLast().address = Math.min(ops.getLast().address, address);
        }
        indexAt[instructions.length] = ops.size();
    }

    private void add(Op op, Opcode opcode) {
        op.continues = opcode.canContinue();
        op.canThrow = opcode.canThrow() && opcode != Opcode.MONITOR_EXIT; // as ART's verifier has it
        ops.add(op);
    }

    private void addSwitch(int register, SwitchPayload payload, int address) {
        List<? extends SwitchElement> cases = payload.getSwitchElements();
        int start = 0;
        do {
            int[] keys = new int[Math.min(MOST_CASES, cases.size() - start)];
            int[] targets = new int[keys.length];
            for (int i = 0; i < keys.length; i++) {
                SwitchElement next = cases.get(start++);
                keys[i] = next.getKey();
                targets[i] = address + next.getOffset();
            }
            ops.add(new Op(Op.Form.SWITCH)
                    .from(register, Kinds.INT)
                    .operand(keys)
                    .jumps(targets));
        } while (start < cases.size());
    }

    private int target(int address) {
        ops.get(indexAt[address]).isTarget = true;
        return indexAt[address];
    }

    private void cover(TryBlock<?> block) {
        List<? extends ExceptionHandler> catches = block.getExceptionHandlers();
        Op.Handler[] handlers = new Op.Handler[catches.size()];
        for (int i = 0; i < handlers.length; i++) {
            ExceptionHandler next = catches.get(i);
            String type = next.getExceptionType();
            handlers[i] =
                    new Op.Handler(type == null ? null : Dex.internalName(type), target(next.getHandlerCodeAddress()));
        }
        int start = block.getStartCodeAddress();
        for (Op op : ops.subList(indexAt[start], indexAt[start + block.getCodeUnitCount()])) {
            op.handlers = op.canThrow ? handlers : null;
        }
    }

    /** Where there is no table, ART shows the address as the line, and R8's mapping file is written for that. */
    private void numberLines(DexBackedMethodImplementation source) {
        try {
            for (DebugItem item : source.getDebugItems()) {
                if (item instanceof LineNumber line) {
                    ops.get(indexAt[line.getCodeAddress()]).line = line.getLineNumber() & 0xffff;
                }
            }
        } catch (RuntimeException e) {
            // R8 shares one table among methods of different lengths, and ART forgives a damaged one.
        }
        int line = -1;
        for (Op op : ops) {
            line = op.line < 0 ? line : op.line;
            op.line = line < 0 ? op.address & 0xffff : line;
        }
    }
}
