package atuad.trial;

import atuad.host.boot.Robolectric;
import atuad.host.process.AppClassLoader;
import atuad.host.process.Framework;
import java.io.File;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.List;

/** Arguments: PART_BYTES, then archives. Prints what Main.run of each returns. A .jar is run as it is. */
public final class Run {
    public static void main(String[] args) throws Exception {
        Robolectric.setUp();
        Framework.start();
        for (String path : List.of(args).subList(1, args.length)) {
            ClassLoader loader = path.endsWith(".jar")
                    ? new URLClassLoader(new URL[] {new File(path).toURI().toURL()})
                    : new AppClassLoader(List.of(path), Integer.parseInt(args[0]));
            System.out.println(
                    "result " + loader.loadClass("Main").getMethod("run").invoke(null));
        }
        Runtime.getRuntime().halt(0);
    }
}
