package atuad.host.limit;

import atuad.host.dalvik.DexPath;
import com.android.tools.smali.dexlib2.iface.ClassDef;
import com.android.tools.smali.dexlib2.iface.Method;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.objectweb.asm.Type;

/** Tells a linkage error that ART would throw too from one that only the JVM does, by looking in the app's dex. */
final class LinkFailures {
    private static final Pattern METHOD = Pattern.compile("'(\\S+) ([\\w.$-]+)\\.([\\w$<>-]+)\\((.*?)\\)'");
    private static final Pattern CONSTRUCTOR =
            Pattern.compile("([\\w.$-]+): method '(\\S+) (\\S+)\\((.*?)\\)' not found");
    private static final Pattern FIELD = Pattern.compile("Class (\\S+) does not have member field '(\\S+) (\\S+)'");
    private static final Pattern ABSTRACT = Pattern.compile(" of (?:interface|abstract class) (\\S+?)\\.(?:\\s|$)");

    private final DexPath app;

    LinkFailures(DexPath app) {
        this.app = app;
    }

    boolean isOurs(Throwable error) {
        String message = String.valueOf(error.getMessage());
        if (error instanceof NoSuchMethodError) {
            return methodExists(message);
        }
        if (error instanceof NoSuchFieldError) {
            Matcher field = FIELD.matcher(message);
            return field.find() && exists(field.group(1), field.group(2) + " " + field.group(3));
        }
        if (error instanceof NoClassDefFoundError) {
            // A class whose superclass is missing is reported by that one's name, and a failed initialiser by its
            // cause.
            return app.find(message) != null;
        }
        if (error instanceof AbstractMethodError) {
            Matcher declaring = ABSTRACT.matcher(message);
            return declaring.find() && isJava(declaring.group(1));
        }
        if (error instanceof IllegalAccessError) {
            // ART refuses private and package members as the JVM does, but knows no modules.
            return message.contains("protected") || message.contains("does not export");
        }
        return error instanceof ClassFormatError
                || error instanceof VerifyError
                || error instanceof SecurityException && message.startsWith("Prohibited package name");
    }

    private boolean methodExists(String message) {
        Matcher method = METHOD.matcher(message);
        if (method.find()) {
            return exists(method.group(2), method.group(1) + " " + method.group(3) + "(" + method.group(4) + ")");
        }
        method = CONSTRUCTOR.matcher(message);
        return method.find()
                && exists(method.group(1), method.group(2) + " " + method.group(3) + "(" + method.group(4) + ")");
    }

    /** The app was compiled against Android's java.*, which has members that OpenJDK's lacks. */
    private boolean exists(String owner, String member) {
        return isJava(owner) || declares(owner.replace('.', '/'), member, new ArrayList<>());
    }

    private boolean declares(String name, String member, List<String> seen) {
        ClassDef type = app.find(name);
        if (type == null || seen.contains(name)) {
            return false;
        }
        seen.add(name);
        List<String> members = new ArrayList<>();
        type.getFields().forEach(field -> members.add(javaName(field.getType()) + " " + field.getName()));
        type.getMethods().forEach(method -> members.add(signature(method)));
        List<String> parents = new ArrayList<>(type.getInterfaces());
        parents.add(type.getSuperclass());
        return members.contains(member)
                || parents.stream()
                        .anyMatch(parent -> declares(Type.getType(parent).getInternalName(), member, seen));
    }

    private static String signature(Method method) {
        return method.getParameterTypes().stream()
                .map(LinkFailures::javaName)
                .collect(
                        Collectors.joining(", ", javaName(method.getReturnType()) + " " + method.getName() + "(", ")"));
    }

    private static String javaName(CharSequence descriptor) {
        return Type.getType(descriptor.toString()).getClassName();
    }

    private static boolean isJava(String name) {
        return name.startsWith("java.") || name.startsWith("javax.") || name.startsWith("sun.");
    }
}
