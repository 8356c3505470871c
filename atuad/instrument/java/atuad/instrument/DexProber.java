package atuad.instrument;

import com.android.tools.smali.dexlib2.dexbacked.DexBackedDexFile;
import com.android.tools.smali.dexlib2.iface.ClassDef;
import com.android.tools.smali.dexlib2.iface.Method;
import com.android.tools.smali.dexlib2.iface.MethodImplementation;
import com.android.tools.smali.dexlib2.iface.instruction.Instruction;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Probes an app's dex files, which must be given in the order in which Android loads them. */
final class DexProber {
    /** Above this many strings, the names that probes add could push an index past 16 bits. */
    private static final int MAX_PLAIN_STRINGS = 40_000;

    private final Set<String> targets;
    private final Set<String> own;
    private final Map<String, Set<Integer>> places;
    private final Set<String> probedClasses = new HashSet<>();
    private final Set<String> definedClasses = new HashSet<>();

    /**
     * @param own classes and single methods
     * @param places for the targets in which only some blocks get a probe
     */
    DexProber(Set<String> targets, Set<String> own, Map<String, Set<Integer>> places) {
        this.targets = targets;
        this.own = own;
        this.places = places;
        for (Set<String> names : List.of(targets, own)) {
            names.forEach(name -> probedClasses.add(name.substring(0, name.indexOf(';') + 1)));
        }
    }

    /** The files that replace this one; none when it stays as it is. */
    List<byte[]> probe(DexBackedDexFile dex, Report report) throws IOException {
        boolean jumboStrings = dex.getStringSection().size() > MAX_PLAIN_STRINGS;
        int firstId = report.nextId();
        List<ClassDef> classes = new ArrayList<>();
        for (ClassDef definition : dex.getClasses()) {
            String type = definition.getType();
            // Of two classes with one name, Android loads the first.
            boolean wanted = definedClasses.add(type) && probedClasses.contains(type);
            classes.add(wanted ? probe(definition, jumboStrings, report) : definition);
        }
        if (report.nextId() == firstId) {
            return List.of();
        }
        try {
            var series = new DexSeries(dex.getOpcodes());
            for (ClassDef definition : classes) {
                series.add(definition);
            }
            return series.finish();
        } catch (RuntimeException error) {
            String cause = UnprobeableException.reasonOf(error);
            report.withdrawProbes("its dex file was left as it is, because " + cause);
            return List.of();
        }
    }

    private ClassDef probe(ClassDef definition, boolean jumboStrings, Report report) {
        Map<Method, MethodImplementation> bodies = new HashMap<>();
        boolean ownClass = own.contains(definition.getType());
        for (Method method : definition.getMethods()) {
            String name = descriptor(method);
            boolean target = targets.contains(name);
            if (method.getImplementation() == null || !(target || ownClass || own.contains(name))) {
                continue;
            }
            try {
                if (target) {
                    report.addTarget(name, countInstructions(method));
                }
                var prober = new MethodProber(method, report.nextId(), jumboStrings);
                MethodProber.Probed result =
                        target ? prober.probeBlocks(places.get(name)) : prober.probeEntry();
                bodies.put(method, result.body());
                report.addProbed(name, result);
            } catch (RuntimeException error) {
                report.addUnprobed(name, UnprobeableException.reasonOf(error));
            }
        }
        return ProbedClass.of(definition, bodies);
    }

    private static int countInstructions(Method method) {
        int count = 0;
        for (Instruction instruction : method.getImplementation().getInstructions()) {
            count += Block.isCounted(instruction.getOpcode()) ? 1 : 0;
        }
        return count;
    }

    private static String descriptor(Method method) {
        String prototype = "(" + String.join("", method.getParameterTypes()) + ")" + method.getReturnType();
        return method.getDefiningClass() + "->" + method.getName() + prototype;
    }
}
