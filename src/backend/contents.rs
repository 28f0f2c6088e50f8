//! Keeps sequences, bags and sets out of tasks, which have no term for them.

use index_vec::IndexVec;

use super::plan::Plan;
use super::{Written, refuse};
use crate::ir::liveness::variables;
use crate::ir::{Contract, Decl, Expr, Formula, Lemma, Program, Span, Type, VarId, walk};

pub const CONTENTS: &str = "a sequence, bag or set";

fn is_collection(ty: Type) -> bool {
    ty.collection().is_some()
}

/// Whether a declaration with these variables and expressions speaks of a collection.
fn occur<'a>(decls: &[Decl], mut exprs: impl Iterator<Item = &'a Expr>) -> bool {
    decls.iter().any(|decl| is_collection(decl.ty)) || exprs.any(Expr::has_contents)
}

fn refuse_if(found: bool, span: Span) -> Written<()> {
    if found { refuse(span, CONTENTS) } else { Ok(()) }
}

pub fn in_lemma(lemma: &Lemma) -> bool {
    occur(&lemma.logicals.raw, lemma.premise.exprs().chain(lemma.conclusion.exprs()))
}

pub fn refuse_in_contract(contract: &Contract) -> Written<()> {
    let exprs = contract.requires.exprs().chain(contract.ensures.exprs());
    refuse_if(occur(&contract.logicals.raw, exprs), contract.span)
}

pub fn refuse_in_assertion(
    logicals: &[Decl],
    formula: &Formula,
    vars: &IndexVec<VarId, Decl>,
    span: Span,
) -> Written<()> {
    let reads_ghost = variables(formula.exprs()).into_iter().any(|var| is_collection(vars[var].ty));
    refuse_if(reads_ghost || occur(logicals, formula.exprs()), span)
}

/// Looks through all that a task will hold. The writers rely on this.
pub fn refuse_in_plan(program: &Program, plan: &Plan) -> Written<()> {
    for pred in plan.predicates(program) {
        let predicate = &program.predicates[pred];
        if occur(&predicate.logicals.raw, predicate.body.exprs()) {
            return refuse(predicate.span, format!("`{}`, a predicate with {CONTENTS}", predicate.name));
        }
    }
    for unit in &plan.units {
        let vars = [&unit.params[..], &unit.outs, &unit.locals()].concat();
        let mut found = vars.iter().any(|&var| is_collection(unit.vars[var].ty));
        for spec in &unit.specs {
            found |= occur(
                &spec.logicals.raw,
                [&spec.requires, &spec.ensures].into_iter().flat_map(Formula::exprs),
            );
        }
        walk(unit.stmts(), &mut |stmt| found |= stmt.kind.exprs().into_iter().any(Expr::has_contents));
        refuse_if(found, unit.goal.span)?;
    }
    Ok(())
}
