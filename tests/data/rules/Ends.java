// Correct. The base case of `ends` equates two parameters.
class Ends {
  static class Node { Node prev, next; int v; }
  /*@ pred ends(Node x, Node p, Node last, int n) = x == null && p == last && n == 0
       || x |-> Node{prev: p, next: ?q} ** ends(q, x, last, n - 1); @*/
  //@ requires ends(x, null, t, ?n);
  //@ ensures ends(x, null, t, n);
  static void main(Node x, Node t) { clear(x); clear(x); }
  static void clear(Node x) { if (x == null) return; x.v = 0; clear(x.next); }
}
