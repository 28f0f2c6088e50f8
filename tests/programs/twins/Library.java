/** The pure methods of the library: their results are unknown, and each way in which they throw is seen. */
class Library {
    //@ requires s != null && t != null;
    static boolean searches(String s, String t) { return s.isEmpty() || s.contains(t) || s.startsWith(t) || s.endsWith("x"); }
    //@ requires s != null;
    static boolean badNullArgument(String s, String t) { return s.contains(t); }
    //@ requires t != null;
    static int badNullObject(String s, String t) { return s.hashCode(); }

    //@ requires s != null;
    static boolean acceptsNull(String s) { return s.equalsIgnoreCase(null); }
    //@ requires s != null;
    static boolean badUnclearNull(String s) { return s.startsWith(null, 0); }

    //@ requires s != null; ensures \result >= -1;
    static int position(String s) { return s.indexOf('a'); }
    //@ requires s != null; ensures \result >= 0;
    static int badPosition(String s) { return s.indexOf('a'); }

    //@ requires s != null; ensures \result != null;
    static String made(String s) { return s.trim().concat(Integer.toString(1)).toUpperCase(); }
    //@ requires s != null; ensures \result == s;
    static String badMade(String s) { return s.trim(); }

    // Every string has the position 0, and not every one has a character there.
    //@ requires s != null;
    static String whole(String s) { return s.substring(0, 0) + s.substring(0); }
    //@ requires s != null;
    static String badStart(String s) { return s.substring(1); }
    //@ requires s != null;
    static String badEnd(String s) { return s.substring(0, 1); }
    //@ requires s != null;
    static char badIndex(String s) { return s.charAt(0); }

    //@ requires true;
    static int parsed(String s) { try { return Integer.parseInt(s); } catch (NumberFormatException e) { return 0; } }
    //@ requires s != null;
    static int badParsed(String s) { return Integer.parseInt(s); }
    //@ requires true;
    static double badParsedNull(String s) { try { return Double.parseDouble(s); } catch (NumberFormatException e) { return 0; } }

    //@ requires true;
    static double real(double x) { return Math.sqrt(Math.pow(x, 2)) / Math.abs(0.0f); }
    //@ ensures \result;
    static boolean badReflexive(double x) { return x == x; }
    //@ ensures \result == n;
    static int badRoundTrip(int n) { return (int) (float) n; }

    //@ requires n >= 0; ensures \result >= 0;
    static int built(int n) { return new StringBuffer(n).append(n).insert(0, 'x').reverse().length(); }
    //@ requires s != null;
    static int scans(String s) { int sum = s.isEmpty() ? 0 : s.charAt(0); for (int i = 0; i < s.length(); i++) sum += s.charAt(i); return sum; }
    //@ requires s != null;
    static int badScans(String s) { int sum = 0; for (int i = 0; i <= s.length(); i++) sum += s.charAt(i); return sum; }
    //@ requires s != null && t != null;
    static char badOtherText(String s, String t) { return s.isEmpty() ? 'x' : t.charAt(0); }
    //@ ensures \result;
    static boolean badLiterals() { return "a".length() == "bc".length(); }
    //@ ensures \result;
    static boolean badGrown() { StringBuilder b = new StringBuilder(); int n = b.length(); return b.append('x').length() == n; }
    //@ requires true;
    static void badCapacity(int n) { new StringBuilder(n); }
    //@ requires true;
    static void badFirstText(String s) { new StringBuilder(s); }
    //@ requires true;
    static void badInsert() { new StringBuilder().insert(1, 'x'); }

    //@ requires true;
    static void formatted(String s, int n) { System.out.printf("%s: %d%% %c%n", s, n, 'x'); }
    //@ requires true;
    static void badConversion(String s) { System.out.printf("%d", s); }
    //@ requires true;
    static void badMissingValue(int n) { System.out.printf("%d %d", n); }
    //@ requires true;
    static void badValue(int n) { System.out.printf("%d", 1 / n); }

    //@ ensures \result == n;
    static int boxed(int n) { return new Integer(n); }
    //@ ensures \result;
    static boolean badBoxed() { Integer a = new Integer(1), b = 1; return a == b; }

    //@ requires s != null; ensures 0 <= \result && \result <= 2;
    static int chosen(String s) { switch (s) { case "a": return 1; case "b": return 2; default: return 0; } }
    //@ requires s != null; ensures \result != 2;
    static int badChosen(String s) { switch (s) { case "a": return 1; case "b": return 2; default: return 0; } }
    //@ requires true;
    static void badSelector(String s) { switch (s) { default: } }
}
