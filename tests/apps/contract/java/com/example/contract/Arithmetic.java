package com.example.contract;

/** Code whose Dalvik form does not say which types it works on, which is where a translator can go wrong. */
final class Arithmetic {
    private static final int[] SQUARES = {
        0, 1, 4, 9, 16, 25, 36, 49, 64, 81, 100, 121, 144, 169, 196, 225, 256, 289, 324, 361, 400, 441, 484,
        529, 576, 625, 676, 729, 784, 841, 900, 961, 1024, 1089, 1156, 1225, 1296, 1369, 1444, 1521, 1600, 1681,
        1764, 1849, 1936, 2025, 2116, 2209, 2304, 2401, 2500, 2601, 2704, 2809, 2916, 3025, 3136, 3249, 3364,
        3481, 3600, 3721, 3844, 3969, 4096, 4225, 4356, 4489, 4624, 4761, 4900, 5041, 5184, 5329, 5476, 5625,
        5776, 5929, 6084, 6241, 6400, 6561, 6724, 6889, 7056, 7225, 7396, 7569, 7744, 7921, 8100, 8281, 8464,
        8649, 8836, 9025, 9216, 9409, 9604, 9801, 10000, 10201, 10404, 10609, 10816, 11025, 11236, 11449, 11664,
        11881, 12100, 12321, 12544, 12769, 12996, 13225, 13456, 13689, 13924, 14161, 14400, 14641, 14884, 15129,
        15376, 15625, 15876, 16129, 16384, 16641, 16900, 17161, 17424, 17689, 17956, 18225, 18496, 18769, 19044,
        19321, 19600, 19881, 20164, 20449, 20736, 21025, 21316, 21609, 21904, 22201
    };
    private static final float[] HALVES = {0.5f, 1.5f, -2.5f, 3.5f};
    private static final double[] QUARTERS = {0.25, 1.25, -2.25};
    private static final short[] SHORTS = {1, -2, 300, -400};
    private static final char[] LETTERS = {'a', 'é', '\uffee'};

    interface Shape {
        static int corners() {
            return 4;
        }

        default int sides() {
            return corners();
        }
    }

    static String results() {
        int sum = 0;
        for (int square : SQUARES) {
            sum += square;
        }
        Shape shape = new Shape() {
            @Override
            public int sides() {
                return Shape.super.sides() + 1;
            }
        };
        return sum + " " + HALVES[2] + " " + QUARTERS[2] + " " + SHORTS[3] + " " + (int) LETTERS[2] + " "
                + shape.sides() + " " + divide(0) + " " + remainder(0) + " " + square(SQUARES, -1);
    }

    private static int remainder(int by) {
        try {
            return 1 % by;
        } catch (ArithmeticException e) {
            return -1;
        }
    }

    private static int square(int[] squares, int index) {
        try {
            return squares[index];
        } catch (ArrayIndexOutOfBoundsException e) {
            return -2;
        }
    }

    private static String divide(int by) {
        try {
            int unused = 1 / by;
            return "divided";
        } catch (ArithmeticException e) {
            return "thrown";
        }
    }
}
