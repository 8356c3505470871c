package atuad.host.library;

import java.lang.invoke.MethodType;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;

/** The Dalvik instructions that translated code cannot do by itself, mostly since only the array knows its type. */
public final class Dalvik {
    private Dalvik() {}

    public static int get(Object array, int index) {
        return array instanceof float[] floats ? Float.floatToRawIntBits(floats[index]) : ((int[]) array)[index];
    }

    public static long getWide(Object array, int index) {
        return array instanceof double[] doubles ? Double.doubleToRawLongBits(doubles[index]) : ((long[]) array)[index];
    }

    public static void put(Object array, int index, int bits) {
        if (array instanceof float[] floats) {
            floats[index] = Float.intBitsToFloat(bits);
        } else {
            ((int[]) array)[index] = bits;
        }
    }

    public static void put(Object array, int index, long bits) {
        if (array instanceof double[] doubles) {
            doubles[index] = Double.longBitsToDouble(bits);
        } else {
            ((long[]) array)[index] = bits;
        }
    }

    /** Each character is one byte of the array's little-endian content. */
    public static void fill(Object array, int byteOffset, String content) {
        byte[] bytes = content.getBytes(StandardCharsets.ISO_8859_1);
        ByteBuffer data = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
        if (array instanceof int[] target) {
            data.asIntBuffer().get(target, byteOffset / Integer.BYTES, bytes.length / Integer.BYTES);
        } else if (array instanceof long[] target) {
            data.asLongBuffer().get(target, byteOffset / Long.BYTES, bytes.length / Long.BYTES);
        } else if (array instanceof float[] target) {
            data.asFloatBuffer().get(target, byteOffset / Float.BYTES, bytes.length / Float.BYTES);
        } else if (array instanceof double[] target) {
            data.asDoubleBuffer().get(target, byteOffset / Double.BYTES, bytes.length / Double.BYTES);
        } else if (array instanceof short[] target) {
            data.asShortBuffer().get(target, byteOffset / Short.BYTES, bytes.length / Short.BYTES);
        } else if (array instanceof char[] target) {
            data.asCharBuffer().get(target, byteOffset / Character.BYTES, bytes.length / Character.BYTES);
        } else if (array instanceof boolean[] target) {
            for (int i = 0; i < bytes.length; i++) {
                target[byteOffset + i] = bytes[i] != 0;
            }
        } else {
            data.get((byte[]) array, byteOffset, bytes.length);
        }
    }

    public static Class<?> primitive(String descriptor) {
        return MethodType.fromMethodDescriptorString("()" + descriptor, null).returnType();
    }
}
