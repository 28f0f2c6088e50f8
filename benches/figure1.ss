// examples/Figure1.java in HIP's language, with a contract written for every procedure.

data node { int val; node next; }

sll<n> == self = null & n = 0
       or self::node<_, q> * q::sll<n - 1>
       inv n >= 0;

node createSLL(int n)
  requires true
  ensures res::sll<k> & (n <= 0 & k = 0 | n > 0 & k = n);
{
  if (n <= 0) return null;
  else {
    node x = new node(n, null);
    x.next = createSLL(n - 1);
    return x;
  }
}

int getSum(node x, node y)
  requires x::sll<a> * y::sll<b> & a <= b
  ensures x::sll<a> * y::sll<b>;
{
  int sum = 0;
  if (x != null) {
    sum = sum + x.val + y.val;
    sum = sum + getSum(x.next, y.next);
  }
  return sum;
}

void entry(int m, int n, ref node x, ref node y)
  requires m <= n
  ensures x'::sll<_> * y'::sll<_>;
{
  x = createSLL(m);
  y = createSLL(n);
  getSum(x, y);
}
