package atuad.host.dalvik;

import static atuad.host.dalvik.Kinds.INT;
import static atuad.host.dalvik.Kinds.NARROW;
import static atuad.host.dalvik.Kinds.OBJECT;
import static atuad.host.dalvik.Kinds.WIDE;

import atuad.host.dalvik.Op.Form;
import com.android.tools.smali.dexlib2.Opcode;
import com.android.tools.smali.dexlib2.dexbacked.instruction.DexBackedInstruction;
import com.android.tools.smali.dexlib2.iface.instruction.DualReferenceInstruction;
import com.android.tools.smali.dexlib2.iface.instruction.FiveRegisterInstruction;
import com.android.tools.smali.dexlib2.iface.instruction.Instruction;
import com.android.tools.smali.dexlib2.iface.instruction.ReferenceInstruction;
import com.android.tools.smali.dexlib2.iface.instruction.RegisterRangeInstruction;
import com.android.tools.smali.dexlib2.iface.instruction.ThreeRegisterInstruction;
import com.android.tools.smali.dexlib2.iface.instruction.TwoRegisterInstruction;
import com.android.tools.smali.dexlib2.iface.instruction.VariableRegisterInstruction;
import com.android.tools.smali.dexlib2.iface.instruction.WideLiteralInstruction;
import com.android.tools.smali.dexlib2.iface.reference.CallSiteReference;
import com.android.tools.smali.dexlib2.iface.reference.MethodProtoReference;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.Set;
import org.objectweb.asm.Opcodes;

/** Turns the instructions of one class into operations. Opcodes are told apart by their place in Dalvik's table. */
final class Decoder implements Opcodes {
    /** The interfaces whose default methods the class calls with invoke-super. */
    final Set<String> superInterfaces = new LinkedHashSet<>();

    private final Dex dex;
    private final Linker linker;
    private final String caller;

    Decoder(Dex dex, Linker linker, String caller) {
        this.dex = dex;
        this.linker = linker;
        this.caller = caller;
    }

    /** {@code a} is its first register and {@code target} the address that it jumps to, if it has them. */
    Op decode(Instruction instruction, int a, int target) {
        Opcode opcode = instruction.getOpcode();
        int b = instruction instanceof TwoRegisterInstruction two ? two.getRegisterB() : -1;
        int c = instruction instanceof ThreeRegisterInstruction three ? three.getRegisterC() : -1;
        long literal = instruction instanceof WideLiteralInstruction number ? number.getWideLiteral() : 0;
        return switch (opcode) {
            case NOP, PACKED_SWITCH_PAYLOAD, SPARSE_SWITCH_PAYLOAD, ARRAY_PAYLOAD -> new Op(Form.NOTHING);
            case MOVE, MOVE_FROM16, MOVE_16 -> new Op(Form.MOVE)
                    .from(b, Kinds.ALL)
                    .to(a, 0);
            case MOVE_WIDE, MOVE_WIDE_FROM16, MOVE_WIDE_16 -> new Op(Form.MOVE)
                    .from(b, WIDE)
                    .to(a, 0);
            case MOVE_OBJECT, MOVE_OBJECT_FROM16, MOVE_OBJECT_16 -> new Op(Form.MOVE)
                    .from(b, OBJECT)
                    .to(a, 0);
            case RETURN_VOID -> new Op(Form.RETURN);
            case CONST_4, CONST_16, CONST, CONST_HIGH16 -> new Op(Form.NUMBER)
                    .literal(literal)
                    .to(a, literal == 0 ? NARROW | Kinds.NULL : NARROW);
            case CONST_WIDE_16, CONST_WIDE_32, CONST_WIDE, CONST_WIDE_HIGH16 -> new Op(Form.NUMBER)
                    .literal(literal)
                    .to(a, WIDE);
            case CONST_STRING, CONST_STRING_JUMBO, CONST_CLASS, CONST_METHOD_HANDLE, CONST_METHOD_TYPE -> new Op(
                            Form.CONSTANT)
                    .operand(Constants.of(((ReferenceInstruction) instruction).getReference()))
                    .to(a, OBJECT);
            case MONITOR_ENTER -> new Op(Form.MONITOR).jvm(MONITORENTER).from(a, OBJECT);
            case MONITOR_EXIT -> new Op(Form.MONITOR).jvm(MONITOREXIT).from(a, OBJECT);
            case CHECK_CAST -> typed(CHECKCAST, instruction).from(a, OBJECT).to(a, Kinds.of(type(instruction)));
            case INSTANCE_OF -> typed(INSTANCEOF, instruction).from(b, OBJECT).to(a, INT);
            case NEW_INSTANCE -> typed(NEW, instruction).to(a, OBJECT);
            case ARRAY_LENGTH -> new Op(Form.PLAIN)
                    .jvm(ARRAYLENGTH)
                    .from(b, OBJECT)
                    .to(a, INT);
            case NEW_ARRAY -> new Op(Form.NEW_ARRAY)
                    .operand(type(instruction))
                    .from(b, INT)
                    .to(a, Kinds.of(type(instruction)));
            case FILLED_NEW_ARRAY, FILLED_NEW_ARRAY_RANGE -> filledArray(instruction);
            case THROW -> new Op(Form.PLAIN).jvm(ATHROW).from(a, OBJECT);
            case GOTO, GOTO_16, GOTO_32 -> new Op(Form.GOTO).jumps(target);
            case IF_EQ, IF_NE, IF_LT, IF_GE, IF_GT, IF_LE -> {
                int test = place(opcode, Opcode.IF_EQ);
                int kinds = test < 2 ? INT | OBJECT : INT;
                yield new Op(Form.IF)
                        .jvm(IF_ICMPEQ + test)
                        .from(a, kinds, b, kinds)
                        .jumps(target);
            }
            case IF_EQZ, IF_NEZ, IF_LTZ, IF_GEZ, IF_GTZ, IF_LEZ -> {
                int test = place(opcode, Opcode.IF_EQZ);
                yield new Op(Form.IF)
                        .jvm(IFEQ + test)
                        .from(a, test < 2 ? INT | OBJECT : INT)
                        .jumps(target);
            }
            case AGET -> new Op(Form.GET_NUMBER)
                    .from(b, OBJECT, c, INT)
                    .literal(NARROW)
                    .to(a, NARROW);
            case AGET_WIDE -> new Op(Form.GET_NUMBER)
                    .from(b, OBJECT, c, INT)
                    .literal(WIDE)
                    .to(a, WIDE);
            case AGET_OBJECT, AGET_BOOLEAN, AGET_BYTE, AGET_CHAR, AGET_SHORT -> {
                int load = element(AALOAD, place(opcode, Opcode.AGET_OBJECT));
                yield new Op(Form.PLAIN).jvm(load).from(b, OBJECT, c, INT).to(a, load == AALOAD ? OBJECT : INT);
            }
            case APUT -> new Op(Form.PUT_NUMBER).from(new int[] {b, c, a}, OBJECT, INT, NARROW);
            case APUT_WIDE -> new Op(Form.PUT_NUMBER).from(new int[] {b, c, a}, OBJECT, INT, WIDE);
            case APUT_OBJECT, APUT_BOOLEAN, APUT_BYTE, APUT_CHAR, APUT_SHORT -> {
                int store = element(AASTORE, place(opcode, Opcode.APUT_OBJECT));
                yield new Op(Form.PLAIN)
                        .jvm(store)
                        .from(new int[] {b, c, a}, OBJECT, INT, store == AASTORE ? OBJECT : INT);
            }
            case INVOKE_POLYMORPHIC, INVOKE_POLYMORPHIC_RANGE -> polymorphicCall(
                    (DualReferenceInstruction) instruction);
            case INVOKE_CUSTOM, INVOKE_CUSTOM_RANGE -> dynamicCall((ReferenceInstruction) instruction);
            default -> {
                if (isBetween(opcode, Opcode.IGET, Opcode.SPUT_SHORT)) {
                    yield field(instruction, a, b);
                }
                yield isBetween(opcode, Opcode.INVOKE_VIRTUAL, Opcode.INVOKE_INTERFACE_RANGE)
                        ? call(instruction)
                        : Arithmetic.decode(opcode, a, b, c, literal);
            }
        };
    }

    static Op fill(int array, Instruction payload) {
        DexBackedInstruction data = (DexBackedInstruction) payload;
        var buffer = data.dexFile.getDataBuffer();
        int bytes = buffer.readUshort(data.instructionStart + 2) * buffer.readSmallUint(data.instructionStart + 4);
        return new Op(Form.FILL).from(array, OBJECT).operand(buffer.readByteRange(data.instructionStart + 8, bytes));
    }

    static int[] withReceiver(int[] parameters) {
        int[] all = new int[parameters.length + 1];
        all[0] = OBJECT;
        System.arraycopy(parameters, 0, all, 1, parameters.length);
        return all;
    }

    static int place(Opcode opcode, Opcode first) {
        return opcode.ordinal() - first.ordinal();
    }

    static boolean isBetween(Opcode opcode, Opcode first, Opcode last) {
        return opcode.ordinal() >= first.ordinal() && opcode.ordinal() <= last.ordinal();
    }

    /** Dalvik has object, boolean, byte, char and short. The JVM has one instruction for booleans and bytes. */
    private static int element(int forObjects, int place) {
        return forObjects + (place < 2 ? place : place - 1);
    }

    private Op typed(int opcode, Instruction instruction) {
        return new Op(Form.TYPED).jvm(opcode).operand(Dex.internalName(type(instruction)));
    }

    private Op filledArray(Instruction instruction) {
        String type = type(instruction);
        int[] kinds = new int[((VariableRegisterInstruction) instruction).getRegisterCount()];
        Arrays.fill(kinds, Kinds.of(type.substring(1)));
        return withArguments(new Op(Form.FILLED_ARRAY).operand(type), instruction, kinds, Kinds.of(type));
    }

    /** The table has seven variants each of iget, iput, sget and sput. */
    private Op field(Instruction instruction, int a, int b) {
        Member field = linker.accessible(dex.field(index(instruction)), caller);
        Op op = new Op(Form.FIELD).operand(field);
        int kind = field.result() & Kinds.ALL;
        return switch (place(instruction.getOpcode(), Opcode.IGET) / 7) {
            case 0 -> op.jvm(GETFIELD).from(b, OBJECT).to(a, field.result());
            case 1 -> op.jvm(PUTFIELD).from(b, OBJECT, a, kind);
            case 2 -> op.jvm(GETSTATIC).to(a, field.result());
            default -> op.jvm(PUTSTATIC).from(a, kind);
        };
    }

    private Op call(Instruction instruction) {
        Member method = dex.method(index(instruction));
        Op op = new Op(Form.CALL);
        switch (instruction.getOpcode()) {
            case INVOKE_STATIC, INVOKE_STATIC_RANGE -> op.jvm(INVOKESTATIC).operand(linker.ofClass(method, caller));
            case INVOKE_DIRECT, INVOKE_DIRECT_RANGE -> op.jvm(INVOKESPECIAL).operand(linker.direct(method));
            case INVOKE_SUPER, INVOKE_SUPER_RANGE -> {
                Member inherited = linker.inherited(method, caller);
                if (inherited.onInterface()) {
                    superInterfaces.add(inherited.owner());
                }
                op.jvm(INVOKESPECIAL).operand(inherited);
            }
            case INVOKE_INTERFACE, INVOKE_INTERFACE_RANGE -> {
                boolean onInterface = !method.owner().equals("java/lang/Object");
                op.jvm(onInterface ? INVOKEINTERFACE : INVOKEVIRTUAL).operand(method.in(method.owner(), onInterface));
            }
            default -> op.jvm(INVOKEVIRTUAL).operand(linker.accessible(method, caller));
        }
        int[] kinds = op.jvmOpcode == INVOKESTATIC ? method.parameters() : withReceiver(method.parameters());
        return withArguments(op, instruction, kinds, method.result());
    }

    private Op polymorphicCall(DualReferenceInstruction instruction) {
        Member named = dex.method(index(instruction));
        MethodProtoReference type = (MethodProtoReference) instruction.getReference2();
        Member method = Dex.method(named.owner(), named.name(), type.getParameterTypes(), type.getReturnType());
        Op op = new Op(Form.CALL).jvm(INVOKEVIRTUAL).operand(method);
        return withArguments(op, instruction, withReceiver(method.parameters()), method.result());
    }

    private Op dynamicCall(ReferenceInstruction instruction) {
        CallSiteReference site = (CallSiteReference) instruction.getReference();
        Member method = Constants.signature(site.getMethodProto());
        return withArguments(
                new Op(Form.DYNAMIC_CALL).operand(site), instruction, method.parameters(), method.result());
    }

    /** A long or a double is listed as two registers. */
    private static Op withArguments(Op op, Instruction instruction, int[] parameters, int result) {
        int[] registers = new int[parameters.length];
        int[] kinds = new int[parameters.length];
        for (int i = 0, position = 0; i < registers.length; position += Kinds.size(kinds[i++])) {
            kinds[i] = parameters[i] & Kinds.ALL;
            registers[i] = argument(instruction, position);
        }
        return op.from(registers, kinds).to(-1, result);
    }

    private static int argument(Instruction instruction, int position) {
        if (!(instruction instanceof FiveRegisterInstruction listed)) {
            return ((RegisterRangeInstruction) instruction).getStartRegister() + position;
        }
        return switch (position) {
            case 0 -> listed.getRegisterC();
            case 1 -> listed.getRegisterD();
            case 2 -> listed.getRegisterE();
            case 3 -> listed.getRegisterF();
            default -> listed.getRegisterG();
        };
    }

    private String type(Instruction instruction) {
        return dex.type(index(instruction));
    }

    /** The type, field or method is named in the instruction's second code unit. */
    private int index(Instruction instruction) {
        return dex.getDataBuffer().readUshort(((DexBackedInstruction) instruction).instructionStart + 2);
    }
}
