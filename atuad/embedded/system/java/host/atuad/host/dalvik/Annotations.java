package atuad.host.dalvik;

import com.android.tools.smali.dexlib2.AnnotationVisibility;
import com.android.tools.smali.dexlib2.iface.Annotation;
import com.android.tools.smali.dexlib2.iface.AnnotationElement;
import com.android.tools.smali.dexlib2.iface.BasicAnnotation;
import com.android.tools.smali.dexlib2.iface.value.AnnotationEncodedValue;
import com.android.tools.smali.dexlib2.iface.value.ArrayEncodedValue;
import com.android.tools.smali.dexlib2.iface.value.EncodedValue;
import com.android.tools.smali.dexlib2.iface.value.EnumEncodedValue;
import com.android.tools.smali.dexlib2.iface.value.StringEncodedValue;
import com.android.tools.smali.dexlib2.iface.value.TypeEncodedValue;
import java.util.Set;
import java.util.function.BiFunction;
import org.objectweb.asm.AnnotationVisitor;

/** What reflection can see of a class or a member. A dex file keeps as annotations what a class file has as attributes. */
record Annotations(Set<? extends Annotation> all) {
    void copy(BiFunction<String, Boolean, AnnotationVisitor> target) {
        for (Annotation annotation : all) {
            if (annotation.getVisibility() == AnnotationVisibility.RUNTIME) {
                copy(annotation, target.apply(annotation.getType(), true));
            }
        }
    }

    /** An element of one of the annotations in {@code dalvik.annotation}, or null. */
    EncodedValue system(String type, String element) {
        for (Annotation annotation : all) {
            if (annotation.getVisibility() == AnnotationVisibility.SYSTEM
                    && annotation
                            .getType()
                            .equals("Ldalvik/annotation/".concat(type).concat(";"))) {
                return element(annotation, element);
            }
        }
        return null;
    }

    String signature() {
        if (!(system("Signature", "value") instanceof ArrayEncodedValue pieces)) {
            return null;
        }
        StringBuilder signature = new StringBuilder();
        for (EncodedValue piece : pieces.getValue()) {
            signature.append(((StringEncodedValue) piece).getValue());
        }
        return signature.toString();
    }

    String[] exceptions() {
        return system("Throws", "value") instanceof ArrayEncodedValue types
                ? types.getValue().stream()
                        .map(type -> Dex.internalName(((TypeEncodedValue) type).getValue()))
                        .toArray(String[]::new)
                : null;
    }

    /** Of an annotation class: the default of one of its elements, or null. */
    EncodedValue defaultOf(String name) {
        return system("AnnotationDefault", "value") instanceof AnnotationEncodedValue defaults
                ? element(defaults, name)
                : null;
    }

    static void write(AnnotationVisitor target, String name, EncodedValue value) {
        if (value instanceof ArrayEncodedValue array) {
            AnnotationVisitor elements = target.visitArray(name);
            for (EncodedValue element : array.getValue()) {
                write(elements, null, element);
            }
            elements.visitEnd();
        } else if (value instanceof AnnotationEncodedValue nested) {
            copy(nested, target.visitAnnotation(name, nested.getType()));
        } else if (value instanceof EnumEncodedValue constant) {
            target.visitEnum(
                    name,
                    constant.getValue().getDefiningClass(),
                    constant.getValue().getName());
        } else if (Constants.of(value) != null) {
            target.visit(name, Constants.of(value));
        }
    }

    private static void copy(BasicAnnotation annotation, AnnotationVisitor target) {
        for (AnnotationElement element : annotation.getElements()) {
            write(target, element.getName(), element.getValue());
        }
        target.visitEnd();
    }

    private static EncodedValue element(BasicAnnotation annotation, String name) {
        for (AnnotationElement element : annotation.getElements()) {
            if (element.getName().equals(name)) {
                return element.getValue();
            }
        }
        return null;
    }
}
