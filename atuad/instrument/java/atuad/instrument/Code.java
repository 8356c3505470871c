package atuad.instrument;

import com.android.tools.smali.dexlib2.Opcode;
import com.android.tools.smali.dexlib2.iface.ExceptionHandler;
import com.android.tools.smali.dexlib2.iface.MethodImplementation;
import com.android.tools.smali.dexlib2.iface.debug.DebugItem;
import com.android.tools.smali.dexlib2.iface.debug.LineNumber;
import com.android.tools.smali.dexlib2.iface.instruction.Instruction;
import com.android.tools.smali.dexlib2.iface.instruction.OffsetInstruction;
import com.android.tools.smali.dexlib2.iface.instruction.SwitchElement;
import com.android.tools.smali.dexlib2.iface.instruction.SwitchPayload;
import com.android.tools.smali.dexlib2.iface.instruction.formats.UnknownInstruction;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;

/** A method's original instructions, with every address turned into an index. */
final class Code {
    static final int NO_LINE = -1;

    /** A null type catches everything. */
    record Handler(String type, int index) {}

    final int registerCount;
    /** All but the line numbers. */
    final List<DebugItem> otherDebugItems = new ArrayList<>();
    private final List<Instruction> instructions = new ArrayList<>();
    private final int[] addresses;
    private final int[] lines;
    private final List<List<Handler>> handlers;
    private final BitSet jumpedTo = new BitSet();

    Code(MethodImplementation body) {
        registerCount = body.getRegisterCount();
        body.getInstructions().forEach(instructions::add);
        addresses = new int[size() + 1];
        for (int i = 0; i < size(); i++) {
            if (get(i) instanceof UnknownInstruction || opcode(i).odexOnly()) {
                throw new UnprobeableException("it has an opcode that its dex version does not define");
            }
            addresses[i + 1] = addresses[i] + get(i).getCodeUnits();
        }
        lines = readLines(body);
        handlers = readHandlers(body);
        findJumps();
    }

    int size() {
        return instructions.size();
    }

    Instruction get(int index) {
        return instructions.get(index);
    }

    Opcode opcode(int index) {
        return get(index).getOpcode();
    }

    int line(int index) {
        return lines[index];
    }

    /** Empty outside every try range. Instructions of one range share one list. */
    List<Handler> handlers(int index) {
        return handlers.get(index);
    }

    /** Whether a branch, a switch or an exception leads here. */
    boolean isJumpedTo(int index) {
        return jumpedTo.get(index);
    }

    /** Whether this is a switch or array table, or the padding before one. */
    boolean isData(int index) {
        boolean padding = opcode(index) == Opcode.NOP && index + 1 < size() && isPayload(index + 1);
        return padding || isPayload(index);
    }

    private boolean isPayload(int index) {
        return opcode(index).format.isPayloadFormat;
    }

    /** Where a branch leads, or where the table of a switch or of fill-array-data lies. */
    int destination(int index) {
        return indexAt(addresses[index] + ((OffsetInstruction) get(index)).getCodeOffset());
    }

    int destination(int switchIndex, SwitchElement element) {
        return indexAt(addresses[switchIndex] + element.getOffset());
    }

    int firstIndexFrom(int address) {
        int found = Arrays.binarySearch(addresses, address);
        return found >= 0 ? found : Math.min(-found - 1, size());
    }

    private int indexAt(int address) {
        int found = Arrays.binarySearch(addresses, 0, size(), address);
        if (found < 0) {
            throw new UnprobeableException("it jumps to a place where no instruction starts");
        }
        return found;
    }

    /** As ART reads the table: the first entry at an instruction's address, or else the last before it. */
    private int[] readLines(MethodImplementation body) {
        int[] found = new int[size()];
        int line = NO_LINE;
        int filled = 0;
        for (DebugItem item : body.getDebugItems()) {
            if (filled == size() && item.getCodeAddress() > addresses[size()]) {
                break; // R8 shares one long table between methods
            }
            if (item instanceof LineNumber number) {
                for (; filled < size() && addresses[filled] <= item.getCodeAddress(); filled++) {
                    boolean exact = addresses[filled] == item.getCodeAddress();
                    found[filled] = exact ? number.getLineNumber() : line;
                }
                line = number.getLineNumber();
            } else {
                otherDebugItems.add(item);
            }
        }
        Arrays.fill(found, filled, size(), line);
        return found;
    }

    private List<List<Handler>> readHandlers(MethodImplementation body) {
        List<List<Handler>> found = new ArrayList<>(Collections.nCopies(size(), List.of()));
        for (var range : body.getTryBlocks()) {
            List<Handler> ofRange = new ArrayList<>();
            for (ExceptionHandler handler : range.getExceptionHandlers()) {
                int index = indexAt(handler.getHandlerCodeAddress());
                ofRange.add(new Handler(handler.getExceptionType(), index));
                jumpedTo.set(index);
            }
            int end = firstIndexFrom(range.getStartCodeAddress() + range.getCodeUnitCount());
            for (int i = firstIndexFrom(range.getStartCodeAddress()); i < end; i++) {
                found.set(i, ofRange);
            }
        }
        return found;
    }

    private void findJumps() {
        for (int i = 0; i < size(); i++) {
            if (!(get(i) instanceof OffsetInstruction) || opcode(i) == Opcode.FILL_ARRAY_DATA) {
                continue;
            }
            if (get(destination(i)) instanceof SwitchPayload table) {
                for (SwitchElement element : table.getSwitchElements()) {
                    jumpedTo.set(destination(i, element));
                }
            } else {
                jumpedTo.set(destination(i));
            }
        }
    }
}
