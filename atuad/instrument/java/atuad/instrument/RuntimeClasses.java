package atuad.instrument;

import com.android.tools.smali.dexlib2.AccessFlags;
import com.android.tools.smali.dexlib2.Opcode;
import com.android.tools.smali.dexlib2.iface.ClassDef;
import com.android.tools.smali.dexlib2.iface.Method;
import com.android.tools.smali.dexlib2.iface.instruction.Instruction;
import com.android.tools.smali.dexlib2.iface.reference.MethodReference;
import com.android.tools.smali.dexlib2.immutable.ImmutableClassDef;
import com.android.tools.smali.dexlib2.immutable.ImmutableMethod;
import com.android.tools.smali.dexlib2.immutable.ImmutableMethodImplementation;
import com.android.tools.smali.dexlib2.immutable.instruction.ImmutableInstruction10x;
import com.android.tools.smali.dexlib2.immutable.instruction.ImmutableInstruction11x;
import com.android.tools.smali.dexlib2.immutable.instruction.ImmutableInstruction21c;
import com.android.tools.smali.dexlib2.immutable.instruction.ImmutableInstruction21s;
import com.android.tools.smali.dexlib2.immutable.instruction.ImmutableInstruction31i;
import com.android.tools.smali.dexlib2.immutable.instruction.ImmutableInstruction3rc;
import com.android.tools.smali.dexlib2.immutable.reference.ImmutableMethodReference;
import com.android.tools.smali.dexlib2.immutable.reference.ImmutableStringReference;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The calls from the app into the runtime, and the runtime's classes that differ from build to build. */
final class RuntimeClasses {
    static final String BUILD = "Latuad/runtime/Build;";
    static final MethodReference KILL_PROCESS = reference("Landroid/os/Process;", "killProcess", "I");

    private static final String OBJECT = "Ljava/lang/Object;";
    private static final String PROBES = "Latuad/runtime/Probes;";
    private static final String STARTER = "Latuad/runtime/Starter;";
    private static final MethodReference HIT = reference(PROBES, "hit", "I");
    private static final MethodReference REPORT_AND_KILL = reference(PROBES, "killProcess", "I");
    private static final Instruction RETURN_VOID = new ImmutableInstruction10x(Opcode.RETURN_VOID);
    private static final int PUBLIC = AccessFlags.PUBLIC.getValue();
    private static final int PUBLIC_STATIC = PUBLIC | AccessFlags.STATIC.getValue();
    private static final int STUBS_PER_CLASS = 4096;

    static List<Instruction> probe(int id, int scratch) {
        return List.of(constant(scratch, id), callStatic(HIT, scratch));
    }

    static List<Instruction> stubbedProbe(int id) {
        return List.of(callStatic(stub(id), 0));
    }

    /** Takes the place of Process.killProcess, after which no handler or hook would run. */
    static Instruction reportAndKill(int pidRegister) {
        return callStatic(REPORT_AND_KILL, pidRegister);
    }

    static ClassDef build(String id, int probeCount) {
        List<Instruction> returnId =
                List.of(
                        new ImmutableInstruction21c(Opcode.CONST_STRING, 0, new ImmutableStringReference(id)),
                        new ImmutableInstruction11x(Opcode.RETURN_OBJECT, 0));
        List<Instruction> returnCount =
                List.of(constant(0, probeCount), new ImmutableInstruction11x(Opcode.RETURN, 0));
        List<Method> methods =
                List.of(
                        method(BUILD, "id", "Ljava/lang/String;", PUBLIC_STATIC, returnId),
                        method(BUILD, "probeCount", "I", PUBLIC_STATIC, returnCount));
        return newClass(BUILD, OBJECT, methods);
    }

    /** Android knows a provider by its class, so each process needs a subclass of its own. */
    static ClassDef starter(String type) {
        var callSuper =
                new ImmutableInstruction3rc(Opcode.INVOKE_DIRECT_RANGE, 0, 1, reference(STARTER, "<init>"));
        int flags = PUBLIC | AccessFlags.CONSTRUCTOR.getValue();
        Method constructor = method(type, "<init>", "V", flags, List.of(callSuper, RETURN_VOID));
        return newClass(type, STARTER, List.of(constructor));
    }

    static List<ClassDef> stubs(List<Integer> ids) {
        Map<String, List<Method>> classes = new TreeMap<>();
        for (int id : ids) {
            MethodReference stub = stub(id);
            List<Instruction> body = new ArrayList<>(probe(id, 0));
            body.add(RETURN_VOID);
            classes.computeIfAbsent(stub.getDefiningClass(), type -> new ArrayList<>())
                    .add(method(stub.getDefiningClass(), stub.getName(), "V", PUBLIC_STATIC, body));
        }
        return classes.entrySet().stream()
                .map(entry -> newClass(entry.getKey(), OBJECT, entry.getValue()))
                .toList();
    }

    private static MethodReference stub(int id) {
        return reference("Latuad/runtime/Stubs" + id / STUBS_PER_CLASS + ";", "hit" + id);
    }

    private static MethodReference reference(String type, String name, String... parameters) {
        return new ImmutableMethodReference(type, name, List.of(parameters), "V");
    }

    private static Instruction constant(int register, int value) {
        return value == (short) value
                ? new ImmutableInstruction21s(Opcode.CONST_16, register, value)
                : new ImmutableInstruction31i(Opcode.CONST, register, value);
    }

    private static Instruction callStatic(MethodReference callee, int firstRegister) {
        int count = callee.getParameterTypes().size();
        return new ImmutableInstruction3rc(Opcode.INVOKE_STATIC_RANGE, firstRegister, count, callee);
    }

    /** A method with no parameters and one register. */
    private static Method method(String type, String name, String result, int flags, List<Instruction> code) {
        var body = new ImmutableMethodImplementation(1, code, null, null);
        return new ImmutableMethod(type, name, null, result, flags, null, null, body);
    }

    private static ClassDef newClass(String type, String superclass, List<Method> methods) {
        return new ImmutableClassDef(type, PUBLIC, superclass, null, null, null, null, methods);
    }
}
