//! The terms over contents that code suggests: what it tests of the data in a node, adds up, and writes back.

use std::collections::BTreeMap;

use super::template::Template;
use crate::ir::{
    BinOp, Collection, Element, Expr, Function, Kind, Procedure, Program, StmtKind, Type, VarId, walk,
};

/// The most bodies that are taken from one procedure.
const BODIES: usize = 6;

const KEYS: Collection = Collection { kind: Kind::Seq, element: Element::Int };

/// What the code does with a term over one element.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Tested,
    Added,
    Stored,
}

impl Template {
    /// For a test such as `at.key < limit`: the elements that pass it, those that fail, their number and their sum,
    /// and whether all or some do. For `total += 2 * at.key`, that sum, and for `at.key = at.key + 1`, that map.
    pub fn suggested_by(program: &Program, procedure: &Procedure) -> Vec<Template> {
        let all = || Expr::Logical(0.into());
        let mut found = Vec::new();
        for (role, body) in bodies(program, procedure).into_iter().take(BODIES) {
            let (body, places) =
                Template::with_places(&body, vec![Type::Collection(KEYS)], &procedure.vars.raw, &[]);
            let over = |function, body: &Expr| KEYS.apply(function, [all(), body.clone()]);
            let exprs = match role {
                Role::Tested => {
                    let kept =
                        [body.clone(), body.clone().negated()].map(|test| over(Function::Filter, &test));
                    let mut exprs = vec![over(Function::ForAll, &body), over(Function::Exists, &body)];
                    exprs.push(KEYS.apply(Function::Size, [kept[0].clone()]));
                    exprs.extend(
                        kept.iter().map(|it| KEYS.apply(Function::Sum, [it.clone(), Expr::Bound(0)])),
                    );
                    exprs.extend(kept);
                    exprs
                }
                Role::Added => vec![over(Function::Sum, &body)],
                Role::Stored => vec![over(Function::Map(Element::Int), &body)],
            };
            for expr in exprs {
                let Expr::Apply(application) = &expr else { continue };
                found.push(Template {
                    ty: application.ty(),
                    expr,
                    places: places.clone(),
                    is_asked_for: false,
                });
            }
        }
        found
    }
}

/// The terms of a procedure that read one integer field of one node, which is `Bound(0)` in them.
fn bodies(program: &Program, procedure: &Procedure) -> Vec<(Role, Expr)> {
    // What each variable was last seen to hold, with the object of each load standing for the value loaded.
    let mut held: BTreeMap<VarId, (Expr, Expr)> = BTreeMap::new();
    let mut found = Vec::new();
    walk(procedure.stmts(), &mut |stmt| {
        let over_element = |expr: &Expr| {
            let mut objects = Vec::new();
            let body = expr.substitute(&mut |part| {
                let (object, value) = if let Expr::Var(var) = part { held.get(var)? } else { return None };
                objects.push(object.clone());
                Some(value.clone())
            });
            objects.dedup();
            <[Expr; 1]>::try_from(objects).ok().map(|[object]| (object, body))
        };
        let mut note = |role: Role, expr: &Expr| {
            if let Some((_, body)) = over_element(expr)
                && (role == Role::Added || body != Expr::Bound(0))
                && !found.contains(&(role, body.clone()))
            {
                found.push((role, body));
            }
        };
        match &stmt.kind {
            StmtKind::Load { target, object, class, field }
                if program.is_linked(*class) && program.classes[*class].fields[*field].ty == Type::Int =>
            {
                held.insert(*target, (object.clone(), Expr::Bound(0)));
            }
            StmtKind::If { condition, .. } => note(Role::Tested, condition),
            StmtKind::Store { value, .. } => note(Role::Stored, value),
            StmtKind::New { fields: values, .. } | StmtKind::Call { args: values, .. } => {
                values.iter().filter(|it| !matches!(it, Expr::Var(_))).for_each(|it| note(Role::Stored, it));
            }
            StmtKind::Assign { target, value } => match value {
                Expr::Binary(BinOp::Add | BinOp::Sub, total, part) if **total == Expr::Var(*target) => {
                    note(Role::Added, part);
                }
                _ => held.extend(over_element(value).map(|value| (*target, value))),
            },
            _ => {}
        }
    });
    found
}
