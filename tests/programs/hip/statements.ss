// The meaning of the code. Each procedure is right, unless its name ends in _wrong.
data pair { int first; int second; }
global int ticks, step;

void bump(ref int v) requires true ensures v' = v + 1; { v++; }
void bump_wrong(int@R v) requires true ensures v' = v; { v++; }

int variable(int v) requires true ensures res = v + 1; { bump(v); return v; }
int variable_wrong(int v) requires true ensures res = v; { bump(v); return v; }

// A field that is passed by reference is not written back, unless it is bound.
void field(pair p) requires p::pair<a, b> ensures p::pair<a, b>; { bump(p.first); }
void field_wrong(pair p) requires p::pair<a, b> ensures p::pair<a + 1, b>; { bump(p.first); }

void bound(pair p) requires p::pair<a, b> ensures p::pair<a + 1, b>; { bind p to (x, _) in { bump(x); return; } }
void bound_wrong(pair p) requires p::pair<a, b> ensures p::pair<a, b>; { bind p to (x, y) in { y = x; } }

void tick() requires true ensures ticks' = ticks + step; { ticks = ticks + step; }
void twice(int ticks) requires true ensures step' = step; { tick(); tick(); }
void again() requires step = 1 ensures ticks' = ticks + 2; { tick(); tick(); }
void again_wrong() requires step = 1 ensures ticks' = ticks; { tick(); }

bool both(pair p) requires p::pair<_, _> ensures true; { return p != null && p.first > 0; }
bool both_wrong(pair p) requires p = null ensures true; { return p != null && p.first > 0; }

int halve(int v) requires v = -7 ensures res = -4; { return v / 2; }
int halve_wrong(int v) requires v = -7 ensures res = -3; { return v / 2; }

int rest(int v) requires v = 7 ensures res = -29; { return v / -2 * 10 + v % -2; }
int rest_wrong(int v) requires v >= 0 ensures true; { return 7 % v; }

int unset() requires true ensures res >= 0; { int v; return v < 0 ? -v : v; }
int unset_wrong() requires true ensures res = 1; { int v; return v; }

int hides(int v) requires true ensures res = v; { { int v = 1; v++; } return v; }
int hides_wrong(int v) requires true ensures res = 2; { { int v = 1; v++; } return v; }
