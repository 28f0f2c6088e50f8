//! Recognises the recursive predicates that reachability can express, by their structure alone.

use std::collections::BTreeSet;

use crate::backend::formulas::{conjuncts, is_wildcard};
use crate::ir::{Atom, BinOp, ClassId, Expr, FieldId, LogicalId, PredId, Predicate, SymbolicHeap};

/// An empty structure, or a cell whose links lead to more of the same.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Shape {
    pub class: ClassId,
    /// The index of the parameter at which it starts.
    pub root: usize,
    /// One for a list and two for a binary tree.
    pub links: Vec<FieldId>,
    /// The parameter before which a list ends, unless it ends in null.
    pub end: Option<usize>,
    /// A field that leads back along the links, and the parameter that it holds at the root.
    pub back: Option<(FieldId, usize)>,
    pub order: Option<Order>,
}

/// The keys of a list are in order, and a parameter comes before the first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Order {
    pub key: FieldId,
    pub bound: usize,
    strict: bool,
    rising: bool,
}

impl Order {
    /// The relation in which a key or the bound stands to a later key.
    pub fn holds(self, earlier: Expr, later: Expr) -> Expr {
        let (low, high) = if self.rising { (earlier, later) } else { (later, earlier) };
        Expr::binary(if self.strict { BinOp::Lt } else { BinOp::Le }, low, high)
    }
}

fn parameter(index: usize) -> Expr {
    Expr::Logical(LogicalId::new(index))
}

/// What `fact` says `root` is the same as.
fn same_as<'a>(fact: &'a Expr, root: &Expr) -> Option<&'a Expr> {
    match fact {
        Expr::Binary(BinOp::Same, a, b) if **a == *root => Some(b),
        Expr::Binary(BinOp::Same, a, b) if **b == *root => Some(a),
        _ => None,
    }
}

/// The case of a definition that owns a cell. Its fields and facts are taken away as they are explained.
struct Step<'a> {
    fields: Vec<(FieldId, Expr)>,
    facts: Vec<Expr>,
    /// The arguments of each inner instance.
    inner: Vec<&'a [Expr]>,
}

impl Step<'_> {
    fn take_field(&mut self, value: &Expr) -> Option<FieldId> {
        self.fields.iter().position(|field| field.1 == *value).map(|at| self.fields.remove(at).0)
    }

    /// Takes away all facts of a kind, and returns whether there was one.
    fn take_facts(&mut self, is_wanted: impl Fn(&Expr) -> bool) -> bool {
        self.facts.extract_if(.., |fact| is_wanted(fact)).count() > 0
    }

    fn take_differs(&mut self, root: &Expr, other: &Expr) -> bool {
        self.take_facts(|fact| matches!(fact, Expr::Not(inner) if same_as(inner, root) == Some(other)))
    }
}

impl Shape {
    /// The shape that has exactly the instances of a predicate, if there is one.
    pub fn of(pred: PredId, predicate: &Predicate) -> Option<Shape> {
        let [first, second] = &predicate.body.cases[..] else { return None };
        let (base, case) = if first.atoms.is_empty() { (first, second) } else { (second, first) };
        let (cells, instances): (Vec<_>, Vec<_>) =
            case.atoms.iter().partition(|atom| matches!(atom, Atom::Cell { .. }));
        let [Atom::Cell { root, class, fields }] = cells[..] else { return None };
        let inner = instances.into_iter().map(|atom| match atom {
            Atom::Instance { pred: used, args } if *used == pred => Some(&args[..]),
            _ => None,
        });
        let facts = case.pure.iter().flat_map(conjuncts).collect();
        let mut step = Step { fields: fields.clone(), facts, inner: inner.collect::<Option<_>>()? };
        let params: Vec<Expr> = (0..predicate.arity).map(parameter).collect();
        let at = params.iter().position(|param| param == root)?;
        let mut shape =
            Shape { class: *class, root: at, links: Vec::new(), end: None, back: None, order: None };
        shape.find_end(base, &mut step, &params)?;
        let is_local = |value: &Expr| matches!(value, Expr::Logical(_)) && !params.contains(value);
        let mut locals = BTreeSet::new();
        for args in step.inner.clone() {
            shape.links.push(
                step.take_field(&args[at]).filter(|_| is_local(&args[at]) && locals.insert(&args[at]))?,
            );
        }
        for index in
            (0..predicate.arity).filter(|&index| index != at && Some(index) != shape.end).collect::<Vec<_>>()
        {
            shape.explain(index, &mut step, is_local)?;
        }
        let fixed = params.iter().cloned().collect();
        let is_whole =
            step.facts.is_empty() && step.fields.iter().all(|field| is_wildcard(&field.1, case, &fixed));
        let is_list = shape.links.len() == 1;
        let is_tree = shape.links.len() == 2 && shape.end.is_none() && shape.order.is_none();
        (is_whole && (is_list || is_tree)).then_some(shape)
    }

    /// The empty case says only that the root is null or the end. A segment must not pass its end.
    fn find_end(&mut self, base: &SymbolicHeap, step: &mut Step, params: &[Expr]) -> Option<()> {
        let (facts, root): (Vec<_>, _) = (base.pure.iter().flat_map(conjuncts).collect(), &params[self.root]);
        let ([], [fact]) = (&base.atoms[..], &facts[..]) else { return None };
        let end = same_as(fact, root).filter(|end| *end != root)?;
        step.take_differs(root, &Expr::Null);
        if *end != Expr::Null {
            let at = params.iter().position(|param| param == end)?;
            let stops = step.take_differs(root, end) && step.inner.iter().all(|args| args[at] == *end);
            self.end = Some(stops.then_some(at)?);
        }
        Some(())
    }

    /// Finds what the parameter at `index` is for: the link back, or the bound on keys.
    fn explain(&mut self, index: usize, step: &mut Step, is_local: impl Fn(&Expr) -> bool) -> Option<()> {
        let passed = &step.inner.first()?[index];
        if step.inner.iter().any(|args| args[index] != *passed) {
            return None;
        }
        if *passed == parameter(self.root) {
            return self.back.replace((step.take_field(&parameter(index))?, index)).is_none().then_some(());
        }
        let key = step.take_field(passed).filter(|_| is_local(passed))?;
        let kinds = [(false, true), (true, true), (false, false), (true, false)];
        let orders = kinds.map(|(strict, rising)| Order { key, bound: index, strict, rising });
        let order = orders
            .into_iter()
            .find(|order| step.take_facts(|fact| *fact == order.holds(parameter(index), passed.clone())))?;
        self.order.replace(order).is_none().then_some(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shape(params: &str, body: &str) -> Option<Shape> {
        let text = format!("class N {{ int k, j; N a, b, up;\n//@ pred p({params}) = {body};\n}}");
        let program = crate::front::load_text("N.java".as_ref(), &text).unwrap();
        Shape::of(PredId::new(0), &program.predicates[0])
    }

    #[test]
    fn the_order_of_parameters_cases_and_operands_does_not_matter() {
        let found =
            shape("int hi, N e, N x", "x |-> N{k: ?v, b: ?q} ** p(v, e, q) && hi > v && e != x || e == x")
                .unwrap();
        let order = Order { key: FieldId::new(0), bound: 0, strict: true, rising: false };
        assert_eq!(
            (found.root, found.end, found.order, &found.links[..]),
            (2, Some(1), Some(order), &[FieldId::new(3)][..])
        );
        let tree =
            shape("N u, N x", "x == null || x |-> N{up: u, a: ?l, b: ?r} ** p(x, l) ** p(x, r)").unwrap();
        assert_eq!((tree.links.len(), tree.back), (2, Some((FieldId::new(4), 0))));
    }

    #[test]
    fn a_definition_that_says_more_or_less_has_no_shape() {
        for (params, body) in [
            ("N x, N e", "x == e || x |-> N{a: ?q} ** p(q, e)"),
            ("N x, N e", "x == e || x |-> N{a: ?q} ** p(q, null) && x != e"),
            ("N x, int n", "x == null && n == 0 || x |-> N{a: ?q} ** p(q, n - 1)"),
            ("N x", "x == null || x |-> N{a: ?q, k: 0} ** p(q)"),
            ("N x", "x == null || x |-> N{a: ?q, b: q} ** p(q)"),
            ("N x", "x == null || x |-> N{a: ?q, b: q} ** p(q) ** p(q)"),
            ("N x", "x == null || x |-> N{a: ?q, k: ?v, j: v} ** p(q)"),
            ("N x", "x == null || x |-> N{a: ?q, k: ?v} ** p(q) && v > 0"),
            ("N x", "x == null || x |-> N{a: x} ** p(x)"),
            ("N x, int lo", "x == null || x |-> N{a: ?q, k: ?v} ** p(q, lo) && lo <= v"),
            ("N x, int lo", "x == null && lo > 0 || x |-> N{a: ?q, k: ?v} ** p(q, v) && lo <= v"),
            ("N x, N u", "x == null || x |-> N{up: u, a: ?l, b: ?r} ** p(l, x) ** p(r, u)"),
        ] {
            assert_eq!(shape(params, body), None, "{body}");
        }
    }
}
