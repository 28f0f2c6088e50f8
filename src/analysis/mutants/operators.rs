//! The small changes that make mutants of a procedure's body.

use crate::ir::{BinOp, ClassId, Expr, FieldId, Program, Stmt, StmtKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Operator {
    DropStatement,
    /// Negates a condition, or exchanges `<` and `<=`.
    FlipTest,
    /// Reads or writes another field of the same type.
    SwapField,
    /// Adds or subtracts one, or negates a boolean literal.
    ShiftConstant,
}

/// A body with one change, and the line of that.
pub struct Change {
    pub operator: Operator,
    pub line: u32,
    pub body: Vec<Stmt>,
}

/// Every change of one statement, at any depth.
pub fn changes(program: &Program, body: &[Stmt]) -> Vec<Change> {
    let mut found = Vec::new();
    for (at, stmt) in body.iter().enumerate() {
        let mut add = |operator, line, kind: Option<StmtKind>| {
            let mut body = body.to_vec();
            body.splice(at..=at, kind.map(|kind| Stmt { kind, span: stmt.span }));
            found.push(Change { operator, line, body });
        };
        add(Operator::DropStatement, stmt.span.line, None);
        for (operator, kind) in replacements(program, &stmt.kind) {
            add(operator, stmt.span.line, Some(kind));
        }
        for (index, block) in blocks(&mut stmt.kind.clone()).into_iter().enumerate() {
            for inner in changes(program, block) {
                let mut kind = stmt.kind.clone();
                *blocks(&mut kind).swap_remove(index) = inner.body;
                add(inner.operator, inner.line, Some(kind));
            }
        }
    }
    found
}

/// What can stand in the place of a statement, with the same statements nested in it.
fn replacements(program: &Program, kind: &StmtKind) -> Vec<(Operator, StmtKind)> {
    let mut found = Vec::new();
    let mut add = |operator, edit: &dyn Fn(&mut StmtKind)| {
        let mut kind = kind.clone();
        edit(&mut kind);
        found.push((operator, kind));
    };
    for (index, operand) in operands(&mut kind.clone()).into_iter().enumerate() {
        let flipped =
            matches!(kind, StmtKind::If { .. }).then(|| (Operator::FlipTest, operand.clone().negated()));
        for (operator, new) in flipped.into_iter().chain(variants(operand)) {
            add(operator, &|kind| *operands(kind).swap_remove(index) = new.clone());
        }
    }
    if let Some((class, &mut old)) = accessed(&mut kind.clone()) {
        let fields = &program.classes[class].fields;
        for other in fields.indices().filter(|&other| other != old && fields[other].ty == fields[old].ty) {
            add(Operator::SwapField, &|kind| *accessed(kind).unwrap().1 = other);
        }
    }
    found
}

fn variants(expr: &Expr) -> Vec<(Operator, Expr)> {
    let within = |part: &Expr, rebuild: &dyn Fn(Box<Expr>) -> Expr| -> Vec<_> {
        variants(part).into_iter().map(|(operator, new)| (operator, rebuild(Box::new(new)))).collect()
    };
    match expr {
        Expr::Int(n) => [n - 1, n + 1].map(|n| (Operator::ShiftConstant, Expr::Int(n))).into(),
        Expr::Bool(b) => vec![(Operator::ShiftConstant, Expr::Bool(!b))],
        Expr::Null | Expr::Var(_) | Expr::Logical(_) | Expr::Apply(_) | Expr::Bound(_) | Expr::Cells(_) => {
            Vec::new()
        }
        Expr::Library(_) => Vec::new(),
        Expr::Neg(a) => within(a, &Expr::Neg),
        Expr::Not(a) => within(a, &Expr::Not),
        Expr::Binary(op, a, b) => {
            let flipped =
                [(BinOp::Lt, BinOp::Le), (BinOp::Le, BinOp::Lt)].into_iter().filter(|pair| pair.0 == *op);
            [
                flipped.map(|(_, op)| (Operator::FlipTest, Expr::Binary(op, a.clone(), b.clone()))).collect(),
                within(a, &|a| Expr::Binary(*op, a, b.clone())),
                within(b, &|b| Expr::Binary(*op, a.clone(), b)),
            ]
            .concat()
        }
        Expr::Ite(test, a, b) => [
            vec![(Operator::FlipTest, Expr::Ite(test.clone(), b.clone(), a.clone()))],
            within(test, &|test| Expr::Ite(test, a.clone(), b.clone())),
            within(a, &|a| Expr::Ite(test.clone(), a, b.clone())),
            within(b, &|b| Expr::Ite(test.clone(), a.clone(), b)),
        ]
        .concat(),
        Expr::Machine(operation) => {
            let in_operand = |index: usize| {
                within(&operation.operands[index], &|new| {
                    let mut changed = operation.clone();
                    changed.operands[index] = *new;
                    Expr::Machine(changed)
                })
            };
            (0..operation.operands.len()).flat_map(in_operand).collect()
        }
    }
}

fn operands(kind: &mut StmtKind) -> Vec<&mut Expr> {
    match kind {
        StmtKind::Assign { value, .. } | StmtKind::Store { value, .. } => vec![value],
        StmtKind::Call { args, .. } => args.iter_mut().collect(),
        StmtKind::If { condition, .. } => vec![condition],
        _ => Vec::new(),
    }
}

fn accessed(kind: &mut StmtKind) -> Option<(ClassId, &mut FieldId)> {
    match kind {
        StmtKind::Load { class, field, .. } | StmtKind::Store { class, field, .. } => Some((*class, field)),
        _ => None,
    }
}

fn blocks(kind: &mut StmtKind) -> Vec<&mut Vec<Stmt>> {
    match kind {
        StmtKind::If { then, otherwise, .. } => vec![then, otherwise],
        StmtKind::Block { body, .. } => vec![body],
        _ => Vec::new(),
    }
}
