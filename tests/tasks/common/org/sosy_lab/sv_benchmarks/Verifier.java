package org.sosy_lab.sv_benchmarks;

/** The choices of the test tasks. The verifier never reads these bodies. */
public final class Verifier {
    public static void assume(boolean holds) { if (!holds) System.exit(0); }
    public static boolean nondetBoolean() { return false; }
    public static int nondetInt() { return 0; }
    public static long nondetLong() { return 0; }
    public static float nondetFloat() { return 0; }
    public static double nondetDouble() { return 0; }
    public static String nondetString() { return ""; }
}
