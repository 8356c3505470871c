package atuad.host.library;

/** The one native function of androidx.graphics.path that it calls from Android 14 on: a conic as quadratic curves. */
public final class Conics {
    private static final int MOST_HALVINGS = 5;

    private Conics() {}

    /** Returns their number. They are written as a chain of points, and only if they fit. */
    public static int internalConicToQuadratics(
            float[] conic, int offset, float[] chain, float weight, float tolerance) {
        float[] points = new float[6];
        System.arraycopy(conic, offset, points, 0, points.length);
        double bend = Math.hypot(points[0] - 2 * points[2] + points[4], points[1] - 2 * points[3] + points[5]);
        int halvings = 0;
        // The distance between the two curves at their middles, which each halving cuts to a quarter.
        for (double error = bend * Math.abs(weight - 1) / (4 * (weight + 1));
                error > tolerance && halvings < MOST_HALVINGS; ) {
            error /= 4;
            halvings++;
        }
        int count = 1 << halvings;
        if (4 * count + 2 <= chain.length) {
            System.arraycopy(points, 0, chain, 0, 2);
            halve(points, weight, halvings, chain, 2);
        }
        return count;
    }

    private static int halve(float[] points, float weight, int times, float[] chain, int end) {
        if (times == 0) {
            System.arraycopy(points, 2, chain, end, 4);
            return end + 4;
        }
        float[] first = points.clone();
        float[] second = points.clone();
        for (int axis = 0; axis < 2; axis++) {
            first[2 + axis] = (points[axis] + weight * points[2 + axis]) / (1 + weight);
            second[2 + axis] = (points[4 + axis] + weight * points[2 + axis]) / (1 + weight);
            first[4 + axis] = (first[2 + axis] + second[2 + axis]) / 2;
            second[axis] = first[4 + axis];
        }
        float next = (float) Math.sqrt((1 + weight) / 2);
        return halve(second, next, times - 1, chain, halve(first, next, times - 1, chain, end));
    }
}
