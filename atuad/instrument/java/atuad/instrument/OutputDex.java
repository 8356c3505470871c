package atuad.instrument;

import com.android.tools.smali.dexlib2.Opcodes;
import com.android.tools.smali.dexlib2.iface.value.ArrayEncodedValue;
import com.android.tools.smali.dexlib2.immutable.value.ImmutableArrayEncodedValue;
import com.android.tools.smali.dexlib2.immutable.value.ImmutableEncodedValue;
import com.android.tools.smali.dexlib2.immutable.value.ImmutableEncodedValueFactory;
import com.android.tools.smali.dexlib2.writer.pool.DexPool;
import com.android.tools.smali.dexlib2.writer.pool.EncodedArrayPool;
import java.util.ArrayList;
import java.util.List;

/**
 * A dex file being written. dexlib2 keys each class's static values by a lazy view that it computes anew
 * for every comparison, which is slow for R classes with thousands of them. This keys them by a copy.
 */
final class OutputDex extends DexPool {
    OutputDex(Opcodes opcodes) {
        super(opcodes);
    }

    @Override
    protected SectionProvider getSectionProvider() {
        return new DexPoolSectionProvider() {
            @Override
            public EncodedArrayPool getEncodedArraySection() {
                return new CopiedArrays(OutputDex.this);
            }
        };
    }

    private static final class CopiedArrays extends EncodedArrayPool {
        CopiedArrays(DexPool pool) {
            super(pool);
        }

        @Override
        public void intern(ArrayEncodedValue values) {
            super.intern(copy(values));
        }

        @Override
        public int getItemOffset(ArrayEncodedValue values) {
            return super.getItemOffset(copy(values));
        }

        private static ArrayEncodedValue copy(ArrayEncodedValue values) {
            List<ImmutableEncodedValue> copy = new ArrayList<>();
            values.getValue().forEach(value -> copy.add(ImmutableEncodedValueFactory.of(value)));
            return new ImmutableArrayEncodedValue(copy);
        }
    }
}
