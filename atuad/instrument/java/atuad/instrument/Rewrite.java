package atuad.instrument;

import com.android.tools.smali.dexlib2.dexbacked.DexBackedDexFile;
import com.android.tools.smali.dexlib2.iface.ClassDef;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Arguments: FOLDER BUILD_ID RUNTIME_DEX DEX... The folder holds targets.txt, own.txt and starters.txt, one
 * descriptor a line, and places.txt, with numbers after each.
 * It gets report.txt, runtime-K.dex, and N-K.dex for the Nth dex file if that changes.
 */
public final class Rewrite {
    private static final int FIRST_DEX_ARGUMENT = 3;

    public static void main(String[] args) throws IOException {
        Path folder = Path.of(args[0]);
        var prober =
                new DexProber(
                        readSet(folder.resolve("targets.txt")),
                        readSet(folder.resolve("own.txt")),
                        readPlaces(folder.resolve("places.txt")));
        int probeCount = 0;
        List<Integer> stubbedIds = new ArrayList<>();
        var stream = Files.newOutputStream(folder.resolve("report.txt"));
        try (Writer out = new OutputStreamWriter(stream, StandardCharsets.UTF_8)) {
            for (int i = FIRST_DEX_ARGUMENT; i < args.length; i++) {
                var report = new Report(probeCount);
                var dex = new InputDex(Path.of(args[i]));
                write(prober.probe(dex, report), folder, String.valueOf(i - FIRST_DEX_ARGUMENT));
                report.writeTo(out);
                probeCount = report.nextId();
                stubbedIds.addAll(report.stubbedIds());
            }
        }
        List<ClassDef> generated = new ArrayList<>(RuntimeClasses.stubs(stubbedIds));
        generated.add(RuntimeClasses.build(args[1], probeCount));
        for (String type : Files.readAllLines(folder.resolve("starters.txt"))) {
            generated.add(RuntimeClasses.starter(type));
        }
        write(completeRuntime(new InputDex(Path.of(args[2])), generated), folder, "runtime");
    }

    private static List<byte[]> completeRuntime(DexBackedDexFile runtime, List<ClassDef> generated)
            throws IOException {
        var series = new DexSeries(runtime.getOpcodes());
        for (ClassDef definition : runtime.getClasses()) {
            if (!definition.getType().equals(RuntimeClasses.BUILD)) {
                series.add(definition);
            }
        }
        for (ClassDef definition : generated) {
            series.add(definition);
        }
        return series.finish();
    }

    private static Set<String> readSet(Path file) throws IOException {
        return new HashSet<>(Files.readAllLines(file));
    }

    private static Map<String, Set<Integer>> readPlaces(Path file) throws IOException {
        Map<String, Set<Integer>> places = new HashMap<>();
        for (String line : Files.readAllLines(file)) {
            String[] columns = line.split("\t");
            places.put(columns[0], Arrays.stream(columns).skip(1).map(Integer::valueOf).collect(Collectors.toSet()));
        }
        return places;
    }

    private static void write(List<byte[]> files, Path folder, String stem) throws IOException {
        for (int i = 0; i < files.size(); i++) {
            Files.write(folder.resolve(stem + "-" + i + ".dex"), files.get(i));
        }
    }
}
