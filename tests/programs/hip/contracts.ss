// Several contracts, cases, labels and assertions. Each procedure is right, unless its name ends in _wrong.
data box { int held; }

int size(int v) requires v >= 0 ensures res = v; requires v < 0 ensures res = -v;
{ if (v < 0) return -v; return v; }
int size_wrong(int v) requires v >= 0 ensures res = v; requires v < 0 ensures res = v;
{ if (v < 0) return -v; return v; }

int content(box b) case { b = null -> ensures res = 0; b != null -> requires b::box<v> ensures res = v; }
{ if (b == null) return 0; else return b.held; }
int content_wrong(box b) case { b = null -> ensures res = 0; b != null -> ensures true; }
{ if (b == null) return 0; else return b.held; }

int sign(int v) requires true ensures case { v > 0 -> [] res = 1; v <= 0 -> [] res = 0; };
{ return v > 0 ? 1 : 0; }
int sign_wrong(int v) requires true ensures case { v > 0 -> [] res = 1; v <= 0 -> [] res = 0; };
{ return v >= 0 ? 1 : 0; }

void labelled(int v) case { v > 0 -> ensures "up": true; v <= 0 -> ensures "down": true; }
{ assert "up": v > 0; assert "down": v < 1; }
void labelled_wrong(int v) case { v > 0 -> ensures "up": true; v <= 0 -> ensures "down": true; }
{ assert "down": v > 0; }

void primes(int v) requires true ensures true; { v++; dprint; assert v' = v + 1; }
void primes_wrong(int v) requires true ensures true; { v++; assert v' = v; }

void remembers(box b) requires b::box<v> ensures true; { b.held += 2; assert b'::box<v + 2>; }
void remembers_wrong(box b) requires b::box<v> ensures true; { b.held += 2; assert b'::box<v>; }

int assumes(int v) requires true ensures res > 3; { assume v' > 3; return v; }
int assumes_wrong(int v) requires true ensures res > 3; { assume v' > 2; return v; }

int given(int v) requires v > 0 ensures res = v + 1;
int trusts(int v) requires v > 0 ensures res > 1; { return given(v); }
int trusts_wrong(int v) requires v >= 0 ensures true; { return given(v); }
