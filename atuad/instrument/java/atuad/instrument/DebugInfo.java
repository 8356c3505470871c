package atuad.instrument;

import com.android.tools.smali.dexlib2.DebugItemType;
import com.android.tools.smali.dexlib2.iface.debug.DebugItem;
import com.android.tools.smali.dexlib2.iface.debug.EndLocal;
import com.android.tools.smali.dexlib2.iface.debug.LocalInfo;
import com.android.tools.smali.dexlib2.iface.debug.RestartLocal;
import com.android.tools.smali.dexlib2.iface.debug.SetSourceFile;
import com.android.tools.smali.dexlib2.iface.debug.StartLocal;
import com.android.tools.smali.dexlib2.immutable.debug.ImmutableEndLocal;
import com.android.tools.smali.dexlib2.immutable.debug.ImmutableEpilogueBegin;
import com.android.tools.smali.dexlib2.immutable.debug.ImmutableLineNumber;
import com.android.tools.smali.dexlib2.immutable.debug.ImmutablePrologueEnd;
import com.android.tools.smali.dexlib2.immutable.debug.ImmutableSetSourceFile;
import com.android.tools.smali.dexlib2.immutable.debug.ImmutableStartLocal;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntUnaryOperator;

/** Moves line numbers and local variables with their instructions, so stack traces read as before. */
final class DebugInfo {
    static List<DebugItem> moved(Code code, IntUnaryOperator addressOfIndex) {
        List<DebugItem> moved = movedLocals(code, addressOfIndex);
        // R8 gives every code unit a line. Moved one by one, several would meet at one instruction.
        int line = Code.NO_LINE;
        for (int i = 0; i < code.size(); i++) {
            if (code.line(i) != line && !code.isData(i)) {
                line = code.line(i);
                moved.add(new ImmutableLineNumber(addressOfIndex.applyAsInt(i), line));
            }
        }
        moved.sort(Comparator.comparingInt(DebugItem::getCodeAddress));
        return moved;
    }

    private static List<DebugItem> movedLocals(Code code, IntUnaryOperator addressOfIndex) {
        List<DebugItem> moved = new ArrayList<>();
        for (DebugItem item : code.otherDebugItems) {
            int address = addressOfIndex.applyAsInt(code.firstIndexFrom(item.getCodeAddress()));
            switch (item.getDebugItemType()) {
                case DebugItemType.START_LOCAL ->
                        moved.add(start(address, ((StartLocal) item).getRegister(), (StartLocal) item));
                case DebugItemType.RESTART_LOCAL -> {
                    // A parameter starts by itself only in the frame's last registers, which it has left.
                    var local = (RestartLocal) item;
                    if (local.getName() != null) {
                        moved.add(start(address, local.getRegister(), local));
                    }
                }
                case DebugItemType.END_LOCAL ->
                        moved.add(new ImmutableEndLocal(address, ((EndLocal) item).getRegister()));
                case DebugItemType.SET_SOURCE_FILE ->
                        moved.add(new ImmutableSetSourceFile(address, ((SetSourceFile) item).getSourceFile()));
                case DebugItemType.PROLOGUE_END -> moved.add(new ImmutablePrologueEnd(address));
                case DebugItemType.EPILOGUE_BEGIN -> moved.add(new ImmutableEpilogueBegin(address));
                default -> throw new UnprobeableException("its debug information is of an unknown kind");
            }
        }
        return moved;
    }

    private static DebugItem start(int address, int register, LocalInfo local) {
        return new ImmutableStartLocal(address, register, local.getName(), local.getType(), local.getSignature());
    }
}
