package atuad.instrument;

import com.android.tools.smali.dexlib2.Opcode;
import com.android.tools.smali.dexlib2.iface.instruction.Instruction;
import com.android.tools.smali.dexlib2.iface.instruction.OneRegisterInstruction;
import com.android.tools.smali.dexlib2.iface.instruction.ReferenceInstruction;
import com.android.tools.smali.dexlib2.iface.instruction.TwoRegisterInstruction;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/**
 * The places where ART's verifier needs two instructions to be neighbours.
 *
 * <p>It narrows a type only when the if directly follows instance-of, and knows that two registers hold
 * one lock only when a const-class pair directly precedes monitor-enter. But these throw when their class
 * is missing, so exact coverage needs a probe in between. We have both by repeating them after the probe,
 * which changes no register and cannot throw the second time.
 */
final class Adjacency {
    private static final Set<Opcode> RECEIVERS =
            EnumSet.of(
                    Opcode.MOVE_RESULT, Opcode.MOVE_RESULT_WIDE, Opcode.MOVE_RESULT_OBJECT,
                    Opcode.MOVE_EXCEPTION);
    private static final Set<Opcode> OBJECT_MOVES =
            EnumSet.of(Opcode.MOVE_OBJECT, Opcode.MOVE_OBJECT_FROM16, Opcode.MOVE_OBJECT_16);

    /** Whether the instruction takes a result or an exception, so that its probe must come after it. */
    static boolean mustComeFirst(Opcode opcode) {
        return RECEIVERS.contains(opcode);
    }

    /** What to repeat between a probe and the instruction at this index. */
    static List<Instruction> toRepeatBefore(Code code, int index) {
        if (!followsOn(code, index)) {
            return List.of();
        }
        return switch (code.opcode(index)) {
            case IF_EQZ, IF_NEZ -> typeTest(code, index);
            case MONITOR_ENTER -> classPair(code, index);
            default -> List.of();
        };
    }

    private static List<Instruction> typeTest(Code code, int index) {
        if (code.opcode(index - 1) != Opcode.INSTANCE_OF) {
            return List.of();
        }
        var test = (TwoRegisterInstruction) code.get(index - 1);
        int result = test.getRegisterA();
        int condition = ((OneRegisterInstruction) code.get(index)).getRegisterA();
        if (result == test.getRegisterB() || result != condition) {
            return List.of();
        }
        // When the tested register was copied just before, the verifier narrows the source as well.
        if (followsOn(code, index - 1) && OBJECT_MOVES.contains(code.opcode(index - 2))) {
            var copy = (TwoRegisterInstruction) code.get(index - 2);
            if (copy.getRegisterA() == test.getRegisterB() && copy.getRegisterB() != result) {
                return List.of(copy, test);
            }
        }
        return List.of(test);
    }

    private static List<Instruction> classPair(Code code, int index) {
        if (!followsOn(code, index - 1)
                || code.opcode(index - 1) != Opcode.CONST_CLASS
                || code.opcode(index - 2) != Opcode.CONST_CLASS) {
            return List.of();
        }
        var first = (ReferenceInstruction) code.get(index - 2);
        var second = (ReferenceInstruction) code.get(index - 1);
        return first.getReference().equals(second.getReference()) ? List.of(first, second) : List.of();
    }

    private static boolean followsOn(Code code, int index) {
        return index > 0 && !code.isJumpedTo(index);
    }
}
