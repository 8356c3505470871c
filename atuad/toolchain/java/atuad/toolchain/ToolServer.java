package atuad.toolchain;

import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.EOFException;
import java.io.File;
import java.io.IOException;
import java.io.PrintStream;
import java.lang.reflect.InvocationTargetException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.Map;

/**
 * Runs one main class after another, so that each later one finds its code loaded and compiled.
 *
 * <p>A request has the class path, the class, its input, the number of arguments and the arguments. The answer is
 * a byte that is 0 on success, and the output. Each string of bytes follows its length.
 */
public final class ToolServer {
    private static final Map<String, ClassLoader> LOADERS = new HashMap<>();

    private ToolServer() {}

    public static void main(String[] args) throws IOException {
        var requests = new DataInputStream(new BufferedInputStream(System.in));
        var answers = new DataOutputStream(System.out);
        try {
            while (true) {
                serve(requests, answers);
            }
        } catch (EOFException end) {
            answers.flush();
        }
    }

    private static void serve(DataInputStream requests, DataOutputStream answers) throws IOException {
        String classPath = readText(requests);
        String mainClass = readText(requests);
        System.setIn(new ByteArrayInputStream(requests.readNBytes(requests.readInt())));
        String[] arguments = new String[requests.readInt()];
        for (int i = 0; i < arguments.length; i++) {
            arguments[i] = readText(requests);
        }
        var output = new ByteArrayOutputStream();
        System.setOut(new PrintStream(output, true, StandardCharsets.UTF_8));
        boolean failed = false;
        try {
            loader(classPath)
                    .loadClass(mainClass)
                    .getMethod("main", String[].class)
                    .invoke(null, (Object) arguments);
        } catch (ReflectiveOperationException error) {
            (error instanceof InvocationTargetException ? error.getCause() : error).printStackTrace(System.out);
            failed = true;
        }
        answers.writeBoolean(failed);
        answers.writeInt(output.size());
        output.writeTo(answers);
        answers.flush();
    }

    private static ClassLoader loader(String classPath) throws IOException {
        if (!LOADERS.containsKey(classPath)) {
            String[] entries = classPath.split(File.pathSeparator);
            URL[] urls = new URL[entries.length];
            for (int i = 0; i < entries.length; i++) {
                urls[i] = new File(entries[i]).toURI().toURL();
            }
            LOADERS.put(classPath, new URLClassLoader(urls, ClassLoader.getPlatformClassLoader()));
        }
        return LOADERS.get(classPath);
    }

    private static String readText(DataInputStream requests) throws IOException {
        return new String(requests.readNBytes(requests.readInt()), StandardCharsets.UTF_8);
    }
}
