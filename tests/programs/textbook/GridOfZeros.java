class GridOfZeros {
    static class Cell { int val; Cell right; }
    static class Row { Cell cells; Row down; }

    /*@ pred zeros(Cell c, int w) = c == null && w == 0 || c |-> Cell{val: 0, right: ?q} ** zeros(q, w - 1);
        pred grid(Row r, int h, int w) = r == null && h == 0
         || r |-> Row{cells: ?c, down: ?q} ** zeros(c, w) ** grid(q, h - 1, w); @*/

    //@ requires height >= 0 && width >= 0;
    //@ ensures_exact grid(\result, height, width);
    static Row make(int height, int width) {
        Row top = null;
        for (int i = 0; i < height; i++) {
            Row r = new Row();
            for (int j = 0; j < width; j++) {
                Cell c = new Cell();
                c.right = r.cells;
                r.cells = c;
            }
            r.down = top;
            top = r;
        }
        return top;
    }
}
