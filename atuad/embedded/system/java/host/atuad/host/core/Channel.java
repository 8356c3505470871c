package atuad.host.core;

import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.stream.IntStream;
import org.json.JSONArray;
import org.json.JSONException;
import org.json.JSONObject;
import org.robolectric.util.ReflectionHelpers;

/**
 * The one link to the device process: an inherited socket. A frame is two big-endian lengths, a JSON
 * header and a binary body. When the link breaks, the device is gone and so is this process.
 */
public final class Channel {
    public record Frame(JSONObject header, byte[] body) {}

    public static final String READER_THREAD = "atuad-host-link";
    public static final byte[] NO_BODY = new byte[0];

    private static final FileDescriptor SOCKET = inherited(Integer.getInteger("atuad.channel"));
    private static final DataInputStream IN = new DataInputStream(new BufferedInputStream(new FileInputStream(SOCKET)));
    private static final FileOutputStream OUT = new FileOutputStream(SOCKET);

    private static FileDescriptor inherited(int number) {
        FileDescriptor descriptor = new FileDescriptor();
        ReflectionHelpers.setField(descriptor, "fd", number);
        return descriptor;
    }

    public static Frame receive() {
        try {
            byte[] header = new byte[IN.readInt()];
            byte[] body = new byte[IN.readInt()];
            IN.readFully(header);
            IN.readFully(body);
            return new Frame(new JSONObject(new String(header, StandardCharsets.UTF_8)), body);
        } catch (IOException | JSONException e) {
            throw deviceGone();
        }
    }

    public static void send(JSONObject header) {
        send(header, NO_BODY);
    }

    public static synchronized void send(JSONObject header, byte[] body) {
        byte[] text = header.toString().getBytes(StandardCharsets.UTF_8);
        ByteBuffer frame = ByteBuffer.allocate(8 + text.length + body.length);
        try {
            OUT.write(frame.putInt(text.length)
                    .putInt(body.length)
                    .put(text)
                    .put(body)
                    .array());
        } catch (IOException e) {
            throw deviceGone();
        }
    }

    /** A JSON object from alternating names and values. Null values are left out. */
    public static JSONObject json(Object... namesAndValues) {
        JSONObject object = new JSONObject();
        try {
            for (int i = 0; i < namesAndValues.length; i += 2) {
                Object value = namesAndValues[i + 1];
                object.put((String) namesAndValues[i], value == null ? null : JSONObject.wrap(value));
            }
        } catch (JSONException e) {
            throw new IllegalArgumentException(e);
        }
        return object;
    }

    public static List<String> strings(JSONArray array) {
        return IntStream.range(0, array.length()).mapToObj(array::optString).toList();
    }

    private static Error deviceGone() {
        Runtime.getRuntime().halt(0);
        return new AssertionError("halt returned");
    }
}
