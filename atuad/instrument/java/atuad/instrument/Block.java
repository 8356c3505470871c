package atuad.instrument;

import com.android.tools.smali.dexlib2.Opcode;
import com.android.tools.smali.dexlib2.iface.instruction.OffsetInstruction;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;

/**
 * Instructions that all start once the first does.
 *
 * <p>A probe on each basic block would count the rest of a block whose middle threw. So a block here
 * also ends at each instruction that can throw, and its probe runs first: the instruction that threw is
 * counted, and none after it.
 *
 * @param start the index in {@link Code} of the first instruction
 * @param first how many counted instructions precede the block
 * @param count how many it holds; nop and data tables are not counted
 */
record Block(int start, int first, int count, SortedSet<Integer> lines) {
    /** What the entry probe of a method that is no target stands for. */
    static final Block ENTRY = new Block(0, 0, 0, new TreeSet<>());

    /** In verified code these fail only when memory runs out, which is not worth a probe each. */
    private static final Set<Opcode> SAFE =
            EnumSet.of(Opcode.CONST_STRING, Opcode.CONST_STRING_JUMBO, Opcode.MONITOR_EXIT);

    static List<Block> split(Code code) {
        List<Block> blocks = new ArrayList<>();
        int first = 0;
        for (int start = 0, end; start < code.size(); start = end) {
            end = start + 1;
            while (end < code.size() && !code.isJumpedTo(end) && !endsBlock(code, end - 1)) {
                end++;
            }
            Block block = measure(code, start, end, first);
            if (block.count > 0) {
                blocks.add(block);
                first += block.count;
            }
        }
        return blocks;
    }

    static boolean isCounted(Opcode opcode) {
        return opcode != Opcode.NOP && !opcode.format.isPayloadFormat;
    }

    private static boolean endsBlock(Code code, int index) {
        Opcode opcode = code.opcode(index);
        // Instructions with an offset are branches, switches and fill-array-data, which can throw.
        return !opcode.canContinue()
                || code.get(index) instanceof OffsetInstruction
                || (opcode.canThrow() && !SAFE.contains(opcode));
    }

    private static Block measure(Code code, int start, int end, int first) {
        SortedSet<Integer> lines = new TreeSet<>();
        int count = 0;
        for (int i = start; i < end; i++) {
            if (isCounted(code.opcode(i))) {
                count++;
                if (code.line(i) > 0) {
                    lines.add(code.line(i));
                }
            }
        }
        return new Block(start, first, count, lines);
    }
}
