package atuad.instrument;

import com.android.tools.smali.dexlib2.Format;
import com.android.tools.smali.dexlib2.Opcode;
import com.android.tools.smali.dexlib2.iface.MethodImplementation;
import com.android.tools.smali.dexlib2.iface.debug.DebugItem;
import com.android.tools.smali.dexlib2.iface.instruction.Instruction;
import com.android.tools.smali.dexlib2.iface.instruction.OffsetInstruction;
import com.android.tools.smali.dexlib2.iface.instruction.OneRegisterInstruction;
import com.android.tools.smali.dexlib2.iface.instruction.SwitchPayload;
import com.android.tools.smali.dexlib2.iface.instruction.TwoRegisterInstruction;
import com.android.tools.smali.dexlib2.immutable.ImmutableExceptionHandler;
import com.android.tools.smali.dexlib2.immutable.ImmutableTryBlock;
import com.android.tools.smali.dexlib2.immutable.instruction.ImmutableInstruction10t;
import com.android.tools.smali.dexlib2.immutable.instruction.ImmutableInstruction10x;
import com.android.tools.smali.dexlib2.immutable.instruction.ImmutableInstruction21t;
import com.android.tools.smali.dexlib2.immutable.instruction.ImmutableInstruction20t;
import com.android.tools.smali.dexlib2.immutable.instruction.ImmutableInstruction22t;
import com.android.tools.smali.dexlib2.immutable.instruction.ImmutableInstruction30t;
import com.android.tools.smali.dexlib2.immutable.instruction.ImmutableInstruction31t;
import com.android.tools.smali.dexlib2.immutable.instruction.ImmutablePackedSwitchPayload;
import com.android.tools.smali.dexlib2.immutable.instruction.ImmutableSparseSwitchPayload;
import com.android.tools.smali.dexlib2.immutable.instruction.ImmutableSwitchElement;
import java.util.ArrayList;
import java.util.List;

/**
 * Lays out a method's original instructions and the added ones, and mends all that holds an address.
 *
 * <p>dexlib2's own builder takes quadratic time to insert, cannot widen an if, and stretches try ranges
 * over what is inserted. Here added code lies outside every try range. It thus gives no handler a new
 * incoming edge, and ART's verifier sees the register types and locks there that it saw before.
 */
final class Assembler {
    private static final int MAX_UNSIGNED_16 = 0xFFFF;
    private static final int IF_UNITS = 2;
    private static final int GOTO_32_UNITS = 3;
    private static final int ADDED = -1;
    /** The two opcodes of each pair test opposite conditions. */
    private static final List<Opcode> CONDITIONS =
            List.of(
                    Opcode.IF_EQ, Opcode.IF_NE,
                    Opcode.IF_LT, Opcode.IF_GE,
                    Opcode.IF_GT, Opcode.IF_LE,
                    Opcode.IF_EQZ, Opcode.IF_NEZ,
                    Opcode.IF_LTZ, Opcode.IF_GEZ,
                    Opcode.IF_GTZ, Opcode.IF_LEZ);

    private static final class Slot {
        final Instruction instruction;
        final int origin;
        int units;
        int address;

        Slot(Instruction instruction, int origin) {
            this.instruction = instruction;
            this.origin = origin;
            this.units = instruction.getCodeUnits();
        }

        boolean isBranch() {
            return instruction instanceof OffsetInstruction && !hasTable();
        }

        boolean hasTable() {
            return instruction.getOpcode().format == Format.Format31t;
        }
    }

    private record Body(
            int getRegisterCount,
            List<Instruction> getInstructions,
            List<ImmutableTryBlock> getTryBlocks,
            List<DebugItem> getDebugItems)
            implements MethodImplementation {}

    private final Code code;
    private final List<Slot> slots = new ArrayList<>();
    private final int[] labels;
    private int codeUnits;

    Assembler(Code code) {
        this.code = code;
        this.labels = new int[code.size()];
    }

    /** Jumps to the original instruction at this index will land on whatever is appended next. */
    void label(int index) {
        labels[index] = slots.size();
    }

    void add(List<? extends Instruction> instructions) {
        instructions.forEach(instruction -> slots.add(new Slot(instruction, ADDED)));
    }

    /** Append what takes the place of the original instruction at this index. Tables follow by themselves. */
    void keep(int index, Instruction instruction) {
        slots.add(new Slot(instruction, index));
    }

    MethodImplementation assemble(int registerCount) {
        do {
            assignAddresses();
        } while (widenBranches());
        return new Body(registerCount, encode(), tryRanges(), DebugInfo.moved(code, this::addressOf));
    }

    private int addressOf(int index) {
        boolean pastEnd = index == labels.length || labels[index] == slots.size();
        return pastEnd ? codeUnits : slots.get(labels[index]).address;
    }

    private int offsetOf(Slot branch) {
        return addressOf(code.destination(branch.origin)) - branch.address;
    }

    private void assignAddresses() {
        codeUnits = 0;
        for (Slot slot : slots) {
            slot.address = codeUnits;
            codeUnits += slot.units;
        }
    }

    /** Whether any grew. Growth can put other branches out of reach; none shrinks, so this ends. */
    private boolean widenBranches() {
        boolean grew = false;
        for (Slot slot : slots) {
            if (slot.isBranch()) {
                int needed = unitsFor(slot.instruction.getOpcode(), offsetOf(slot));
                grew |= needed > slot.units;
                slot.units = Math.max(slot.units, needed);
            }
        }
        return grew;
    }

    private static int unitsFor(Opcode branch, int offset) {
        boolean near = offset != 0 && offset == (short) offset;
        if (branch.canContinue()) {
            return near ? IF_UNITS : IF_UNITS + GOTO_32_UNITS;
        }
        return !near ? GOTO_32_UNITS : offset == (byte) offset ? 1 : 2;
    }

    private List<Instruction> encode() {
        List<Instruction> out = new ArrayList<>(slots.size());
        List<Instruction> tables = new ArrayList<>();
        int tableAddress = codeUnits;
        for (Slot slot : slots) {
            if (slot.isBranch()) {
                encodeBranch(slot, out);
            } else if (slot.hasTable()) {
                if (tableAddress % 2 != 0) {
                    tables.add(new ImmutableInstruction10x(Opcode.NOP));
                    tableAddress++;
                }
                int register = ((OneRegisterInstruction) slot.instruction).getRegisterA();
                Opcode opcode = slot.instruction.getOpcode();
                out.add(new ImmutableInstruction31t(opcode, register, tableAddress - slot.address));
                tables.add(tableOf(slot));
                tableAddress += tables.getLast().getCodeUnits();
            } else {
                out.add(slot.instruction);
            }
        }
        out.addAll(tables);
        return out;
    }

    private void encodeBranch(Slot slot, List<Instruction> out) {
        int offset = offsetOf(slot);
        Opcode opcode = slot.instruction.getOpcode();
        if (!opcode.canContinue()) {
            out.add(
                    switch (slot.units) {
                        case 1 -> new ImmutableInstruction10t(Opcode.GOTO, offset);
                        case 2 -> new ImmutableInstruction20t(Opcode.GOTO_16, offset);
                        default -> new ImmutableInstruction30t(Opcode.GOTO_32, offset);
                    });
        } else if (slot.units == IF_UNITS) {
            out.add(condition(opcode, slot.instruction, offset));
        } else {
            out.add(condition(CONDITIONS.get(CONDITIONS.indexOf(opcode) ^ 1), slot.instruction, slot.units));
            out.add(new ImmutableInstruction30t(Opcode.GOTO_32, offset - IF_UNITS));
        }
    }

    private static Instruction condition(Opcode opcode, Instruction original, int offset) {
        return original instanceof TwoRegisterInstruction pair
                ? new ImmutableInstruction22t(opcode, pair.getRegisterA(), pair.getRegisterB(), offset)
                : new ImmutableInstruction21t(
                        opcode, ((OneRegisterInstruction) original).getRegisterA(), offset);
    }

    private Instruction tableOf(Slot slot) {
        Instruction table = code.get(code.destination(slot.origin));
        if (!(table instanceof SwitchPayload cases)) {
            return table;
        }
        List<ImmutableSwitchElement> moved = new ArrayList<>();
        for (var element : cases.getSwitchElements()) {
            int offset = addressOf(code.destination(slot.origin, element)) - slot.address;
            moved.add(new ImmutableSwitchElement(element.getKey(), offset));
        }
        return table.getOpcode() == Opcode.PACKED_SWITCH_PAYLOAD
                ? new ImmutablePackedSwitchPayload(moved)
                : new ImmutableSparseSwitchPayload(moved);
    }

    private List<ImmutableTryBlock> tryRanges() {
        List<ImmutableTryBlock> ranges = new ArrayList<>();
        for (int i = 0; i < slots.size(); ) {
            Slot first = slots.get(i++);
            List<Code.Handler> handlers = handlersOf(first);
            if (handlers.isEmpty()) {
                continue;
            }
            int length = first.units;
            while (i < slots.size() && handlersOf(slots.get(i)).equals(handlers)) {
                length += slots.get(i++).units;
            }
            // dexlib2 joins neighbouring ranges, so one that is too long cannot be handed over in parts.
            if (length > MAX_UNSIGNED_16) {
                throw new UnprobeableException("a try range would be longer than a dex file allows");
            }
            List<ImmutableExceptionHandler> moved = new ArrayList<>();
            for (Code.Handler handler : handlers) {
                moved.add(new ImmutableExceptionHandler(handler.type(), addressOf(handler.index())));
            }
            ranges.add(new ImmutableTryBlock(first.address, length, moved));
        }
        if (ranges.size() > MAX_UNSIGNED_16) {
            throw new UnprobeableException("it would have more try ranges than a dex file allows");
        }
        return ranges;
    }

    private List<Code.Handler> handlersOf(Slot slot) {
        return slot.origin == ADDED ? List.of() : code.handlers(slot.origin);
    }
}
