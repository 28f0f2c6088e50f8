// What a HIP program claims beside its contracts counts only once it is proved.
data node { int val; node next; }

ll<n> == self = null & n = 0 or self::node<_, q> * q::ll<n - 1> inv n >= 0;
overrated<n> == self = null & n = 0 or self::node<_, q> * q::overrated<n - 1> inv n >= 1;

lemma_unsafe self::ll<n> -> self::ll<n + 1>;

// The invariant of a predicate.
void size(node x) requires x::ll<n> ensures n >= 0; { }
void bad_size(node x) requires x::overrated<n> ensures n >= 1; { }

// A lemma that HIP would not check.
node grow(node x) requires x::ll<n> ensures res::ll<n + 1>; { return new node(0, x); }
node bad_grow(node x) requires x::ll<n> ensures res::ll<n + 1>; { return x; }

// The contract of a loop.
int count(int n) requires n >= 0 ensures res = n; {
  int i = 0;
  while (i < n) requires i <= n ensures i' = n; { i = i + 1; }
  return i;
}
int bad_count(int n) requires n >= 0 ensures res = n; {
  int i = 0;
  while (i < n) requires true ensures i' = n; { i = i + 2; }
  return i;
}

// A global that a callee assigns, though its contract does not say so.
global int total;
void idle() requires true ensures true; { }
void reset() requires true ensures true; { total = 0; }
void keeps() requires true ensures total' = total; { idle(); }
void bad_keeps() requires true ensures total' = total; { reset(); }

// A name in brackets stands for every value, even if the precondition says nothing of it.
int every() requires [k] true ensures res + k > k; { return 3; }
int bad_every() requires [k] true ensures res = k; { return 3; }

// Leaving a `bind` does not undo a direct write, unless the copy was changed.
data slot { int held; bool set; }
void direct(slot x) requires x::slot<1, _> ensures x::slot<5, _>; { bind x to (a, _) in { x.held = 5; if (false) a = 0; } }
void bad_direct(slot x) requires x::slot<1, _> ensures x::slot<1, _>; { bind x to (a, _) in { x.held = 5; { int a = 0; } } }
void copied(slot x) requires x::slot<1, _> ensures x::slot<2, _>; { bind x to (a, _) in { x.held = 5; a = 2; } }

// The quantifier of an argument does not belong to the whole formula.
void bad_argument(slot x) requires x::slot<_, _> ensures x::slot<_, (exists k: 0 < k)>; { x.set = false; }

// Two terms that overflow the prover's numbers are not the same term.
int bad_huge(int a, int b, int z) requires true ensures res = 0;
{ return a * 4294967296 * 4294967296 * z - b * 4294967296 * 4294967296 * z; }

// Under a learned contract, a labelled assertion is due wherever the precondition with that label holds.
//@ within sunk: requires true; ensures \result == 0;
int sink(int x) case { x > 0 -> ensures "up": true; x <= 0 -> ensures "down": true; }
{ assert "up": x > 0; if (x > 0) return sink(x - 1); else return 0; }
int sunk(int x) requires true ensures res = 0; { return sink(x); }
//@ within bad_sunk: requires true; ensures \result == 0;
int bad_sink(int x) case { x > 0 -> ensures "up": true; x <= 0 -> ensures "down": true; }
{ assert "down": x > 0; if (x > 0) return bad_sink(x - 1); else return 0; }
int bad_sunk(int x) requires true ensures res = 0; { return bad_sink(x); }

// The written contract of a loop has to be true, even where the proof goes through a learned one.
int climb(int n) requires n >= 0 ensures res = n;
{
  int i = 0;
  //@ within climb: requires i <= n; ensures i' == n;
  while (i < n) requires i <= n ensures i' >= n; { i = i + 1; }
  return i;
}
int bad_climb(int n) requires n >= 0 ensures res = n;
{
  int i = 0;
  //@ within bad_climb: requires i <= n; ensures i' == n;
  while (i < n) requires i <= n ensures i' > n; { i = i + 1; }
  return i;
}
