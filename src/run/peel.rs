//! Definitions that take a collection apart, rewritten to put it together.
//!
//! From `x |-> Node{key: s[0], next: ?q} ** keys(q, \drop(s, 1)) && s != []` the heap tells `s[0]` and
//! `\drop(s, 1)`, but nothing computes `s`. With the names `k` and `t` for those two, the case says the same
//! by `s == [k] ++ t`, which does. Likewise `s - {k}`, where `k \in s`, becomes a `t` with `s == {k} + t`.

use crate::ir::{Application, BinOp, Expr, Function, Kind, LogicalId, SymbolicHeap, Type};

/// Rewrites a case whose variables after the first `arity` have the types `locals`.
pub fn put_together(case: &mut SymbolicHeap, arity: usize, locals: &mut Vec<Type>) {
    let mut rests: Vec<Application> = Vec::new();
    for expr in case.exprs() {
        expr.visit(&mut |part| {
            if let Expr::Apply(term) = part
                && matches!(term.function, Function::Drop | Function::Without)
                && matches!(term.operands.first(), Some(Expr::Logical(_)))
                && !rests.contains(term)
            {
                rests.push((**term).clone());
            }
        });
    }
    for rest in rests {
        let Some(element) = removed_element(&rest, &case.pure) else { continue };
        let (of, whole) = (rest.of, rest.operands[0].clone());
        let mut name = |expr: Expr, ty: Type| {
            let local = Expr::Logical(LogicalId::new(arity + locals.len()));
            locals.push(ty);
            *case = case.map(&mut |within| replaced(within, &expr, &local));
            local
        };
        let rest = name(Expr::Apply(rest.into()), Type::Collection(of));
        let element = if of.kind == Kind::Seq { name(element, of.element.ty()) } else { element };
        if of.kind == Kind::Set {
            case.pure.push(of.apply(Function::Contains, [rest.clone(), element.clone()]).negated());
        }
        let together = of.join([of.apply(Function::Literal, [element]), rest]);
        case.pure.push(Expr::binary(BinOp::Eq, whole, together));
    }
}

/// The one element that `rest` takes from its collection, if `facts` say that it is there.
fn removed_element(rest: &Application, facts: &[Expr]) -> Option<Expr> {
    let of = rest.of;
    match &rest.operands[..] {
        [whole, Expr::Int(1)] if rest.function == Function::Drop => {
            let size = of.apply(Function::Size, [whole.clone()]);
            let not_empty = [
                Expr::binary(BinOp::Eq, whole.clone(), of.empty()).negated(),
                Expr::binary(BinOp::Eq, size.clone(), Expr::Int(0)).negated(),
                Expr::binary(BinOp::Lt, Expr::Int(0), size.clone()),
                Expr::binary(BinOp::Le, Expr::Int(1), size),
            ];
            let first = of.apply(Function::At, [whole.clone(), Expr::Int(0)]);
            not_empty.iter().any(|fact| facts.contains(fact)).then_some(first)
        }
        [whole, Expr::Apply(removed)] if removed.function == Function::Literal => {
            let [element] = &removed.operands[..] else { return None };
            let is_there = of.apply(Function::Contains, [whole.clone(), element.clone()]);
            facts.contains(&is_there).then(|| element.clone())
        }
        _ => None,
    }
}

pub fn replaced(within: &Expr, old: &Expr, new: &Expr) -> Expr {
    if within == old { new.clone() } else { within.map_operands(|operand| replaced(operand, old, new)) }
}
