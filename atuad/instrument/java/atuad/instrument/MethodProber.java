package atuad.instrument;

import com.android.tools.smali.dexlib2.AccessFlags;
import com.android.tools.smali.dexlib2.Opcode;
import com.android.tools.smali.dexlib2.iface.Method;
import com.android.tools.smali.dexlib2.iface.MethodImplementation;
import com.android.tools.smali.dexlib2.iface.instruction.Instruction;
import com.android.tools.smali.dexlib2.iface.instruction.OneRegisterInstruction;
import com.android.tools.smali.dexlib2.iface.instruction.ReferenceInstruction;
import com.android.tools.smali.dexlib2.iface.instruction.formats.Instruction35c;
import com.android.tools.smali.dexlib2.iface.instruction.formats.Instruction3rc;
import com.android.tools.smali.dexlib2.immutable.instruction.ImmutableInstruction31c;
import com.android.tools.smali.dexlib2.immutable.instruction.ImmutableInstruction32x;
import com.android.tools.smali.dexlib2.util.MethodUtil;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/**
 * Adds probes to one method.
 *
 * <p>A probe passes its id in a scratch register. Parameters arrive in a frame's last registers, so a
 * larger frame would shift them. They are therefore copied back on entry, and no original instruction
 * changes its operands:
 *
 * <pre>| locals | parameters, copied | scratch | parameters, as they arrive |</pre>
 *
 * <p>A constant can be loaded only into v0 to v255. When the scratch register would lie higher, the frame
 * stays as it is and each probe calls a generated method of its own, which takes no argument.
 */
final class MethodProber {
    /** @param stubbed whether each probe calls a method that {@link RuntimeClasses} must generate */
    record Probed(MethodImplementation body, List<Block> blocks, boolean stubbed) {}

    private static final int LAST_CONSTANT_REGISTER = 255;
    /** Each stub takes one of the 65,536 method references of a dex file, and the class needs the rest. */
    private static final int MAX_STUBS = 20_000;

    private final Method method;
    private final Code code;
    private final Assembler out;
    private final int firstId;
    private final boolean jumboStrings;
    private final int parameterRegisters;

    /** @param jumboStrings whether a string's index may outgrow 16 bits when the dex file is written */
    MethodProber(Method method, int firstId, boolean jumboStrings) {
        this.method = method;
        this.code = new Code(method.getImplementation());
        this.out = new Assembler(code);
        this.firstId = firstId;
        this.jumboStrings = jumboStrings;
        this.parameterRegisters = MethodUtil.getParameterRegisterCount(method);
    }

    Probed probeEntry() {
        // On entry no local holds anything yet, so the first can serve as scratch.
        boolean hasLocal = code.registerCount > parameterRegisters;
        int registerCount = hasLocal ? code.registerCount : growFrame();
        out.add(RuntimeClasses.probe(firstId, hasLocal ? 0 : code.registerCount));
        for (int i = 0; i < code.size(); i++) {
            out.label(i);
            keep(i);
        }
        return new Probed(out.assemble(registerCount), List.of(Block.ENTRY), false);
    }

    /** @param places those at which a block must begin to get a probe; null for all */
    Probed probeBlocks(Set<Integer> places) {
        List<Block> blocks =
                Block.split(code).stream()
                        .filter(block -> places == null || places.contains(block.first()))
                        .toList();
        int scratch = code.registerCount;
        boolean stubbed = scratch > LAST_CONSTANT_REGISTER;
        if (stubbed && blocks.size() > MAX_STUBS) {
            throw new UnprobeableException("it has over 255 registers and over " + MAX_STUBS + " blocks");
        }
        int registerCount = stubbed ? code.registerCount : growFrame();
        int next = 0;
        for (int i = 0; i < code.size(); i++) {
            out.label(i);
            if (next == blocks.size() || blocks.get(next).start() != i) {
                keep(i);
                continue;
            }
            int id = firstId + next++;
            List<Instruction> probe =
                    stubbed ? RuntimeClasses.stubbedProbe(id) : RuntimeClasses.probe(id, scratch);
            if (Adjacency.mustComeFirst(code.opcode(i))) {
                keep(i);
                out.add(probe);
            } else {
                out.add(probe);
                out.add(Adjacency.toRepeatBefore(code, i));
                keep(i);
            }
        }
        return new Probed(out.assemble(registerCount), blocks, stubbed);
    }

    /** Make room for the scratch register, and give the new size of the frame. */
    private int growFrame() {
        List<CharSequence> types = new ArrayList<>(method.getParameterTypes());
        if (!AccessFlags.STATIC.isSet(method.getAccessFlags())) {
            types.addFirst(method.getDefiningClass());
        }
        int shift = parameterRegisters + 1;
        int register = code.registerCount - parameterRegisters;
        for (CharSequence type : types) {
            Opcode move =
                    switch (type.charAt(0)) {
                        case 'L', '[' -> Opcode.MOVE_OBJECT_16;
                        case 'J', 'D' -> Opcode.MOVE_WIDE_16;
                        default -> Opcode.MOVE_16;
                    };
            out.add(List.of(new ImmutableInstruction32x(move, register, register + shift)));
            register += move.setsWideRegister() ? 2 : 1;
        }
        return code.registerCount + shift;
    }

    private void keep(int index) {
        if (!code.isData(index)) {
            out.keep(index, adapt(code.get(index)));
        }
    }

    private Instruction adapt(Instruction instruction) {
        return switch (instruction) {
            // dexlib2 would widen it later, when that could put a branch out of reach.
            case ReferenceInstruction load when jumboStrings && load.getOpcode() == Opcode.CONST_STRING ->
                    new ImmutableInstruction31c(
                            Opcode.CONST_STRING_JUMBO,
                            ((OneRegisterInstruction) load).getRegisterA(),
                            load.getReference());
            case Instruction35c call when killsProcess(call) ->
                    RuntimeClasses.reportAndKill(call.getRegisterC());
            case Instruction3rc call when killsProcess(call) ->
                    RuntimeClasses.reportAndKill(call.getStartRegister());
            default -> instruction;
        };
    }

    private static boolean killsProcess(ReferenceInstruction call) {
        Opcode opcode = call.getOpcode();
        boolean isStatic = opcode == Opcode.INVOKE_STATIC || opcode == Opcode.INVOKE_STATIC_RANGE;
        return isStatic && RuntimeClasses.KILL_PROCESS.equals(call.getReference());
    }
}
