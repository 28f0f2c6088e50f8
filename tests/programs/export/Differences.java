// Places where Java means something else than HIP or GRASShopper would by the same text.
class Differences {
    static class Box {
        int data;
        Box head;
        String label;
    }

    //@ requires x == null || x |-> Box{};
    //@ ensures x != null || !\result;
    static boolean shortCircuit(Box x) {
        return x != null && x.data > 0;
    }

    //@ requires n == -7;
    //@ ensures \result == -4;
    static int division(int n) {
        return n / 2 + n % 2;
    }

    //@ ensures \result |-> Box{data: 0, head: null, label: null};
    static Box defaultsAndGarbage() {
        new Box();
        return new Box();
    }

    //@ requires x |-> Box{};
    //@ ensures x |-> Box{label: ?now} && (now == null) == (text == null);
    static void opaqueNull(Box x, String text) {
        x.label = null;
        if (text != null) x.label = text;
    }
}
