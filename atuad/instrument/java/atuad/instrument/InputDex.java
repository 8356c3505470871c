package atuad.instrument;

import com.android.tools.smali.dexlib2.dexbacked.DexBackedDexFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** A dex file that keeps its strings. dexlib2 decodes a name anew each time it hashes or compares one. */
final class InputDex extends DexBackedDexFile {
    private final OptionalIndexedSection<String> strings = new Strings(super.getStringSection());

    InputDex(Path file) throws IOException {
        // With no opcodes given, dexlib2 takes those of the file's own version.
        super(null, Files.readAllBytes(file));
    }

    @Override
    public OptionalIndexedSection<String> getStringSection() {
        return strings;
    }

    private static final class Strings extends OptionalIndexedSection<String> {
        private final OptionalIndexedSection<String> source;
        private final String[] decoded;

        Strings(OptionalIndexedSection<String> source) {
            this.source = source;
            this.decoded = new String[source.size()];
        }

        @Override
        public String get(int index) {
            if (decoded[index] == null) {
                decoded[index] = source.get(index);
            }
            return decoded[index];
        }

        @Override
        public String getOptional(int index) {
            return index == -1 ? null : get(index);
        }

        @Override
        public int getOffset(int index) {
            return source.getOffset(index);
        }

        @Override
        public int size() {
            return decoded.length;
        }
    }
}
