// Loops with and without a specification. Each procedure is right, unless its name ends in _wrong.
data item { int key; item rest; }

chain<size> == self = null & size = 0 or self::item<_, more> * more::chain<size - 1> inv size >= 0;

int count(int n) requires n >= 0 ensures res = n;
{
  int i = 0;
  while (i < n) requires i <= n ensures i' = n; { i++; assert i' = i + 1; }
  return i;
}

// The loop's specification would give the postcondition, but the loop does not meet it.
int count_wrong(int n) requires n >= 0 ensures res = n;
{
  int i = 0;
  while (i < n) requires true ensures i' = n; { i += 2; }
  return i;
}

int measure(item top) requires top::chain<n> ensures res = n;
{
  int seen = 0;
  //@ within measure:
  //@   requires chain(top, ?size);
  //@   ensures chain(top, size) && seen' == seen + size;
  while (true) {
    if (top == null) break;
    top = top.rest;
    seen++;
  }
  return seen;
}

int measure_wrong(item top) requires top::chain<n> ensures res = n;
{
  int seen = 0;
  while (top != null) {
    if (top.rest == null) return seen;
    top = top.rest;
    seen++;
  }
  return seen;
}
