// Run-length coding: encode a list into runs of positive length and decode it again, to a list of the same length.
class RunLengthCodec {
    static class Node {
        int symbol;
        Node next;
        Node(int symbol, Node next) { this.symbol = symbol; this.next = next; }
    }

    static class Run {
        int symbol, length;
        Run next;
        Run(int symbol, Run next) { this.symbol = symbol; this.length = 1; this.next = next; }
    }

    static class Archive { Run runs; }

    /*@ pred text(Node x, int n) =
            x == null && n == 0
         || x |-> Node{next: ?q} ** text(q, n - 1);

        pred packed(Run r, int total) =
            r == null && total == 0
         || r |-> Run{length: ?k, next: ?q} ** packed(q, total - k) && k >= 1; @*/

    //@ requires text(input, ?n) ** archive |-> Archive{runs: _};
    //@ ensures text(input, n) ** archive |-> Archive{runs: ?r} ** packed(r, n) ** text(\result, n);
    static Node roundTrip(Node input, Archive archive) {
        archive.runs = encode(input);
        return decode(archive.runs);
    }

    static Run encode(Node x) {
        if (x == null) return null;
        Run rest = encode(x.next);
        if (rest != null && rest.symbol == x.symbol) {
            rest.length++;
            return rest;
        }
        return new Run(x.symbol, rest);
    }

    static Node decode(Run r) {
        if (r == null) return null;
        Node out = decode(r.next);
        for (int i = 0; i < r.length; i++) out = new Node(r.symbol, out);
        return out;
    }
}
