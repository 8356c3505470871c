package atuad.host.dalvik;

import atuad.host.library.LibraryCalls;
import atuad.host.library.NativeStandIns;
import com.android.tools.smali.dexlib2.dexbacked.DexBackedClassDef;
import com.android.tools.smali.dexlib2.dexbacked.DexBackedField;
import com.android.tools.smali.dexlib2.dexbacked.DexBackedMethod;
import com.android.tools.smali.dexlib2.dexbacked.DexBackedMethodImplementation;
import com.android.tools.smali.dexlib2.iface.value.EncodedValue;
import java.lang.reflect.Method;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import org.objectweb.asm.AnnotationVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.FieldVisitor;
import org.objectweb.asm.MethodTooLargeException;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/** Writes one class. It starts again when it learns that a method is too large, or that an interface must be listed. */
final class ClassTranslation implements Opcodes {
    private static final int CLASS_FLAGS =
            ACC_PUBLIC | ACC_FINAL | ACC_INTERFACE | ACC_ABSTRACT | ACC_SYNTHETIC | ACC_ANNOTATION | ACC_ENUM;
    private static final int MEMBER_FLAGS = 0xffff;
    private static final String INITIALIZER = "<clinit>";

    private final Translator translator;
    private final String name;
    private final DexBackedClassDef source;
    private final Dex dex;
    private final Annotations annotations;
    private final Decoder decoder;
    private final boolean isInterface;
    private final Set<String> interfaces = new LinkedHashSet<>();
    private final Set<String> tooLarge = new HashSet<>();
    /** The first values of static fields that only code can set. */
    private final Map<Member, Object> computedValues = new LinkedHashMap<>();

    private ClassWriter writer;

    ClassTranslation(Translator translator, String name) {
        this.translator = translator;
        this.name = name;
        source = translator.app.find(name);
        dex = (Dex) source.dexFile;
        annotations = new Annotations(source.getAnnotations());
        decoder = new Decoder(dex, translator.linker, name);
        isInterface = (source.getAccessFlags() & ACC_INTERFACE) != 0;
        for (String type : source.getInterfaces()) {
            interfaces.add(Dex.internalName(type));
        }
    }

    byte[] classFile() {
        while (true) {
            write();
            decoder.superInterfaces.remove(name);
            try {
                if (!interfaces.addAll(decoder.superInterfaces)) { // the JVM calls only a direct one's default method
                    return writer.toByteArray();
                }
            } catch (MethodTooLargeException e) {
                if (!tooLarge.add(e.getMethodName().concat(e.getDescriptor()))) {
                    throw e;
                }
            }
        }
    }

    private void write() {
        writer = new ClassWriter(0);
        int access = source.getAccessFlags() & CLASS_FLAGS | (isInterface ? ACC_ABSTRACT : ACC_SUPER);
        String parent = LibraryCalls.substitute(Dex.internalName(source.getSuperclass()));
        // Later versions let a final field be set only in a constructor, and ART allows the whole class.
        writer.visit(V1_8, access, name, annotations.signature(), parent, interfaces.toArray(new String[0]));
        writer.visitSource(source.getSourceFile(), null);
        translator.nesting().describe(name, writer);
        annotations.copy(writer::visitAnnotation);
        for (DexBackedField field : source.getFields()) {
            writeField(field);
        }
        for (DexBackedMethod method : source.getMethods()) {
            writeMethod(method);
        }
        if (!computedValues.isEmpty()) {
            MethodVisitor initializer = writer.visitMethod(ACC_STATIC, INITIALIZER, "()V", null, null);
            setComputedValues(initializer);
            initializer.visitInsn(RETURN);
            initializer.visitMaxs(2, 0);
        }
    }

    private void writeField(DexBackedField field) {
        Member member = dex.field(field.fieldIndex);
        Annotations own = new Annotations(field.getAnnotations());
        Object value = field.getInitialValue() == null ? null : Constants.of(field.getInitialValue());
        // The JVM gives a string only to a field that is declared as one.
        if (!Constants.isPlain(value)
                || value instanceof String && !member.descriptor().equals("Ljava/lang/String;")) {
            computedValues.put(member, value);
            value = null;
        }
        FieldVisitor target = writer.visitField(
                field.accessFlags & MEMBER_FLAGS, member.name(), member.descriptor(), own.signature(), value);
        own.copy(target::visitAnnotation);
    }

    private void writeMethod(DexBackedMethod method) {
        Member member = dex.method(method.methodIndex);
        Annotations own = new Annotations(method.getAnnotations());
        int access = method.accessFlags & MEMBER_FLAGS;
        Method standIn =
                (access & ACC_NATIVE) == 0 ? null : NativeStandIns.find(name, member.name(), member.descriptor());
        access &= standIn == null ? access : ~ACC_NATIVE;
        MethodVisitor target =
                writer.visitMethod(access, member.name(), member.descriptor(), own.signature(), own.exceptions());
        own.copy(target::visitAnnotation);
        copyParameterAnnotations(method, target);
        EncodedValue defaultValue = isInterface ? annotations.defaultOf(member.name()) : null;
        if (defaultValue != null) {
            AnnotationVisitor visitor = target.visitAnnotationDefault();
            Annotations.write(visitor, null, defaultValue);
            visitor.visitEnd();
        }
        DexBackedMethodImplementation body = method.getImplementation();
        if (standIn != null) {
            NativeStandIns.call(target, standIn, (access & ACC_STATIC) == 0);
        } else if (body != null) {
            writeBody(body, member, target);
        }
    }

    private static void copyParameterAnnotations(DexBackedMethod method, MethodVisitor target) {
        var parameters = method.getParameterAnnotations();
        if (!parameters.isEmpty()) {
            target.visitAnnotableParameterCount(parameters.size(), true);
        }
        for (int i = 0; i < parameters.size(); i++) {
            int parameter = i;
            new Annotations(parameters.get(i))
                    .copy((type, visible) -> target.visitParameterAnnotation(parameter, type, true));
        }
    }

    private void writeBody(DexBackedMethodImplementation body, Member method, MethodVisitor target) {
        Code code;
        try {
            code = new Code(body, method, decoder);
            Typing.solve(code);
        } catch (RuntimeException e) {
            writeFailure(method, target, e);
            return;
        }
        if (method.name().equals(INITIALIZER)) {
            setComputedValues(target);
        }
        if (translator.splitsAll
                || !tooLarge.isEmpty() && tooLarge.contains(method.name().concat(method.descriptor()))) {
            int access = ACC_PRIVATE | ACC_STATIC | ACC_SYNTHETIC;
            var home = new SplitMethod.Home(
                    name,
                    isInterface,
                    (part, type) -> new LibraryCalls(writer.visitMethod(access, part, type, null, null)));
            String parts = method.name().replaceAll("[<>]", "") + "$" + body.method.methodIndex + "$part";
            SplitMethod.write(target, code, home, parts, translator.partBytes);
        } else {
            WholeMethod.write(new LibraryCalls(target), code);
        }
    }

    private void setComputedValues(MethodVisitor target) {
        for (var entry : computedValues.entrySet()) {
            Constants.push(target, entry.getValue());
            target.visitFieldInsn(
                    PUTSTATIC, name, entry.getKey().name(), entry.getKey().descriptor());
        }
        computedValues.clear();
    }

    /** The app runs until it reaches this method. */
    private void writeFailure(Member method, MethodVisitor target, RuntimeException cause) {
        computedValues.keySet().removeIf(field -> method.name().equals(INITIALIZER));
        target.visitTypeInsn(NEW, "java/lang/VerifyError");
        target.visitInsn(DUP);
        target.visitLdcInsn(name + "." + method.name() + " " + Translator.FAILURE + ": " + cause.getMessage());
        target.visitMethodInsn(INVOKESPECIAL, "java/lang/VerifyError", "<init>", "(Ljava/lang/String;)V", false);
        target.visitInsn(ATHROW);
        target.visitMaxs(3, Type.getArgumentsAndReturnSizes(method.descriptor()) >> 2);
    }
}
