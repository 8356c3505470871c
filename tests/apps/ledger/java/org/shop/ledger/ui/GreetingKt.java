package org.shop.ledger.ui;

import androidx.compose.runtime.Composer;
import androidx.compose.runtime.ComposerKt;
import kotlin.jvm.internal.Intrinsics;

/** Has the shape of a compiled composable function; the toolchain has no Kotlin compiler. */
public final class GreetingKt {
    public static String greeting(String name, Composer outer) {
        Intrinsics.checkParameterIsNotNull(name, "name");
        Composer composer = outer.startRestartGroup(1204);
        ComposerKt.sourceInformation(composer, "Greeting.kt#12");
        return "Hello, " + name;
    }
}
