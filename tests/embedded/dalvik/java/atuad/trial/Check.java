package atuad.trial;

import atuad.host.boot.Robolectric;
import atuad.host.dalvik.Translator;
import atuad.host.process.AppClassLoader;
import com.android.tools.smali.dexlib2.iface.Method;
import com.android.tools.smali.dexlib2.iface.instruction.Instruction;
import com.android.tools.smali.dexlib2.iface.instruction.ReferenceInstruction;
import com.android.tools.smali.dexlib2.iface.reference.FieldReference;
import com.android.tools.smali.dexlib2.iface.reference.MethodReference;
import java.lang.reflect.Member;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.analysis.Analyzer;
import org.objectweb.asm.tree.analysis.AnalyzerException;
import org.objectweb.asm.tree.analysis.BasicVerifier;

/**
 * Arguments: the APKs of one app. Checks all of its translation, and runs none of it: each class loads if ART would load
 * it, each method is well typed, and each reference links to what ART would find.
 *
 * <p>Prints a "fault" line for each that does not, an "absent" line for each platform member that neither finds, and counts.
 */
public final class Check {
    private final AppClassLoader loader;
    private final ArtRules art;
    private final JvmRules jvm = new JvmRules();
    private final Set<String> lines = new TreeSet<>();
    private int references;

    private Check(List<String> apks) throws ReflectiveOperationException {
        loader = new AppClassLoader(apks, 0);
        art = new ArtRules(loader.dex(), loader);
    }

    public static void main(String[] args) throws Throwable {
        Robolectric.setUp();
        Check check = new Check(List.of(args));
        for (String name : check.loader.dex().names()) {
            if (check.art.isInApp(name) && check.art.loads(name)) {
                check.checkClass(name);
            }
        }
        check.lines.forEach(System.out::println);
        System.out.println("checked " + check.loader.dex().names().size() + " " + check.references);
    }

    private void checkClass(String name) throws Throwable {
        Class<?> loaded;
        try {
            loaded = Class.forName(name.replace('/', '.'), false, loader);
            loaded.getSimpleName();
            loaded.getEnclosingClass();
        } catch (LinkageError | SecurityException e) {
            if (!(e instanceof NoClassDefFoundError)) { // its outer class cannot be loaded on a phone either
                lines.add("fault " + name + " does not load: " + e);
            }
            return;
        }
        Map<String, Set<String>> expected = new HashMap<>();
        loader.dex().find(name).getMethods().forEach(method -> expect(name, method, expected));
        ClassNode translated = new ClassNode();
        new ClassReader(loader.classFile(name)).accept(translated, 0);
        Set<String> seen = new HashSet<>();
        for (MethodNode method : translated.methods) {
            try {
                new Analyzer<>(new BasicVerifier()).analyze(name, method);
            } catch (AnalyzerException e) {
                lines.add("fault " + name + "." + method.name + " is ill typed: " + e.getMessage());
            }
            for (AbstractInsnNode instruction : method.instructions) {
                if (instruction instanceof MethodInsnNode call
                        && seen.add(call.getOpcode() + call.owner + call.name + call.desc)) {
                    link(loaded, call.getOpcode(), call.owner, call.name, call.desc, expected);
                } else if (instruction instanceof FieldInsnNode use
                        && seen.add(use.getOpcode() + use.owner + use.name + use.desc)) {
                    link(loaded, use.getOpcode(), use.owner, use.name, use.desc, expected);
                } else if (instruction instanceof LdcInsnNode text
                        && text.cst.toString().contains(Translator.FAILURE)) {
                    lines.add("fault " + text.cst);
                }
            }
        }
    }

    /** Adds, by name and descriptor, where ART finds each member that the method uses; or "absent" and what was named. */
    private void expect(String user, Method method, Map<String, Set<String>> expected) {
        if (method.getImplementation() == null) {
            return;
        }
        for (Instruction instruction : method.getImplementation().getInstructions()) {
            Object named = instruction instanceof ReferenceInstruction use ? use.getReference() : null;
            String owner = named instanceof MethodReference call
                    ? call.getDefiningClass()
                    : named instanceof FieldReference field ? field.getDefiningClass() : null;
            if (owner != null) {
                String member = named instanceof FieldReference field
                        ? field.getName() + ":" + field.getType()
                        : key((MethodReference) named);
                Set<String> places = expected.computeIfAbsent(member, key -> new HashSet<>());
                boolean exists = owner.startsWith("[") || art.loads(bare(owner));
                ArtRules.Found found = exists ? art.resolve(bare(owner), member, user) : null;
                places.add(found == null ? "absent " + bare(owner) : found.inApp() ? found.owner() : "platform");
                ArtRules.Found inherited = art.resolve(art.parent(user), member, user);
                if (instruction.getOpcode().name.startsWith("invoke-super") && inherited != null) {
                    places.add(inherited.inApp() ? inherited.owner() : "platform");
                }
            }
        }
    }

    private void link(
            Class<?> user, int opcode, String owner, String name, String type, Map<String, Set<String>> expected)
            throws Throwable {
        Set<String> places = expected.getOrDefault(name + ":" + type, Set.of());
        String what = owner + "." + name + ":" + type;
        references++;
        try {
            Member found = jvm.resolve(user, opcode, owner, name, type);
            String place = ArtRules.name(found.getDeclaringClass());
            // Of several interfaces that declare a method, either may be found: the receiver decides what runs.
            // The JVM also names an abstract class as the holder of the methods that it leaves to its subclasses.
            boolean isOpen = found.getDeclaringClass().isInterface() || !art.declares(place, name + ":" + type);
            if (art.isInApp(place) && !places.isEmpty() && !places.contains(place) && !isOpen) {
                lines.add("fault " + user.getName() + " links " + what + " to " + place + ", and ART to " + places);
            }
        } catch (TypeNotPresentException | AbstractMethodError e) { // the latter depends on the receiver
            references--;
        } catch (LinkageError | ClassNotFoundException e) {
            if (places.stream().noneMatch(place -> place.startsWith("absent "))) {
                lines.add("fault " + user.getName() + " cannot link " + what + ": " + e);
            } else if (!art.isInApp(owner)) {
                lines.add("absent " + what);
            }
        }
    }

    static String key(MethodReference method) {
        return method.getName() + ":(" + String.join("", method.getParameterTypes()) + ")" + method.getReturnType();
    }

    static String bare(String descriptor) {
        return descriptor.startsWith("L") ? descriptor.substring(1, descriptor.length() - 1) : descriptor;
    }
}
