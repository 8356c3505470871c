package atuad.host.picker;

import android.content.ClipDescription;
import android.graphics.Bitmap;
import android.graphics.Canvas;
import android.graphics.Color;
import android.graphics.Paint;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

/** Small, valid files of the common types. */
final class Samples {
    record Sample(String name, String type) {}

    /** The first that fits is taken, so any type at all gets the text. */
    private static final List<Sample> ALL = List.of(
            new Sample("sample.txt", "text/plain"),
            new Sample("sample.jpg", "image/jpeg"),
            new Sample("sample.png", "image/png"),
            new Sample("sample.json", "application/json"),
            new Sample("sample.csv", "text/csv"),
            new Sample("sample.csv", "text/comma-separated-values"),
            new Sample("sample.xml", "text/xml"),
            new Sample("sample.xml", "application/xml"),
            new Sample("sample.zip", "application/zip"),
            new Sample("sample.wav", "audio/x-wav"),
            new Sample("sample.txt", "application/octet-stream"));

    private static final int WAVE_RATE = 8000;

    private Samples() {}

    /** Null when there is none of these types, which may have wildcards. */
    static Sample of(List<String> wanted) {
        return ALL.stream()
                .filter(sample -> wanted.stream().anyMatch(type -> ClipDescription.compareMimeTypes(sample.type, type)))
                .findFirst()
                .orElse(null);
    }

    static byte[] content(String name) {
        return switch (name.substring(name.lastIndexOf('.') + 1)) {
            case "jpg" -> encoded(Bitmap.CompressFormat.JPEG);
            case "png" -> encoded(Bitmap.CompressFormat.PNG);
            case "json" -> bytes("{\"name\": \"Sample\"}\n");
            case "csv" -> bytes("name,amount\nSample,1\n");
            case "xml" -> bytes("<?xml version=\"1.0\"?>\n<sample/>\n");
            case "zip" -> archive();
            case "wav" -> silence();
            default -> bytes("Sample text\n");
        };
    }

    static Bitmap photo(int width) {
        Bitmap photo = Bitmap.createBitmap(width, width * 3 / 4, Bitmap.Config.ARGB_8888);
        Canvas canvas = new Canvas(photo);
        Paint sun = new Paint(Paint.ANTI_ALIAS_FLAG);
        sun.setColor(Color.rgb(255, 200, 40));
        canvas.drawColor(Color.rgb(90, 160, 230));
        canvas.drawCircle(width * 0.7f, width * 0.25f, width * 0.12f, sun);
        return photo;
    }

    private static byte[] encoded(Bitmap.CompressFormat format) {
        ByteArrayOutputStream file = new ByteArrayOutputStream();
        photo(640).compress(format, 90, file);
        return file.toByteArray();
    }

    private static byte[] archive() {
        ByteArrayOutputStream file = new ByteArrayOutputStream();
        try (ZipOutputStream zip = new ZipOutputStream(file)) {
            ZipEntry entry = new ZipEntry("sample.txt");
            entry.setTime(0);
            zip.putNextEntry(entry);
            zip.write(content("sample.txt"));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return file.toByteArray();
    }

    /** One second of 16-bit mono. */
    private static byte[] silence() {
        int length = 2 * WAVE_RATE;
        ByteBuffer wave = ByteBuffer.allocate(44 + length).order(ByteOrder.LITTLE_ENDIAN);
        wave.put(bytes("RIFF")).putInt(36 + length).put(bytes("WAVEfmt ")).putInt(16);
        wave.putShort((short) 1)
                .putShort((short) 1)
                .putInt(WAVE_RATE)
                .putInt(length)
                .putShort((short) 2)
                .putShort((short) 16);
        return wave.put(bytes("data")).putInt(length).array();
    }

    private static byte[] bytes(String text) {
        return text.getBytes(StandardCharsets.UTF_8);
    }
}
