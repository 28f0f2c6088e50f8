// The running example of Pham, Sun and Le (APLAS 2019): the second list must be the longer one.
class Figure1 {
    static class Node {
        int data;
        Node next;
        Node(int data, Node next) { this.data = data; this.next = next; }
    }

    /*@ pred sll(Node x, int n) =
            x == null && n == 0
         || x |-> Node{next: ?q} ** sll(q, n - 1); @*/

    //@ requires m <= n;
    //@ ensures sll(x, _) ** sll(y, _);
    public void main(int m, int n) {
        Node x = createSLL(m);
        //@ assert sll(x, ?a) && (x == null || a <= n);
        Node y = createSLL(n);
        //@ assert sll(x, ?a) ** sll(y, ?b) && a <= b;
        getSum(x, y);
    }

    //@ within Figure1.main:
    //@   requires emp;
    //@   ensures sll(\result, max(n, 0));
    private Node createSLL(int n) {
        if (n <= 0) return null;
        Node x = new Node(n, null);
        x.next = createSLL(n - 1);
        return x;
    }

    //@ within Figure1.main:
    //@   requires sll(x, ?n) ** sll(y, ?n1) && n <= n1;
    //@   ensures sll(x, n) ** sll(y, n1);
    private int getSum(Node x, Node y) {
        int sum = 0;
        if (x != null) {
            sum += x.data + y.data;
            sum += getSum(x.next, y.next);
        }
        return sum;
    }
}
