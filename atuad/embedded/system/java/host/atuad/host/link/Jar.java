package atuad.host.link;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;

/** The classes of a jar, by their internal names. */
final class Jar {
    static final String SUFFIX = ".class";

    private final ZipFile zip;

    Jar(Path path) throws IOException {
        zip = new ZipFile(path.toFile());
    }

    Stream<String> classes() {
        return zip.stream()
                .map(ZipEntry::getName)
                .filter(name -> name.endsWith(SUFFIX))
                .map(name -> name.substring(0, name.length() - SUFFIX.length()));
    }

    boolean has(String name) {
        return zip.getEntry(name + SUFFIX) != null;
    }

    byte[] read(String name) throws IOException {
        try (InputStream in = zip.getInputStream(zip.getEntry(name + SUFFIX))) {
            return in.readAllBytes();
        }
    }

    static final class Writer extends ZipOutputStream {
        Writer(Path path) throws IOException {
            super(new BufferedOutputStream(Files.newOutputStream(path)));
            setLevel(Deflater.BEST_SPEED);
        }

        void add(String name, byte[] content) throws IOException {
            putNextEntry(new ZipEntry(name + SUFFIX));
            write(content);
        }
    }
}
