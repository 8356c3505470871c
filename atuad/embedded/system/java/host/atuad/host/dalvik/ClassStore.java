package atuad.host.dalvik;

import java.io.File;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.zip.CRC32;

/**
 * The classes that earlier processes of one build have translated, in a file that grows by one record for each.
 *
 * <p>The file is named by the content of all the build's code. Single classes are not worth sharing between builds: R8
 * renames most of them each time.
 */
public final class ClassStore {
    private static final int KEPT_BUILDS = 8;
    private static final int HEADER_BYTES = 3 * Integer.BYTES;

    private final Map<String, ByteBuffer> classes = new HashMap<>();
    private RandomAccessFile file;

    /** A store that cannot be read or written is only slower. */
    public ClassStore(File folder, String build) {
        File path = new File(folder, build);
        try {
            file = new RandomAccessFile(path, "rw");
            path.setLastModified(System.currentTimeMillis());
            file.setLength(index(ByteBuffer.wrap(Files.readAllBytes(path.toPath()))));
            file.seek(file.length());
            File[] all = folder.listFiles();
            Arrays.sort(all, Comparator.comparingLong(File::lastModified));
            Arrays.stream(all, 0, Math.max(0, all.length - KEPT_BUILDS)).forEach(File::delete);
        } catch (IOException e) {
            file = null;
        }
    }

    /** Null when it is not there. Each class is asked for once. */
    public synchronized byte[] take(String name) {
        ByteBuffer stored = classes.remove(name);
        return stored == null ? null : copy(stored);
    }

    public synchronized void add(String name, byte[] content) {
        byte[] key = name.getBytes(StandardCharsets.UTF_8);
        ByteBuffer record = ByteBuffer.allocate(HEADER_BYTES + key.length + content.length);
        record.putInt(key.length).putInt(content.length).putInt(0).put(key).put(content);
        record.putInt(2 * Integer.BYTES, checksum(record.slice(HEADER_BYTES, key.length + content.length)));
        try {
            if (file != null) {
                file.write(record.array());
            }
        } catch (IOException e) {
            file = null;
        }
    }

    /** The length of the sound part. A process may have been killed in a write, and an app can damage the file. */
    private int index(ByteBuffer all) {
        int sound = 0;
        try {
            while (all.hasRemaining()) {
                int keyLength = all.getInt();
                int length = all.getInt();
                int expected = all.getInt();
                ByteBuffer content = all.slice(all.position() + keyLength, length);
                if (checksum(all.slice(all.position(), keyLength + length)) != expected) {
                    break;
                }
                classes.put(new String(all.array(), all.position(), keyLength, StandardCharsets.UTF_8), content);
                sound = all.position() + keyLength + length;
                all.position(sound);
            }
        } catch (BufferUnderflowException | IndexOutOfBoundsException e) {
            // The rest is dropped.
        }
        return sound;
    }

    private static byte[] copy(ByteBuffer part) {
        byte[] bytes = new byte[part.remaining()];
        part.get(bytes);
        return bytes;
    }

    private static int checksum(ByteBuffer part) {
        CRC32 sum = new CRC32();
        sum.update(part);
        return (int) sum.getValue();
    }
}
