// List of lists: copy every item of every row into one new list with nested loops, leaving the table intact.
class FlattenRows {
    static class Item {
        int value;
        Item next;
        Item(int value, Item next) { this.value = value; this.next = next; }
    }

    static class Row {
        Item items;
        Row below;
    }

    /*@ pred items(Item x, int n) =
            x == null && n == 0
         || x |-> Item{next: ?q} ** items(q, n - 1);

        pred table(Row r, int rows, int total) =
            r == null && rows == 0 && total == 0
         || r |-> Row{items: ?x, below: ?q} ** items(x, ?k) ** table(q, rows - 1, total - k); @*/

    //@ requires table(top, ?rows, ?total);
    //@ ensures table(top, rows, total) ** items(\result, total);
    static Item flatten(Row top) {
        Item all = null;
        for (Row row = top; row != null; row = row.below) {
            for (Item it = row.items; it != null; it = it.next) {
                all = new Item(it.value, all);
            }
        }
        return all;
    }
}
