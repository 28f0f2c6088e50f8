//! Lists procedures as text, for the tests of the front ends.

use super::formula::{Printer, commas, contract, signature};
use super::names::class_name;
use crate::ir::{Expr, ProcId, Program, Stmt, StmtKind, VarId};

/// The signature, assumptions, contracts and statements of a procedure.
pub fn procedure(program: &Program, id: ProcId) -> String {
    let proc = &program.procedures[id];
    let mut listing = Listing {
        printer: Printer::new(program, Some(id), &Default::default()),
        proc: id,
        text: String::new(),
    };
    let names = |vars: &[VarId]| commas(vars.iter().map(|&var| listing.printer.expr(&Expr::Var(var))));
    listing.text = format!("{} [{} -> {}]\n", signature(program, id), names(&proc.params), names(&proc.outs));
    proc.assumptions.iter().for_each(|assumption| listing.line(1, &format!("assuming {assumption}")));
    proc.contracts.iter().for_each(|c| listing.line(1, &contract(program, id, c)));
    if !proc.decreases.is_empty() {
        listing.line(1, &listing.printer.ranking(&proc.decreases));
    }
    listing.block(1, proc.stmts());
    listing.text
}

struct Listing<'p> {
    printer: Printer<'p>,
    proc: ProcId,
    text: String,
}

impl Listing<'_> {
    fn line(&mut self, depth: usize, line: &str) {
        self.text += &format!("{}{line}\n", "  ".repeat(depth));
    }

    fn block(&mut self, depth: usize, stmts: &[Stmt]) {
        for stmt in stmts {
            self.line(depth, &self.head(&stmt.kind));
            match &stmt.kind {
                StmtKind::If { then, otherwise, .. } => {
                    self.block(depth + 1, then);
                    if !otherwise.is_empty() {
                        self.line(depth, "else");
                        self.block(depth + 1, otherwise);
                    }
                }
                StmtKind::Block { body, .. } | StmtKind::Loop { body } => self.block(depth + 1, body),
                _ => {}
            }
        }
    }

    fn head(&self, kind: &StmtKind) -> String {
        let program = self.printer.program;
        let expr = |e: &Expr| self.printer.expr(e);
        let var = |var: &VarId| expr(&Expr::Var(*var));
        let place = |object, class: crate::ir::ClassId, field: crate::ir::FieldId| {
            format!("{}.{}", expr(object), program.classes[class].fields[field].name)
        };
        match kind {
            StmtKind::Assign { target, value } => format!("{} = {}", var(target), expr(value)),
            StmtKind::Load { target, object, class, field } => {
                format!("{} = {}", var(target), place(object, *class, *field))
            }
            StmtKind::InstanceOf { target, object, class, .. } => {
                format!("{} = {} instanceof {}", var(target), expr(object), program.classes[*class].name)
            }
            StmtKind::Store { object, class, field, value } => {
                format!("{} = {}", place(object, *class, *field), expr(value))
            }
            StmtKind::New { target, class, fields } => {
                format!(
                    "{} = new {}{{{}}}",
                    var(target),
                    class_name(program, *class),
                    commas(fields.iter().map(expr))
                )
            }
            StmtKind::Free { object, .. } => format!("free {}", expr(object)),
            StmtKind::Call { callee, args, targets } => {
                let targets = commas(targets.iter().map(|target| target.as_ref().map_or("_".into(), var)));
                format!(
                    "[{targets}] = {} with ({})",
                    signature(program, *callee),
                    commas(args.iter().map(expr))
                )
            }
            StmtKind::If { condition, .. } => format!("if {}", expr(condition)),
            StmtKind::Block { label, .. } => format!("block {}", label.raw()),
            StmtKind::Break(label) => format!("break {}", label.raw()),
            StmtKind::Loop { .. } => "loop".into(),
            StmtKind::Return => "return".into(),
            StmtKind::Fail(fault) => format!("fail {fault:?}"),
            StmtKind::Assert(assertion) => {
                format!(
                    "assert {}",
                    Printer::new(program, Some(self.proc), &assertion.logicals).formula(&assertion.formula)
                )
            }
            StmtKind::Assume { condition, .. } => format!("assume {}", expr(condition)),
            StmtKind::Havoc { target, witness: None } => format!("havoc {}", var(target)),
            StmtKind::Havoc { target, witness: Some(e) } => format!("havoc {} like {}", var(target), expr(e)),
            StmtKind::Unsupported(what) => format!("unsupported: {what}"),
        }
    }
}
