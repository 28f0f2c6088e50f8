// Evaluation order and operators, to be run by both the interpreter and a JVM. Many entries throw on some inputs.
class Corners {
    static class Node {
        int data = 7;
        Node next;
        Node() { this(3, null); data *= 2; }
        Node(int data, Node next) { this.data += data; this.next = next; }
        int add(int amount) { return data += amount; }
    }

    //@ pred sll(Node x, int n) = x == null && n == 0 || x |-> Node{next: ?q} ** sll(q, n - 1);

    static int digits(int a, int b, int c) { return 100 * a + 10 * b + c; }

    static int bump(Node x) { return ++x.data; }

    static Node step(Node x) {
        x.data--;
        return x.next;
    }

    //@ requires true;
    static int leftToRight(int a, int b) { return a + (a = b) * 3 - a++ + ++a - (b -= a) + b; }

    //@ requires true;
    static int compoundReadsFirst(int a, int b) {
        a += a += b;
        b -= b++ - a;
        a *= -2;
        return a - b;
    }

    //@ requires true;
    static int selfIncrement(int a) {
        a = a++;
        a = a-- - --a;
        return a;
    }

    //@ requires true;
    static int division(int a, int b) { return a / b * 100 + a % b; }

    //@ requires true;
    static int negativeDivisors(int a) { return a / -3 * 100 + a % -3 * 10 + -a % 2; }

    //@ requires true;
    static int compoundDivision(int a, int b) {
        a /= 2;
        a %= b;
        return a;
    }

    //@ requires true;
    static int precedence(int a, int b) { return a - b - 1 + - -a - +b * 2 % 5 + a * b; }

    //@ requires true;
    static int shortCircuit(int a, int b) {
        boolean c = a++ > 0 && b++ > 0 || a-- == b;
        return (c ? 1000 : 0) + 10 * a + b;
    }

    //@ requires true;
    static int strictBooleans(int a, int b) {
        boolean c = a++ > 0 & b++ > 0 | a-- == b;
        c ^= a < b;
        c &= b++ != 2;
        c |= a++ == 1;
        return (c ? 1000 : 0) + 10 * a + b;
    }

    //@ requires true;
    static boolean guardedDivision(int a, int b) { return b != 0 && a / b > 0 || b == 0 == a > 0; }

    //@ requires true;
    static int nestedConditionals(int a, int b) { return a > b ? a-- > 1 ? a : b++ : b == a ? ++b : a + b; }

    //@ requires true;
    static int library(int a, int b) { return Math.max(a++, b) - Math.min(a, b--) * Math.abs(a - b); }

    //@ requires true;
    static long longs(long a, int b) { return a * 3_000_000_000L + b - 0x10 + 0b11 + 017; }

    //@ requires true;
    static int characters(char c) { return c >= 'a' ? c - 'a' : c + '\n'; }

    //@ requires true;
    static int boxes(Integer a, int b) {
        Integer c = b;
        return a + c;
    }

    //@ requires true;
    static int arguments(int a) { return digits(a++, a++, a = 5) + a; }

    //@ requires true;
    static int labelledLoops(int a, int b) {
        int sum = 0;
        outer:
        for (int i = 0; i < a; i++, sum++) {
            for (int j = 0; j < 4; j++) {
                if (j == b) continue outer;
                if (i + j == 7) break outer;
                if (sum == 11) return -i;
                sum += j;
            }
        }
        return sum;
    }

    //@ requires true;
    static int continueInDo(int a) {
        int turns = 0;
        do {
            if (a % 2 == 0) continue;
            turns += 10;
        } while (turns++ < 30 && --a > 0);
        return turns * 100 + a;
    }

    //@ requires true;
    static int effectsInCondition(int a) {
        int b = 0;
        while (a-- > 0 && (b += a) < 20) {}
        return 100 * b + a;
    }

    //@ requires true;
    static int assertions(int a) {
        assert a++ != 2;
        if (a == 0) throw new IllegalArgumentException();
        return a;
    }

    //@ requires true;
    static Node initialisers(int a) { return new Node(a++, new Node(a, new Node())); }

    //@ requires sll(x, _) ** sll(y, _);
    static Node targetBeforeValue(Node x, Node y) {
        x.next = x = y;
        return x;
    }

    //@ requires sll(x, _) ** sll(y, _);
    static Node chainedAssignment(Node x, Node y) {
        x = x.next = y;
        return x;
    }

    //@ requires sll(x, _) ** sll(y, _);
    static void valueBeforeNullCheck(Node x, Node y) { x.data = bump(y); }

    //@ requires sll(x, _) ** sll(y, _);
    static void compoundChecksNullFirst(Node x, Node y) { x.data += bump(y); }

    //@ requires sll(x, _) ** sll(y, _);
    static int compoundKeepsOldField(Node x, Node y) {
        x.data += bump(x);
        return x.data + bump(x) + x.data++ - --x.data;
    }

    //@ requires sll(x, _) ** sll(y, _);
    static int targetEvaluatedOnce(Node x, Node y) {
        step(x).data += 2;
        return step(y).data++;
    }

    //@ requires sll(x, _) ** sll(y, _);
    static int argumentsBeforeNullReceiver(Node x, Node y) { return x.add(bump(y)); }

    //@ requires sll(x, _) ** sll(y, _);
    static int receiverBeforeArguments(Node x, Node y) { return x.add((x = y).data); }

    //@ requires sll(x, _) ** sll(y, _);
    static void effectBeforeDivision(Node x, Node y) { y.data = bump(x) / x.data + bump(y); }

    //@ requires sll(x, _) ** sll(y, _);
    static Node referenceConditional(Node x, Node y) { return (x == null || x.data < 0 ? y : x.next).next; }

    //@ requires sll(x, _) ** sll(y, _);
    static boolean comparisonOrder(Node x, Node y) { return x.data > bump(x) == (x != (x = y)); }

    //@ requires true;
    static int wraps(int a, int b) {
        int big = a * 2000000011 + Integer.MAX_VALUE, least = b > 0 ? Integer.MIN_VALUE : big;
        return big * big - -least + Math.abs(least) / 3 + least / -1 + Math.floorDiv(least, b | 1) + ++big % 7;
    }

    //@ requires true;
    static long wrapsAt64(long a, int b) {
        long big = a * 7046029254386353131L + Long.MAX_VALUE, least = b > 0 ? Long.MIN_VALUE : big;
        b += big;
        return big * big - least / -1 + least % -1 + Math.floorMod(least, a | 1) + (short) big + (char) least + b;
    }

    //@ requires true;
    static long bits(int a, int b) {
        long wide = a * 123456789123L;
        int shifted = (a << b) + (a >> b) + (a >>> b) + (a << 29) + (a >>> 3) + (b >> 31) + (a >>> 32);
        return shifted + (a & b) + (a | b) * 3 + (a ^ ~b) * 5 + (wide << 30) + (wide >>> 1) + (wide >> 63) + (wide << b);
    }

    //@ requires true;
    static int ordersStrings(String a, String b) { return a.compareTo(b); }
}
