package atuad.instrument;

import com.android.tools.smali.dexlib2.Opcodes;
import com.android.tools.smali.dexlib2.iface.ClassDef;
import com.android.tools.smali.dexlib2.writer.io.MemoryDataStore;
import com.android.tools.smali.dexlib2.writer.pool.DexPool;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Writes classes to as many dex files as their 16-bit references need. */
final class DexSeries {
    /** Methods and fields may have one more, types and prototypes may not. */
    private static final int MAX_REFERENCES = 65_535;

    private final Opcodes opcodes;
    private final List<byte[]> files = new ArrayList<>();
    private DexPool pool;

    DexSeries(Opcodes opcodes) {
        this.opcodes = opcodes;
        this.pool = new OutputDex(opcodes);
    }

    void add(ClassDef definition) throws IOException {
        pool.mark();
        pool.internClass(definition);
        if (pool.hasOverflowed(MAX_REFERENCES)) {
            pool.reset();
            finishFile();
            pool.internClass(definition);
            if (pool.hasOverflowed(MAX_REFERENCES)) {
                throw new UnprobeableException(definition.getType() + " would not fit in any dex file");
            }
        }
    }

    List<byte[]> finish() throws IOException {
        finishFile();
        return files;
    }

    private void finishFile() throws IOException {
        var store = new MemoryDataStore();
        pool.writeTo(store);
        files.add(store.getData());
        pool = new OutputDex(opcodes);
    }
}
