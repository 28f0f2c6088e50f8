package shop.core;

public class Item {
    public int price;
    public Item next;

    public static int count(Item x) {
        int n = 0;
        //@ within shop.app.Till.twice:
        //@   requires list_Item(x, ?n1);
        //@   ensures list_Item(x, n1) && n' == n + n1;
        for (; x != null; x = x.next) n++;
        return n;
    }
}
