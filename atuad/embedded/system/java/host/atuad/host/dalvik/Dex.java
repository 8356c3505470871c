package atuad.host.dalvik;

import com.android.tools.smali.dexlib2.dexbacked.DexBackedDexFile;
import com.android.tools.smali.dexlib2.iface.reference.FieldReference;
import com.android.tools.smali.dexlib2.iface.reference.MethodReference;
import java.util.List;

/** One dex file. It remembers the names that it has decoded, since thousands of instructions share each. */
final class Dex extends DexBackedDexFile {
    private final String[] types;
    private final Member[] fields;
    private final Member[] methods;

    Dex(byte[] content) {
        super(null, content);
        types = new String[getTypeSection().size()];
        fields = new Member[getFieldSection().size()];
        methods = new Member[getMethodSection().size()];
    }

    /** Its descriptor. */
    String type(int index) {
        if (types[index] == null) {
            types[index] = getTypeSection().get(index);
        }
        return types[index];
    }

    Member field(int index) {
        if (fields[index] == null) {
            fields[index] = member(getFieldSection().get(index));
        }
        return fields[index];
    }

    Member method(int index) {
        if (methods[index] == null) {
            methods[index] = member(getMethodSection().get(index));
        }
        return methods[index];
    }

    static Member member(FieldReference field) {
        String type = field.getType();
        return new Member(
                internalName(field.getDefiningClass()), field.getName(), type, Op.NONE, Kinds.of(type), false);
    }

    static Member member(MethodReference method) {
        String owner = internalName(method.getDefiningClass());
        return method(owner, method.getName(), method.getParameterTypes(), method.getReturnType());
    }

    static Member method(String owner, String name, List<? extends CharSequence> parameters, String result) {
        StringBuilder descriptor = new StringBuilder("(");
        int[] kinds = new int[parameters.size()];
        for (int i = 0; i < kinds.length; i++) {
            String type = parameters.get(i).toString();
            descriptor.append(type);
            kinds[i] = Kinds.of(type);
        }
        return new Member(
                owner, name, descriptor.append(')').append(result).toString(), kinds, Kinds.of(result), false);
    }

    /** The JVM's name for a class or an array. */
    static String internalName(String descriptor) {
        return descriptor.charAt(0) == 'L' ? descriptor.substring(1, descriptor.length() - 1) : descriptor;
    }
}
