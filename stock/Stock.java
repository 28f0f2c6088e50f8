// The stock predicates. The classes here are patterns: a predicate is offered for every class of a program
// that has, for each field which the definition names, a field of its own of the same type. Fields whose
// names differ only in a closing number are matched in the order of their declaration.
//
// Where several predicates fit a method equally well, `infer` tries the earlier one first.
class Stock {
    static class Owner {
        Node root;
        int size;
    }

    static class Node {
        Node next, prev;
        Node child1, child2, parent;
        Node left, right;
        int key;
        Object item;
    }

    // Lists. `n` is always the number of nodes.

    /*@ pred list(Node x, int n) =
            x == null && n == 0
         || x |-> Node{next: ?q} ** list(q, n - 1);

        pred item_list(Node x, int n) =
            x == null && n == 0
         || x |-> Node{item: ?v, next: ?q} ** item_list(q, n - 1) && v != null;

        pred chain(Node x, Node last, int n) =
            x == null && last == null && n == 0
         || lseg(x, last, n - 1) ** last |-> Node{next: null};

        pred lseg(Node x, Node end, int n) =
            x == end && n == 0
         || x |-> Node{next: ?q} ** lseg(q, end, n - 1);

        pred ring(Node x, int n) =
            x == null && n == 0
         || x |-> Node{next: ?q} ** arc(q, x, n - 1);

        pred arc(Node x, Node end, int n) =
            x == end && n == 0
         || x |-> Node{next: ?q} ** arc(q, end, n - 1) && x != end; @*/

    // Trees.

    /*@ pred tree(Node x, int n) =
            x == null && n == 0
         || x |-> Node{child1: ?l, child2: ?r} ** tree(l, ?a) ** tree(r, ?b) && n == a + b + 1;

        pred item_tree(Node x, int n) =
            x == null && n == 0
         || x |-> Node{item: ?v, child1: ?l, child2: ?r} ** item_tree(l, ?a) ** item_tree(r, ?b)
            && v != null && n == a + b + 1;

        pred counted_tree(Node x, int n) =
            x == null && n == 0
         || x |-> Node{key: n, child1: ?l, child2: ?r} ** counted_tree(l, ?a) ** counted_tree(r, ?b)
            && n == a + b + 1;

        pred full_tree(Node x, int n) =
            x |-> Node{child1: null, child2: null} && n == 1
         || x |-> Node{child1: ?l, child2: ?r} ** full_tree(l, ?a) ** full_tree(r, ?b) && n == a + b + 1;

        pred parent_tree(Node x, Node up, int n) =
            x == null && n == 0
         || x |-> Node{parent: up, child1: ?l, child2: ?r} ** parent_tree(l, x, ?a) ** parent_tree(r, x, ?b)
            && n == a + b + 1; @*/

    // Doubly-linked lists.

    /*@ pred dll(Node x, Node back, int n) =
            x == null && n == 0
         || x |-> Node{prev: back, next: ?q} ** dll(q, x, n - 1);

        pred dlseg(Node x, Node back, Node last, Node end, int n) =
            x == end && last == back && n == 0
         || x |-> Node{prev: back, next: ?q} ** dlseg(q, x, last, end, n - 1);

        pred dll_ring(Node x, int n) =
            x == null && n == 0
         || x |-> Node{prev: ?last, next: ?q} ** dlseg(q, x, last, x, n - 1); @*/

    // Order. Equal keys are allowed.

    /*@ pred sorted(Node x, int n, int lo) =
            x == null && n == 0
         || x |-> Node{key: ?k, next: ?q} ** sorted(q, n - 1, k) && lo <= k;

        pred item_sorted(Node x, int n, Object lo) =
            x == null && n == 0
         || x |-> Node{item: ?k, next: ?q} ** item_sorted(q, n - 1, k) && k != null && lo <= k;

        pred bst(Node x, int n, int lo, int hi) =
            x == null && n == 0
         || x |-> Node{key: ?k, left: ?l, right: ?r} ** bst(l, ?a, lo, k) ** bst(r, ?b, k, hi)
            && lo <= k && k <= hi && n == a + b + 1;

        pred item_bst(Node x, int n, Object lo, Object hi) =
            x == null && n == 0
         || x |-> Node{item: ?k, left: ?l, right: ?r} ** item_bst(l, ?a, lo, k) ** item_bst(r, ?b, k, hi)
            && k != null && lo <= k && k <= hi && n == a + b + 1; @*/

    // Wrappers.

    /*@ pred owns_list(Owner o, int n) = o |-> Owner{root: ?x} ** list(x, n);
        pred sized_list(Owner o, int n) = o |-> Owner{root: ?x, size: n} ** list(x, n);
        pred owns_tree(Owner o, int n) = o |-> Owner{root: ?x} ** tree(x, n);
        pred sized_tree(Owner o, int n) = o |-> Owner{root: ?x, size: n} ** tree(x, n); @*/

    // Contents. Each of these is the twin of a predicate above, with the sequence `s` of the elements in the
    // place of their number. `keys` and `items` are the twins of `list`, and any other begins with the name of
    // the predicate that it is a twin of. In a tree, the element of a node comes between those of its children.

    /*@ pred keys(Node x, \seq<int> s) =
            x == null && s == []
         || x |-> Node{key: ?k, next: ?q} ** keys(q, ?t) && s == [k] ++ t;

        pred chain_keys(Node x, Node last, \seq<int> s) =
            x == null && last == null && s == []
         || lseg_keys(x, last, ?t) ** last |-> Node{key: ?k, next: null} && s == t ++ [k];

        pred lseg_keys(Node x, Node end, \seq<int> s) =
            x == end && s == []
         || x |-> Node{key: ?k, next: ?q} ** lseg_keys(q, end, ?t) && s == [k] ++ t;

        pred dll_keys(Node x, Node back, \seq<int> s) =
            x == null && s == []
         || x |-> Node{key: ?k, prev: back, next: ?q} ** dll_keys(q, x, ?t) && s == [k] ++ t;

        pred dlseg_keys(Node x, Node back, Node last, Node end, \seq<int> s) =
            x == end && last == back && s == []
         || x |-> Node{key: ?k, prev: back, next: ?q} ** dlseg_keys(q, x, last, end, ?t) && s == [k] ++ t;

        pred tree_keys(Node x, \seq<int> s) =
            x == null && s == []
         || x |-> Node{key: ?k, child1: ?l, child2: ?r} ** tree_keys(l, ?a) ** tree_keys(r, ?b)
            && s == a ++ [k] ++ b; @*/

    /*@ pred items(Node x, \seq<Object> s) =
            x == null && s == []
         || x |-> Node{item: ?k, next: ?q} ** items(q, ?t) && s == [k] ++ t;

        pred chain_items(Node x, Node last, \seq<Object> s) =
            x == null && last == null && s == []
         || lseg_items(x, last, ?t) ** last |-> Node{item: ?k, next: null} && s == t ++ [k];

        pred lseg_items(Node x, Node end, \seq<Object> s) =
            x == end && s == []
         || x |-> Node{item: ?k, next: ?q} ** lseg_items(q, end, ?t) && s == [k] ++ t;

        pred dll_items(Node x, Node back, \seq<Object> s) =
            x == null && s == []
         || x |-> Node{item: ?k, prev: back, next: ?q} ** dll_items(q, x, ?t) && s == [k] ++ t;

        pred dlseg_items(Node x, Node back, Node last, Node end, \seq<Object> s) =
            x == end && last == back && s == []
         || x |-> Node{item: ?k, prev: back, next: ?q} ** dlseg_items(q, x, last, end, ?t) && s == [k] ++ t;

        pred tree_items(Node x, \seq<Object> s) =
            x == null && s == []
         || x |-> Node{item: ?k, child1: ?l, child2: ?r} ** tree_items(l, ?a) ** tree_items(r, ?b)
            && s == a ++ [k] ++ b; @*/
}
