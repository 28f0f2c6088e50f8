//! What the printer writes is read back with the same meaning.

use index_vec::IndexVec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::program;
use crate::ir::{Atom, BinOp, Contract, Decl, Expr, Formula, LogicalId, Program, SymbolicHeap, Type, print};

/// A method with two integers, a boolean and an opaque value, and with the given contract.
fn with_contract(contract: &str) -> Program {
    program(&format!(
        "class T {{ /*@ pred p(int a, int b) = emp; {contract} @*/ static void m(int a, int min, boolean c, Object k) {{}} }}"
    ))
}

fn comparison(integer: impl Strategy<Value = Expr> + Clone) -> impl Strategy<Value = Expr> {
    (prop::sample::select(&[BinOp::Eq, BinOp::Lt, BinOp::Le][..]), integer.clone(), integer)
        .prop_map(|(op, a, b)| Expr::binary(op, a, b))
}

fn integer() -> BoxedStrategy<Expr> {
    use BinOp::{Add, Div, FloorDiv, FloorRem, Max, Min, Mul, Rem, Sub};
    let leaf = prop_oneof![
        (-3..4i64).prop_map(Expr::Int),
        prop::sample::select(&[0usize, 1, 3][..]).prop_map(|var| Expr::Var(var.into())),
        (0..3usize).prop_map(|logical| Expr::Logical(logical.into())),
    ];
    let grow = |inner: BoxedStrategy<Expr>| {
        let op = prop::sample::select(&[Add, Add, Sub, Sub, Mul, Div, Rem, FloorDiv, FloorRem, Min, Max][..]);
        prop_oneof![
            4 => (op, inner.clone(), inner.clone()).prop_map(|(op, a, b)| Expr::binary(op, a, b)),
            1 => inner.clone().prop_map(|a| Expr::Neg(Box::new(a))),
            1 => (comparison(inner.clone()), inner.clone(), inner).prop_map(|(c, a, b)| Expr::Ite(c.into(), a.into(), b.into())),
        ]
    };
    leaf.prop_recursive(3, 8, 2, grow).boxed()
}

fn fact() -> impl Strategy<Value = Expr> {
    let leaf =
        prop_oneof![comparison(integer()), Just(Expr::Var(2.into())), any::<bool>().prop_map(Expr::Bool)];
    leaf.prop_recursive(3, 8, 2, |inner| {
        let op = prop::sample::select(&[BinOp::And, BinOp::Or, BinOp::Eq][..]);
        prop_oneof![
            2 => (op, inner.clone(), inner.clone()).prop_map(|(op, a, b)| Expr::binary(op, a, b)),
            2 => inner.clone().prop_map(|a| Expr::Not(Box::new(a))),
            1 => (inner.clone(), inner.clone(), inner).prop_map(|(c, a, b)| Expr::Ite(c.into(), a.into(), b.into())),
        ]
    })
}

fn formula() -> impl Strategy<Value = Formula> {
    let atom = (integer(), integer()).prop_map(|(a, b)| Atom::Instance { pred: 0.into(), args: vec![a, b] });
    let case = (prop::collection::vec(atom, 1..3), prop::collection::vec(fact(), 0..3));
    prop::collection::vec(case.prop_map(|(atoms, pure)| SymbolicHeap { atoms, pure }), 1..3)
        .prop_map(|cases| Formula { cases })
}

/// The values of each case's arguments and of its pure part; `None` for `_`. Logical variables go by name.
fn meaning(contract: &Contract, values: [i64; 7]) -> Vec<Option<i64>> {
    let value = |e: &Expr| match e {
        Expr::Var(var) => Some(if *var == 2 { values[2] & 1 } else { values[var.index()] }),
        Expr::Logical(id) => "xyz".find(&contract.logicals[*id].name).map(|index| values[4 + index]),
        _ => None,
    };
    let case = |case: &SymbolicHeap| {
        let args = case.atoms.iter().flat_map(Atom::exprs).cloned();
        args.chain([Expr::all(case.pure.clone())]).map(|e| e.evaluate(&value)).collect::<Vec<_>>()
    };
    contract.requires.cases.iter().chain(&contract.ensures.cases).flat_map(case).collect()
}

proptest! {
    #![proptest_config(Config { cases: 300, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn a_printed_contract_keeps_its_meaning(requires in formula(), ensures in formula(), values in prop::array::uniform7(-4..5i64)) {
        let before = with_contract("requires true;");
        let decls = [("x", Type::Int), ("y", Type::Int), ("z", Type::Opaque)];
        let logicals: IndexVec<LogicalId, Decl> = decls.into_iter().map(|(name, ty)| Decl::new(name, ty)).collect();
        let contract = Contract { logicals, requires, ensures, ..before.procedures[0].contracts[0].clone() };
        let text = print::contract(&before, 0.into(), &contract);
        let after = with_contract(&text);
        let (written, read) = (meaning(&contract, values), meaning(&after.procedures[0].contracts[0], values));
        prop_assert_eq!(written.len(), read.len());
        prop_assert!(written.iter().zip(&read).all(|(a, b)| a == b || b.is_none()), "{text}");
    }
}

#[test]
fn terms_are_printed_as_people_write_them() {
    for (written, printed) in [
        ("a + -1 == a - -2 * min", "a - 1 == a + 2 * min"),
        ("0 < a && !(a == 1)", "a > 0 && a != 1"),
        ("c && (!(a > 0) || min == a)", "c && (a > 0 ==> min == a)"),
        ("p(?x, ?y) ** p(x, 1)", "p(?x, _) ** p(x, 1)"),
        ("exists int n :: p(n + 1, n)", "exists int n :: p(n + 1, n)"),
        ("a - (min - 1) > -9223372036854775808", "a - (min - 1) > -9223372036854775808"),
    ] {
        let program = with_contract(&format!("requires {written};"));
        let text = print::contract(&program, 0.into(), &program.procedures[0].contracts[0]);
        assert_eq!(text, format!("requires {printed}; ensures true;"));
    }
}
