//! The flags by which exceptions leave a procedure, and what its contracts say of them.

use super::Thrown;
use crate::front::java::{Loader, TypeId};
use crate::ir::{Decl, Expr, Formula, ProcId, ProcKind, Procedure, Span, THREW, Type, VarId};

/// The exceptions that leave a procedure. One whose class is not known has no flag.
pub type Flags = Vec<(Thrown, Option<VarId>)>;

impl Loader {
    /// The exceptions that leave a procedure for every caller, since its contract allows them.
    pub(super) fn signalled(&mut self, proc: ProcId) -> Vec<Thrown> {
        if self.program.procedures[proc].contracts.is_empty() {
            return Vec::new();
        }
        let allowed = self.allowed_by_signals(proc);
        let raised = self.exceptions.raised.get(&proc).into_iter().flatten().copied();
        raised.filter(|class| class.map_or(!allowed.is_empty(), |class| allowed.contains(&class))).collect()
    }

    /// The procedure that does what `original` does, and hands the `escaping` exceptions to its caller.
    pub(super) fn variant(&mut self, original: ProcId, escaping: Vec<Thrown>) -> ProcId {
        *self.exceptions.variants.entry((original, escaping.clone())).or_insert_with(|| {
            let id = self.program.procedures.push(Procedure::new(
                String::new(),
                None,
                ProcKind::Static,
                Span::NONE,
            ));
            self.loops.insert(id, self.loops.get(&original).cloned().unwrap_or_default());
            self.exceptions.unlowered.push((original, escaping, id));
            id
        })
    }

    /// Adds an out for each class. A postcondition then has cases for the normal return, and for each exception that a
    /// `signals` clause allows.
    pub(super) fn add_flags(
        &mut self,
        original: ProcId,
        procedure: &mut Procedure,
        escaping: &[Thrown],
    ) -> Flags {
        let mut flags: Vec<(TypeId, VarId)> = Vec::new();
        for &class in escaping.iter().flatten() {
            let flag =
                procedure.vars.push(Decl::new(format!("{THREW}{}", self.types[class].name), Type::Bool));
            procedure.outs.push(flag);
            flags.push((class, flag));
        }
        let only = |raised: Option<TypeId>, formula: &Formula| {
            let state = |&(class, flag): &(TypeId, VarId)| {
                if Some(class) == raised { Expr::Var(flag) } else { Expr::Var(flag).negated() }
            };
            let mut cases = formula.cases.clone();
            cases.iter_mut().for_each(|case| drop(case.pure.splice(..0, flags.iter().map(state))));
            cases
        };
        let signals = self.exceptions.signals.get(&original).cloned().unwrap_or_default();
        for (index, contract) in procedure.contracts.iter_mut().enumerate() {
            contract.ensures.cases = only(None, &contract.ensures);
            for (allowed, formula) in signals.get(index).into_iter().flatten() {
                for &(class, _) in &flags {
                    if self.lineage(class).contains(allowed) {
                        contract.ensures.cases.extend(only(Some(class), formula));
                    }
                }
            }
        }
        let flag_of = |class: Thrown| flags.iter().find(|it| Some(it.0) == class).map(|it| it.1);
        escaping.iter().map(|&class| (class, flag_of(class))).collect()
    }
}
