package atuad.instrument;

import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** What became of the methods of one dex file. rewriter.py describes the lines that it writes. */
final class Report {
    private final Map<String, Integer> targetSizes = new LinkedHashMap<>();
    private final Map<String, String> probed = new LinkedHashMap<>();
    private final Map<String, String> unprobed = new LinkedHashMap<>();
    private final List<Integer> stubbedIds = new ArrayList<>();
    private final int firstId;
    private int nextId;

    Report(int firstId) {
        this.firstId = firstId;
        this.nextId = firstId;
    }

    int nextId() {
        return nextId;
    }

    List<Integer> stubbedIds() {
        return stubbedIds;
    }

    void addTarget(String method, int instructions) {
        targetSizes.put(method, instructions);
    }

    void addProbed(String method, MethodProber.Probed result) {
        probed.put(method, result.blocks().stream().map(Report::describe).collect(Collectors.joining("\t")));
        for (int end = nextId + result.blocks().size(); nextId < end; nextId++) {
            if (result.stubbed()) {
                stubbedIds.add(nextId);
            }
        }
    }

    void addUnprobed(String method, String reason) {
        unprobed.put(method, reason);
    }

    /** The dex file stays as it was, so none of its probes exist. */
    void withdrawProbes(String reason) {
        probed.keySet().forEach(method -> addUnprobed(method, reason));
        probed.clear();
        stubbedIds.clear();
        nextId = firstId;
    }

    void writeTo(Writer out) throws IOException {
        writeLines(out, "target", targetSizes);
        writeLines(out, "probed", probed);
        writeLines(out, "unprobed", unprobed);
    }

    private static void writeLines(Writer out, String kind, Map<String, ?> byMethod) throws IOException {
        for (var entry : byMethod.entrySet()) {
            out.write(kind + "\t" + entry.getKey() + "\t" + entry.getValue() + "\n");
        }
    }

    private static String describe(Block block) {
        var text = new StringBuilder().append(block.first()).append(' ').append(block.count());
        block.lines().forEach(line -> text.append(' ').append(line));
        return text.toString();
    }
}
