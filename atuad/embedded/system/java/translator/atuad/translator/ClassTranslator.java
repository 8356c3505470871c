package atuad.translator;

import com.googlecode.d2j.dex.Dex2Asm;
import com.googlecode.d2j.node.DexClassNode;
import com.googlecode.d2j.node.DexFileNode;
import com.googlecode.d2j.node.DexMethodNode;
import com.googlecode.dex2jar.ir.IrMethod;
import com.googlecode.dex2jar.ir.expr.Value.VT;
import java.lang.reflect.Field;
import java.util.Map;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodTooLargeException;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.analysis.Analyzer;
import org.objectweb.asm.tree.analysis.AnalyzerException;
import org.objectweb.asm.tree.analysis.BasicVerifier;

/**
 * dex2jar, set up to run code rather than to decompile it. Its output needs the JVM's verifier off: R8
 * inlines constructors, so an object may be made as one class and initialised as its superclass.
 */
final class ClassTranslator extends Dex2Asm {
    /** The later passes take time and memory by the square of this number, so above it values are merged. */
    private static final int MOST_SEPARATE_VALUES = 1500;

    static {
        markAsThrowing(VT.ARRAY);
        markAsThrowing(VT.REM);
    }

    private final DexFileNode dex;
    private final Map<String, Clz> nesting;

    ClassTranslator(DexFileNode dex) {
        this.dex = dex;
        nesting = collectClzInfo(dex);
    }

    byte[] translate(DexClassNode source) {
        ClassNode target = new ClassNode();
        convertClass(dex, source, name -> target, nesting);
        target.version = Opcodes.V1_8;
        target.sourceFile = source.source;
        target.methods.forEach(method -> check(target.name, method));
        while (true) {
            try {
                ClassWriter writer = new ClassWriter(0);
                target.accept(writer);
                return writer.toByteArray();
            } catch (MethodTooLargeException e) {
                target.methods.stream()
                        .filter(method ->
                                method.name.equals(e.getMethodName()) && method.desc.equals(e.getDescriptor()))
                        .forEach(method -> replaceWithError(target.name, method, e));
            }
        }
    }

    @Override
    public void convertCode(DexMethodNode source, MethodVisitor target, ClzCtx context) {
        MethodNode code = new MethodNode(source.access, source.method.getName(), source.method.getDesc(), null, null);
        try {
            super.convertCode(source, code, context);
        } catch (RuntimeException | StackOverflowError | OutOfMemoryError e) {
            replaceWithError(source.method.getOwner(), code, e);
        }
        mendArrayFills(code);
        code.tryCatchBlocks.forEach(block -> block.accept(target));
        code.instructions.accept(target);
    }

    /**
     * Only the passes that the JVM needs. The others make tidy Java by merging and moving expressions,
     * which changes which of two things throws first and loses line numbers.
     */
    @Override
    public void optimize(IrMethod method) {
        T_DEAD_CODE.transform(method);
        T_REMOVE_LOCAL.transform(method);
        T_REMOVE_CONST.transform(method);
        T_ZERO.transform(method);
        if (T_NPE.transformReportChanged(method)) {
            T_DEAD_CODE.transform(method);
            T_REMOVE_LOCAL.transform(method);
            T_REMOVE_CONST.transform(method);
        }
        if (method.locals.size() > MOST_SEPARATE_VALUES) {
            T_AGG.transform(method);
        }
        T_VOID_INVOKE.transform(method);
        T_TYPE.transform(method);
        T_UNSSA.transform(method);
        T_IR_2_J_REG_ASSIGN.transform(method);
        T_TRIM_EX.transform(method);
    }

    /** dex2jar believes that these cannot throw, and moves them out of their try blocks. */
    private static void markAsThrowing(VT operation) {
        try {
            Field flags = VT.class.getDeclaredField("flags");
            flags.setAccessible(true);
            flags.setInt(operation, flags.getInt(VT.IDIV));
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("this is not the dex2jar that is pinned", e);
        }
    }

    /** dex2jar fills a long array with arraycopy(array, 0, decoded, 0, length), which is the wrong way round. */
    private static void mendArrayFills(MethodNode code) {
        for (AbstractInsnNode instruction : code.instructions.toArray()) {
            if (instruction instanceof MethodInsnNode copy
                    && copy.name.equals("arraycopy")
                    && copy.getPrevious().getPrevious().getPrevious() instanceof MethodInsnNode decode
                    && decode.name.startsWith("$d2j$hex$")) {
                InsnList exchange = new InsnList();
                for (int opcode : new int[] {Opcodes.SWAP, Opcodes.DUP2_X1, Opcodes.POP2}) {
                    exchange.add(new InsnNode(opcode));
                }
                code.instructions.insert(decode, exchange);
            }
        }
    }

    /** With the verifier off, a wrong stack size or type would abort the JVM rather than throw. */
    private static void check(String owner, MethodNode method) {
        for (AbstractInsnNode instruction : method.instructions) {
            if (instruction instanceof LdcInsnNode load && (load.cst instanceof Byte || load.cst instanceof Short)) {
                load.cst = ((Number) load.cst).intValue(); // as a class file has it
            }
        }
        if (method.instructions.size() > 0) {
            try {
                new Analyzer<>(new BasicVerifier()).analyzeAndComputeMaxs(owner, method);
            } catch (AnalyzerException | RuntimeException e) {
                replaceWithError(owner, method, e);
            }
        }
    }

    /** The app runs until it reaches this method. The host reports the error as a limit of the device. */
    private static void replaceWithError(String owner, MethodNode method, Throwable cause) {
        String message = owner + "." + method.name + " could not be translated from dex";
        System.out.println(message + ": " + cause);
        method.instructions.clear();
        method.tryCatchBlocks.clear();
        method.localVariables = null;
        method.visitTypeInsn(Opcodes.NEW, "java/lang/VerifyError");
        method.visitInsn(Opcodes.DUP);
        method.visitLdcInsn(message);
        method.visitMethodInsn(
                Opcodes.INVOKESPECIAL, "java/lang/VerifyError", "<init>", "(Ljava/lang/String;)V", false);
        method.visitInsn(Opcodes.ATHROW);
        method.visitMaxs(3, Type.getArgumentsAndReturnSizes(method.desc) >> 2);
    }
}
