//! Sequences, bags and sets are read with their types, and what is printed of them is read back.

use std::path::Path;

use index_vec::IndexVec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::{error, load, load_text, program};
use crate::front::{annotate, formula, unknown_predicate};
use crate::ir::{
    BinOp, Collection, Contract, Decl, Element, Expr, Function, Kind, Learned, Program, SymbolicHeap, Type,
    arranged, print, words,
};

const NAMES: &str = r"\seq<int> s, \bag<int> m, \set<int> u, \seq<Object> os, \seq<T> ts";

/// A method whose contract can use the parameters and [`NAMES`].
fn text(ensures: &str) -> String {
    format!(
        "class T {{ T next; /*@ pred p(T x, \\set<T> cells) = emp; requires exists {NAMES} :: emp;\n\
         ensures {ensures}; @*/ static void m(int a, T x, Object o, int[] row) {{}} }}"
    )
}

fn printed(ensures: &str) -> String {
    let program = program(&text(ensures));
    assert_eq!(program.warnings, [], "{ensures}");
    let contract = print::contract(&program, 0.into(), &program.procedures[0].contracts[0]);
    contract.split_once("; ensures ").unwrap().1.trim_end_matches(';').into()
}

#[test]
fn the_acceptance_programs_are_read_and_printed() {
    for name in ["Lists", "Sorting", "Trees", "Wrong"] {
        let path = format!("{}/tests/programs/contents/{name}.java", env!("CARGO_MANIFEST_DIR"));
        let before = load(Path::new(&path)).unwrap();
        assert_eq!(before.warnings, []);
        // Each entry has its own contract as a step of its proof.
        let mut learned = Vec::new();
        for (id, entry) in before.procedures.iter_enumerated().filter(|(_, proc)| proc.is_entry()) {
            let contracts = vec![(id, entry.contracts[0].clone())];
            learned.push((id, Learned { contracts, ..Learned::default() }));
        }
        let learned: Vec<_> = learned.iter().map(|(id, learned)| (*id, learned)).collect();
        let after = program(&annotate(&before, &learned)[0].1);
        assert_eq!(after.warnings, []);
        for (id, _) in learned {
            let [written, step] = &after.procedures[id].contracts[..] else { panic!("{name}") };
            assert_eq!(print::contract(&after, id, step), print::contract(&after, id, written));
        }
    }
}

#[test]
fn a_copy_defines_the_predicates_that_were_learned() {
    let before = program(&text("true"));
    let mut predicate = before.predicates[0].clone();
    predicate.body.cases[0].pure.push(Expr::Bool(false));
    let learned = Learned { predicates: vec![predicate], ..Learned::default() };
    let after = program(&annotate(&before, &[(0.into(), &learned)])[0].1);
    assert_eq!(print::predicate(&after, 1.into()), r"pred p2(T x, \set<T> cells) = false;");
}

#[test]
fn each_term_is_printed_as_it_is_written() {
    for ensures in [
        r"s ++ [a, 1] == \reverse(\take(s, a) ++ \drop(s, a + 1))",
        r"m + {a} - \bag(s) != {} && \set(m) == u - {1, 2} && \subset({a}, u)",
        r"s[a] + \size(m) * \count(a, u) <= \max(s) - \min(u)",
        r"\sorted(os) || \distinct(ts)",
        r"!(a \in s) && (a > 0) == (a \in m) && x \in ts && null \in ts && o \in os",
        r"(\forall k \in s; (\exists j \in u + {k}; j < k))",
        r"(\sum k \in (\filter k \in m; a < k); k * 2) == 0",
        r"(\map k \in s; x) == ts && (\map k \in ts; null) == ts && (\map k \in os; \rank(k)) == s",
        r"(a > 0 ? {} : {a}) == u && [null] ++ [] == ts && os == [null, o, \ranked(a)]",
        r"(\forall T k \in []; k == x) && x \in [] && \size([]) == 0",
        r"p(x, {}) ** p(x, {null} + {x}) ** p(x, \set([]))",
    ] {
        assert_eq!(printed(ensures), ensures);
    }
}

#[test]
fn a_literal_takes_its_kind_from_its_place() {
    for (ensures, holds) in [
        (r"{1} + {1} == \set([1])", true),
        (r"{1} + {1} == \bag([1])", false),
        (r"\set([1, 2]) - {1} == {2, 2}", true),
        (r"\subset({1, 1}, \set([1]))", true),
        (r"\subset({1, 1}, \bag([1]))", false),
        (r"\size((true ? {1, 1} : {}) + \set([]))  == 1", true),
        (r"(\forall i \in [1, 2]; (\exists j \in [2, 3]; j == i + 1))", true),
        (r"(\forall i \in [1, 2]; (\exists j \in [2, 3]; i == j + 1))", false),
    ] {
        let program = program(&text(ensures));
        let fact = &program.procedures[0].contracts[0].ensures.cases[0].pure[0];
        assert_eq!(fact.evaluate(&|_| None), Some(holds.into()), "{ensures}");
    }
}

#[test]
fn a_type_error_says_what_to_write() {
    let mut listing = String::new();
    for ensures in [
        r"s + s == s",
        r"s - [a] == s",
        r"m ++ m == m",
        r"s ++ a == s",
        r"a + u == u",
        r"m == u",
        r"s == {}",
        r"s == null",
        r"s == os",
        r"s == [null]",
        r"s == [a, x]",
        r"[true] != []",
        r"s < s",
        r"s * 2 > 0",
        r"{a} == {1}",
        r"a \in {1, 2}",
        r"?v == {} && v == v",
        r"\subset({a}, {1})",
        r"\subset(s, s)",
        r"u \in u",
        r"o \in s",
        r"\count(s, a) > 0",
        r"\sorted(u)",
        r"\sorted(ts)",
        r"\min(ts) == x",
        r"\size(x) > 0",
        r"\bag(u) == m",
        r"\take(s) == s",
        r"\take(s, x)[0] > 0",
        r"m[0] > 0",
        r"size(s) > 0",
        r"s.length > 0",
        r"\size(s) = 1",
        r"(\forall a \in s; a > 0)",
        r"(\forall k \in s; (\exists k \in s; k > 0))",
        r"(\forall k \in s; k > 0) && k > 0",
        r"(\forall k \in s; k)",
        r"(\forall k \in s; ?v == k)",
        r"(\forall k \in ts; k |-> T{})",
        r"(\forall k \in ts; p(k, {}))",
        r"(\forall T k \in s; true)",
        r"(\map k \in s; k > 0) == s",
        r"\forall k \in s; k > 0",
        r"exists \seq v :: true",
        r"exists \set<boolean> v :: true",
        r"exists \seq<\seq<int>> v :: true",
        r"exists \seq<integer> v :: v == s",
    ] {
        let error = error(&text(ensures));
        let message = error.lines().next().unwrap().trim_start_matches("nowhere/T.java:");
        listing += &format!("{ensures}\n    {message}\n");
    }
    insta::assert_snapshot!(listing);
}

#[test]
fn what_jml_writes_alike_stays_unread() {
    for ensures in [
        r"row[0] > 0",
        r"unknown[0] > 0",
        r"(\forall int i; 0 <= i; s[i] > 0)",
        r"(\max int i; 0 <= i && i < a; i) > 0",
        r"\max(a, 1) > 0",
        r"\count > 0",
        r"\seq_length(s) > 0",
        r"(\product k \in s; k) > 0",
        r"++a > 0",
    ] {
        assert_eq!(program(&text(ensures)).procedures[0].unread.len(), 1, "{ensures}");
    }
    assert_eq!(program("class T {\n// requires [0, n];\nvoid m(int n) {} }").warnings, []);
}

#[test]
fn the_meaning_of_a_feature_and_a_ghost_can_hold_a_collection() {
    let program = program(
        r"class T { /*@ requires exists \seq<int> s :: emp; @*/ static void m() { /*@ assert \sorted(s); @*/ } }",
    );
    let method = &program.procedures[0];
    let ghost = &method.vars[method.contracts[0].ghosts[0].1];
    assert_eq!(print::type_name(&program, ghost.ty), r"\seq<int>");
    let meaning = r"\size(s) > 0 && (\forall k \in s; k >= \min(s))";
    assert_eq!(unknown_predicate(&program, meaning), None);
    assert!(formula(&program, vec![ghost.clone()].into(), meaning).is_ok());
}

/// Makes well-typed expressions from a list of random numbers.
struct Generator<'c> {
    choices: std::slice::Iter<'c, usize>,
    decls: &'c [Decl],
    bound: Vec<Type>,
}

const KINDS: [Kind; 3] = [Kind::Seq, Kind::Bag, Kind::Set];

impl Generator<'_> {
    fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.choices.next().unwrap_or(&0) % options.len()].clone()
    }

    fn element(&mut self) -> Element {
        self.pick(&[Element::Int, Element::Opaque, Element::Ref(0.into())])
    }

    fn leaf(&mut self, ty: Type) -> Expr {
        let mut options = match ty {
            Type::Int => vec![Expr::Int(1), Expr::Int(-2), Expr::Var(0.into())],
            Type::Ref(_) => vec![Expr::Null, Expr::Var(1.into())],
            Type::Opaque => vec![Expr::Null, Expr::Int(1), Expr::Var(2.into())],
            Type::Bool => vec![Expr::Bool(true), Expr::Bool(false)],
            Type::Collection(of) => vec![of.empty()],
        };
        options.extend(self.decls.iter().position(|decl| decl.ty == ty).map(|id| Expr::Logical(id.into())));
        let bound = self.bound.iter().rev().zip(0..).filter(|(bound, _)| **bound == ty);
        options.extend(bound.map(|(_, depth)| Expr::Bound(depth)));
        self.pick(&options)
    }

    fn expr(&mut self, ty: Type, depth: usize) -> Expr {
        use Function::*;
        if depth == 0 {
            return self.leaf(ty);
        }
        let element = self.element();
        let kind = self.pick(&KINDS);
        let any = Collection { kind, element };
        let seq = |element| Collection { kind: Kind::Seq, element };
        let unordered = Collection { kind: self.pick(&KINDS[1..]), element };
        let mut options = Vec::new();
        if let Some(element) = ty.element() {
            options.push((At, seq(element)));
            if !ty.is_ref() {
                options.extend([Least, Greatest].map(|function| (function, Collection { kind, element })));
            }
        }
        match ty {
            Type::Int => options.extend([(Size, any), (Count, any), (Sum, any)]),
            Type::Bool => {
                options.extend([(Contains, any), (ForAll, any), (Exists, any), (Subset, unordered)]);
                options.extend([(Distinct, seq(element)), (Sorted, seq(Element::Opaque))]);
            }
            Type::Collection(of) => {
                options.extend([(Literal, of), (Literal, of), (Literal, of), (Join, of), (Filter, of)]);
                options.push((Map(of.element), Collection { element, ..of }));
                options.extend(match of.kind {
                    Kind::Seq => [(Take, of), (Drop, of), (Reverse, of)],
                    Kind::Bag => [(Without, of), (Join, of), (ToBag, seq(of.element))],
                    Kind::Set => [
                        (Without, of),
                        (ToSet, seq(of.element)),
                        (ToSet, Collection { kind: Kind::Bag, ..of }),
                    ],
                });
            }
            Type::Ref(_) | Type::Opaque => {}
        }
        let depth = depth - 1;
        match self.pick(&[0, 1, 2, 3, 4, 5, 6, 7]) {
            0 => self.leaf(ty),
            1 if !ty.is_ref() => {
                let [c, a, b] = [Type::Bool, ty, ty].map(|ty| Box::new(self.expr(ty, depth)));
                Expr::Ite(c, a, b)
            }
            2 | 3 if ty == Type::Bool => {
                let compared = self.pick(&[Type::Collection(any), element.ty(), Type::Int, Type::Bool]);
                Expr::equal(compared, self.expr(compared, depth), self.expr(compared, depth))
            }
            4 if ty == Type::Bool => {
                Expr::binary(BinOp::Or, self.expr(ty, depth).negated(), self.expr(ty, depth))
            }
            _ => {
                let (function, of) = self.pick(&options);
                self.application(function, of, depth)
            }
        }
    }

    fn application(&mut self, function: Function, of: Collection, depth: usize) -> Expr {
        use Function::*;
        let element = of.element.ty();
        let first = self.expr(if function == Literal { element } else { Type::Collection(of) }, depth);
        let second = match function {
            Literal | Count | Contains => element,
            Join | Without | Subset => Type::Collection(of),
            At | Take | Drop | Sum => Type::Int,
            ForAll | Exists | Filter => Type::Bool,
            Map(to) => to.ty(),
            _ => return of.apply(function, [first]),
        };
        let outer = self.bound.len();
        if function.binds() {
            self.bound.push(element);
        }
        let second = self.expr(second, depth);
        self.bound.truncate(outer);
        of.apply(function, [first, second])
    }
}

/// Whether the postcondition holds. Each collection has these elements, and each parameter one of them.
fn holds(contract: &Contract, values: [i64; 3]) -> Option<bool> {
    let value = |variable: &Expr| match variable {
        Expr::Var(var) => values.get(var.index()).copied(),
        Expr::Logical(id) => {
            words::word(&arranged(contract.logicals[*id].ty.collection()?.kind, values.into()))
        }
        _ => None,
    };
    let cases = contract.ensures.cases.iter().map(|case| Expr::all(case.pure.clone()));
    Some(Expr::any(cases).evaluate(&value)? != 0)
}

/// Reads a printed contract in the place of that of [`text`].
fn read_back(contract: &str) -> Program {
    let text = format!("class T {{ /*@ {contract} @*/ static void m(int a, T x, Object o) {{}} }}");
    load_text(Path::new("nowhere/T.java"), &text).unwrap_or_else(|error| panic!("{error}\n{contract}"))
}

proptest! {
    #![proptest_config(Config { cases: 2000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn a_printed_term_keeps_its_meaning(choices in prop::collection::vec(0..840usize, 200), depth in 1..5usize) {
        let before = program(&text("true"));
        let written = &before.procedures[0].contracts[0];
        let decls: &IndexVec<_, Decl> = &written.logicals;
        let fact = Generator { choices: choices.iter(), decls: &decls.raw, bound: Vec::new() }.expr(Type::Bool, depth);
        let ensures = SymbolicHeap { atoms: Vec::new(), pure: vec![fact] }.into();
        let contract = Contract { ensures, ..written.clone() };
        let printed = print::contract(&before, 0.into(), &contract);
        let after = read_back(&printed);
        prop_assert_eq!(&after.warnings, &[]);
        for values in [[1, 1, 0], [0, 2, 1], [2, 0, 2]] {
            prop_assert_eq!(holds(&contract, values), holds(&after.procedures[0].contracts[0], values), "{}", printed);
        }
    }
}
