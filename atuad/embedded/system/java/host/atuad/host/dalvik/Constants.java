package atuad.host.dalvik;

import atuad.host.library.Dalvik;
import com.android.tools.smali.dexlib2.MethodHandleType;
import com.android.tools.smali.dexlib2.ValueType;
import com.android.tools.smali.dexlib2.iface.reference.FieldReference;
import com.android.tools.smali.dexlib2.iface.reference.MethodHandleReference;
import com.android.tools.smali.dexlib2.iface.reference.MethodProtoReference;
import com.android.tools.smali.dexlib2.iface.reference.MethodReference;
import com.android.tools.smali.dexlib2.iface.reference.Reference;
import com.android.tools.smali.dexlib2.iface.reference.StringReference;
import com.android.tools.smali.dexlib2.iface.reference.TypeReference;
import com.android.tools.smali.dexlib2.iface.value.BooleanEncodedValue;
import com.android.tools.smali.dexlib2.iface.value.ByteEncodedValue;
import com.android.tools.smali.dexlib2.iface.value.CharEncodedValue;
import com.android.tools.smali.dexlib2.iface.value.DoubleEncodedValue;
import com.android.tools.smali.dexlib2.iface.value.EncodedValue;
import com.android.tools.smali.dexlib2.iface.value.FloatEncodedValue;
import com.android.tools.smali.dexlib2.iface.value.IntEncodedValue;
import com.android.tools.smali.dexlib2.iface.value.LongEncodedValue;
import com.android.tools.smali.dexlib2.iface.value.MethodHandleEncodedValue;
import com.android.tools.smali.dexlib2.iface.value.MethodTypeEncodedValue;
import com.android.tools.smali.dexlib2.iface.value.ShortEncodedValue;
import com.android.tools.smali.dexlib2.iface.value.StringEncodedValue;
import com.android.tools.smali.dexlib2.iface.value.TypeEncodedValue;
import org.objectweb.asm.Handle;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.InstructionAdapter;

/** A dex file's constants as ASM has them, and the code that puts one on the stack. */
final class Constants implements Opcodes {
    static final String RUNTIME = Type.getInternalName(Dalvik.class);
    /** A class file holds 65,535 bytes of a string, and a character takes up to three. */
    static final int LONGEST_STRING = 21_840;

    private Constants() {}

    static Object of(Reference reference) {
        if (reference instanceof StringReference string) {
            return string.getString();
        }
        if (reference instanceof TypeReference type) {
            return Type.getType(type.getType());
        }
        return reference instanceof MethodProtoReference method
                ? Type.getMethodType(signature(method).descriptor())
                : handle((MethodHandleReference) reference);
    }

    /** Null for null, and for what only an annotation can hold. */
    static Object of(EncodedValue value) {
        return switch (value == null ? ValueType.NULL : value.getValueType()) {
            case ValueType.BOOLEAN -> ((BooleanEncodedValue) value).getValue();
            case ValueType.BYTE -> ((ByteEncodedValue) value).getValue();
            case ValueType.CHAR -> ((CharEncodedValue) value).getValue();
            case ValueType.SHORT -> ((ShortEncodedValue) value).getValue();
            case ValueType.INT -> ((IntEncodedValue) value).getValue();
            case ValueType.LONG -> ((LongEncodedValue) value).getValue();
            case ValueType.FLOAT -> ((FloatEncodedValue) value).getValue();
            case ValueType.DOUBLE -> ((DoubleEncodedValue) value).getValue();
            case ValueType.STRING -> ((StringEncodedValue) value).getValue();
            case ValueType.TYPE -> Type.getType(((TypeEncodedValue) value).getValue());
            case ValueType.METHOD_TYPE -> of(((MethodTypeEncodedValue) value).getValue());
            case ValueType.METHOD_HANDLE -> of(((MethodHandleEncodedValue) value).getValue());
            default -> null;
        };
    }

    static Member signature(MethodProtoReference method) {
        return Dex.method("", "", method.getParameterTypes(), method.getReturnType());
    }

    static Handle handle(MethodHandleReference handle) {
        int tag =
                switch (handle.getMethodHandleType()) {
                    case MethodHandleType.STATIC_PUT -> H_PUTSTATIC;
                    case MethodHandleType.STATIC_GET -> H_GETSTATIC;
                    case MethodHandleType.INSTANCE_PUT -> H_PUTFIELD;
                    case MethodHandleType.INSTANCE_GET -> H_GETFIELD;
                    case MethodHandleType.INVOKE_STATIC -> H_INVOKESTATIC;
                    case MethodHandleType.INVOKE_INSTANCE -> H_INVOKEVIRTUAL;
                    case MethodHandleType.INVOKE_CONSTRUCTOR -> H_NEWINVOKESPECIAL;
                    case MethodHandleType.INVOKE_DIRECT -> H_INVOKESPECIAL;
                    default -> H_INVOKEINTERFACE;
                };
        Member member = handle.getMemberReference() instanceof FieldReference field
                ? Dex.member(field)
                : Dex.member((MethodReference) handle.getMemberReference());
        return new Handle(tag, member.owner(), member.name(), member.descriptor(), tag == H_INVOKEINTERFACE);
    }

    /** Whether a class file can give it to a static field without code. */
    static boolean isPlain(Object constant) {
        return constant instanceof String text
                ? text.length() <= LONGEST_STRING
                : !(constant instanceof Type || constant instanceof Handle);
    }

    static void push(MethodVisitor out, Object constant) {
        if (constant instanceof String text && text.length() > LONGEST_STRING) {
            out.visitLdcInsn("");
            for (int start = 0; start < text.length(); start += LONGEST_STRING) {
                out.visitLdcInsn(text.substring(start, Math.min(text.length(), start + LONGEST_STRING)));
                out.visitMethodInsn(
                        INVOKEVIRTUAL, "java/lang/String", "concat", "(Ljava/lang/String;)Ljava/lang/String;", false);
            }
            out.visitMethodInsn(INVOKEVIRTUAL, "java/lang/String", "intern", "()Ljava/lang/String;", false);
        } else if (constant instanceof Type type && type.getSort() < Type.ARRAY) {
            out.visitLdcInsn(type.getDescriptor());
            out.visitMethodInsn(INVOKESTATIC, RUNTIME, "primitive", "(Ljava/lang/String;)Ljava/lang/Class;", false);
        } else {
            out.visitLdcInsn(constant);
        }
    }

    /** Dalvik's bits, as a value of one kind. */
    static void push(InstructionAdapter out, long bits, int kind) {
        switch (kind) {
            case Kinds.INT -> out.iconst((int) bits);
            case Kinds.LONG -> out.lconst(bits);
            case Kinds.FLOAT -> out.fconst(Float.intBitsToFloat((int) bits));
            case Kinds.DOUBLE -> out.dconst(Double.longBitsToDouble(bits));
            default -> out.aconst(null);
        }
    }
}
