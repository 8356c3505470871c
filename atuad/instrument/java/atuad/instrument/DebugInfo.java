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
import java.util.BitSet;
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

    /**
     * A parameter starts by itself only in the frame's last registers, which the code may no longer use.
     * Some readers reject the end or restart of a variable that never started, so those are not written.
     */
    private static List<DebugItem> movedLocals(Code code, IntUnaryOperator addressOfIndex) {
        List<DebugItem> moved = new ArrayList<>();
        BitSet started = new BitSet();
        for (DebugItem item : code.otherDebugItems) {
            int address = addressOfIndex.applyAsInt(code.firstIndexFrom(item.getCodeAddress()));
            switch (item.getDebugItemType()) {
                case DebugItemType.START_LOCAL, DebugItemType.RESTART_LOCAL -> {
                    int register =
                            item instanceof StartLocal start
                                    ? start.getRegister()
                                    : ((RestartLocal) item).getRegister();
                    var local = (LocalInfo) item;
                    if (local.getName() != null) {
                        started.set(register);
                        moved.add(start(address, register, local));
                    }
                }
                case DebugItemType.END_LOCAL -> {
                    int register = ((EndLocal) item).getRegister();
                    if (started.get(register)) {
                        moved.add(new ImmutableEndLocal(address, register));
                    }
                }
                case DebugItemType.SET_SOURCE_FILE -> {
                    String file = ((SetSourceFile) item).getSourceFile();
                    moved.add(new ImmutableSetSourceFile(address, file));
                }
                case DebugItemType.PROLOGUE_END -> moved.add(new ImmutablePrologueEnd(address));
                case DebugItemType.EPILOGUE_BEGIN -> moved.add(new ImmutableEpilogueBegin(address));
                default -> throw new UnprobeableException("its debug information is of an unknown kind");
            }
        }
        return moved;
    }

    private static DebugItem start(int address, int register, LocalInfo local) {
        return new ImmutableStartLocal(
                address, register, local.getName(), local.getType(), local.getSignature());
    }
}
