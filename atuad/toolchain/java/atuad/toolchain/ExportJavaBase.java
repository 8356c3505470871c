package atuad.toolchain;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

/**
 * Argument: OUT.jar. Writes the JVM's own java.base classes as a library for D8 and R8. They
 * refuse class files newer than they are, but read only signatures here, so an older version is stated.
 */
public final class ExportJavaBase {
    private static final int MAJOR_VERSION_OFFSET = 7;
    private static final byte JAVA_17 = 61;

    public static void main(String[] args) throws IOException {
        Path module = Path.of(URI.create("jrt:/java.base"));
        try (var jar = new ZipOutputStream(Files.newOutputStream(Path.of(args[0])));
                Stream<Path> files = Files.walk(module)) {
            for (Path file : files.toList()) {
                String name = module.relativize(file).toString();
                if (name.contains("/") && name.endsWith(".class")) {
                    byte[] bytes = Files.readAllBytes(file);
                    bytes[MAJOR_VERSION_OFFSET] = JAVA_17;
                    jar.putNextEntry(new ZipEntry(name));
                    jar.write(bytes);
                }
            }
        }
    }
}
