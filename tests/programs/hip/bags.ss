// Bags, which are sets. A procedure whose name ends in `_wrong` has a bug.
data node { int val; node next; }

keys<S> == self = null & S = {}
    or self::node<v, q> * q::keys<T> & S = union({v}, T);

node push(node x, int a)
    requires x::keys<S> ensures res::keys<T> & T = union(S, {a}) & S subset T;
{ return new node(a, x); }

node push_wrong(node x, int a)
    requires x::keys<S> ensures res::keys<T> & T = union(S, {a});
{ return new node(a + 1, x); }

// An element that is there twice counts once.
node again(node x, int a)
    requires x::keys<S> & a in S ensures res::keys<T> & T = S;
{ return new node(a, x); }

bool has(node x, int a)
    requires x::keys<S> ensures x::keys<S> & (res & a in S | !res & a notin S);
{
    if (x == null) return false;
    if (x.val == a) return true;
    return has(x.next, a);
}

bool has_wrong(node x, int a)
    requires x::keys<S> ensures x::keys<S> & (res & a in S | !res & a notin S);
{
    if (x == null) return false;
    return x.val == a;
}

int first(node x)
    requires x::keys<S> & x != null & forall (a: a notin S | a > 0) ensures res > 0;
{ return x.val; }

int first_wrong(node x)
    requires x::keys<S> & x != null & forall (a: a notin S | a >= 0) ensures res > 0;
{ return x.val; }
