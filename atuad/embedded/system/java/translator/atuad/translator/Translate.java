package atuad.translator;

import com.googlecode.d2j.DexException;
import com.googlecode.d2j.node.DexFileNode;
import com.googlecode.d2j.reader.DexFileReader;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

/** Arguments: IN.dex OUT.jar. Translates Dalvik bytecode to class files without running any of it. */
public final class Translate {
    public static void main(String[] args) throws IOException {
        DexFileNode dex = read(new DexFileReader(Files.readAllBytes(Path.of(args[0]))));
        ClassTranslator translator = new ClassTranslator(dex);
        List<byte[]> classes =
                dex.clzs.parallelStream().map(translator::translate).toList();
        try (var jar = new ZipOutputStream(new BufferedOutputStream(Files.newOutputStream(Path.of(args[1]))))) {
            jar.setLevel(Deflater.BEST_SPEED);
            for (int i = 0; i < classes.size(); i++) {
                String descriptor = dex.clzs.get(i).className;
                jar.putNextEntry(new ZipEntry(descriptor.substring(1, descriptor.length() - 1) + ".class"));
                jar.write(classes.get(i));
            }
        }
    }

    private static DexFileNode read(DexFileReader reader) {
        DexFileNode dex = new DexFileNode();
        dex.dexVersion = reader.getDexVersion();
        for (int i = 0; i < reader.getClassSize(); i++) {
            try {
                reader.accept(dex, i, 0);
            } catch (DexException e) {
                // ART forgives faults in debug information that dex2jar does not. Do without line numbers.
                dex.clzs.subList(i, dex.clzs.size()).clear();
                reader.accept(dex, i, DexFileReader.SKIP_DEBUG);
            }
        }
        return dex;
    }
}
