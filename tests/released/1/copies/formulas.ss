// Predicates and formulas. Each procedure is right, unless its name ends in _wrong.
/* Comments /* nest */ here. */
data item { int key; item rest; }

chain<"size":size> == self = null & size = 0
  or self::item<_, more> * more::chain<size - 1>
  inv size >= 0;

upto<stop, size> == case {
  size = 0 -> [] self = stop;
  size != 0 -> [more] self::item<_, more> * more::upto<stop, size - 1>;
} inv size >= 0;

lemma "closed" self::upto<stop, size> & stop = null <-> self::chain<size> & stop = null;

item push(item top, int key) requires top::chain<n> ensures res::chain<n + 1>; { return new item(key, top); }
item push_wrong(item top, int key) requires top::chain<n> ensures res::chain<n>; { return new item(key, top); }

int peek(item top) requires top::item<key = k> ensures top::item<k, _> & res = k; { return top.key; }
int peek_wrong(item top) requires top::chain<n> ensures true; { return top.key; }

int clamp(int v, int lo, int hi) requires lo <= hi ensures lo <= res <= hi & res = max(lo, min(v, hi));
{ return v < lo ? lo : v > hi ? hi : v; }
int clamp_wrong(int v, int lo, int hi) requires lo <= hi ensures lo <= res < hi;
{ return v < lo ? lo : v > hi ? hi : v; }

int above(int a, int b) requires a, b >= 0 ensures res >= a, b; { return a + b; }
int above_wrong(int a, int b) requires a >= 0 ensures res >= a, b; { return a + b; }

// The heap holds on both sides of a pure `|`.
item maybe_pop(item top, bool pop) requires top::chain<n> & n>0 ensures (exists m: res::chain<m> & m = n | m = n-1);
{ if (pop) return top.rest; else return top; }
item maybe_pop_wrong(item top, bool pop) requires top::chain<n> & n>0 ensures (exists m: res::chain<m> & m = n | m < 0);
{ if (pop) return top.rest; else return top; }

bool empty(item top) requires top::chain<n> ensures top = null & res or top::chain<n> & !res & ["size": n > 0];
{ return top == null; }
bool empty_wrong(item top) requires top::chain<n> ensures top = null & !res or top::chain<n> & res & n > 0;
{ return top == null; }

void drop(item top) requires top::item<_, _> ensures_exact htrue; { return; }
void drop_wrong(item top) requires top::item<_, _> ensures_exact emp; { return; }

int low(int v) requires v<-1 & Term[] ensures res<-2; { return v - 1; }
int low_wrong(int v) requires v<-1 & Term[] ensures res<-3; { return v - 1; }
