//! Which fields of holders nobody reads any more when a procedure starts, and when it has returned.
//!
//! A field that is overwritten before it is read is like a dead variable: no contract has to say where it points.
//! The answers only guide the choice of shapes, so a wrong one can cost a proof but never make a false one.

use std::collections::{BTreeMap, BTreeSet};

use crate::ir::{
    ClassId, ClassKind, ELEMENTS, Expr, Formula, Label, ProcId, Program, Stmt, StmtKind, Type, walk,
};
use crate::tables::Field;

type Fields = BTreeSet<Field>;

/// The two ends of a procedure.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum End {
    Entry,
    Exit,
}

/// The references in holders that are dead at each end of each procedure.
pub(super) struct DeadFields(BTreeMap<(ProcId, End), Vec<Field>>);

impl DeadFields {
    /// Those in a proof of `entry` that goes through the bodies of `executed`. The fields in `stated` count as read
    /// by each assertion, by each call of another procedure, and at the end.
    pub fn of(program: &Program, entry: ProcId, executed: &[ProcId], stated: Fields) -> DeadFields {
        let live = [((entry, End::Exit), stated.clone())].into();
        let single = single_classes(program, entry, executed);
        let mut flow = Flow { executed, stated, single, live, at_label: BTreeMap::new() };
        let mut earlier = BTreeMap::new();
        while flow.live != earlier {
            earlier = flow.live.clone();
            for &proc in executed {
                let after = flow.at(proc, End::Exit).clone();
                let live = flow.before(proc, program.procedures[proc].stmts(), after);
                flow.at(proc, End::Entry).extend(live);
            }
        }
        let references = holder_references(program);
        let dead = |(end, live): (_, Fields)| (end, references.difference(&live).copied().collect());
        DeadFields(earlier.into_iter().map(dead).collect())
    }

    /// Adds the contents of the containers that the code only fills.
    pub fn with_unread_contents(mut self, program: &Program, executed: &[ProcId]) -> DeadFields {
        let mut unread: BTreeSet<ClassId> = program
            .classes
            .indices()
            .filter(|&class| program.classes[class].kind == ClassKind::Container)
            .collect();
        for &proc in executed {
            let mut loaded = Vec::new();
            walk(program.procedures[proc].stmts(), &mut |stmt| match &stmt.kind {
                StmtKind::Load { target, class, .. } if unread.contains(class) => {
                    loaded.push((Expr::Var(*target), *class))
                }
                StmtKind::Store { .. } | StmtKind::New { .. } => {}
                kind => unread.retain(|class| {
                    !loaded
                        .iter()
                        .any(|(var, own)| own == class && kind.exprs().iter().any(|it| it.mentions(var)))
                }),
            });
        }
        self.0.values_mut().for_each(|dead| dead.extend(unread.iter().map(|&class| (class, ELEMENTS))));
        self
    }

    pub fn at(&self, proc: ProcId, end: End) -> Vec<Field> {
        self.0.get(&(proc, end)).cloned().unwrap_or_default()
    }
}

/// The fields that these formulas name, or the predicates in them.
pub(super) fn named_by(program: &Program, formulas: &[&Formula]) -> Fields {
    let mut found = program.fields_under(formulas.iter().flat_map(|formula| formula.predicates()));
    found.extend(formulas.iter().flat_map(|formula| formula.fields()));
    found
}

pub(super) fn holder_references(program: &Program) -> Fields {
    let mut found = Fields::new();
    for class in program.classes.indices().filter(|&class| !program.is_linked(class)) {
        let references = program.classes[class].fields.iter_enumerated().filter(|(_, decl)| decl.ty.is_ref());
        found.extend(references.map(|(field, _)| (class, field)));
    }
    found
}

/// The classes whose cells have one source: a parameter of the entry, a field, or an allocation.
fn single_classes(program: &Program, entry: ProcId, executed: &[ProcId]) -> BTreeSet<ClassId> {
    let procedure = &program.procedures[entry];
    let mut sources: Vec<Type> = procedure.params.iter().map(|&param| procedure.vars[param].ty).collect();
    sources.extend(program.classes.iter().flat_map(|class| &class.fields).map(|field| field.ty));
    for &proc in executed {
        walk(program.procedures[proc].stmts(), &mut |stmt| {
            if let StmtKind::New { class, .. } = stmt.kind {
                sources.push(Type::Ref(class));
            }
        });
    }
    let is_single = |class: &ClassId| sources.iter().filter(|ty| ty.class() == Some(*class)).count() == 1;
    program.classes.indices().filter(is_single).collect()
}

/// A backward analysis that does not tell the callers of a procedure apart.
struct Flow<'a> {
    executed: &'a [ProcId],
    /// The fields that assertions and written contracts name.
    stated: Fields,
    /// A store ends the life of a field only in these classes, since cells are not told apart.
    single: BTreeSet<ClassId>,
    live: BTreeMap<(ProcId, End), Fields>,
    at_label: BTreeMap<Label, Fields>,
}

impl Flow<'_> {
    fn at(&mut self, proc: ProcId, end: End) -> &mut Fields {
        self.live.entry((proc, end)).or_default()
    }

    /// What is live before `body`, a part of `proc`, given what is after it.
    fn before(&mut self, proc: ProcId, body: &[Stmt], mut live: Fields) -> Fields {
        for stmt in body.iter().rev() {
            match &stmt.kind {
                StmtKind::Load { class, field, .. } => _ = live.insert((*class, *field)),
                StmtKind::Store { class, field, .. } if self.single.contains(class) => {
                    live.remove(&(*class, *field));
                }
                StmtKind::If { then, otherwise, .. } => {
                    live = &self.before(proc, then, live.clone()) | &self.before(proc, otherwise, live);
                }
                StmtKind::Block { label, body } => {
                    self.at_label.insert(*label, live.clone());
                    live = self.before(proc, body, live);
                }
                StmtKind::Break(label) => live = self.at_label.get(label).cloned().unwrap_or_default(),
                StmtKind::Return => live = self.at(proc, End::Exit).clone(),
                StmtKind::Call { callee, .. } if self.executed.contains(callee) => {
                    self.at(*callee, End::Exit).extend(live);
                    live = self.at(*callee, End::Entry).clone();
                }
                StmtKind::Call { .. } | StmtKind::Assert(_) => live.extend(&self.stated),
                _ => {}
            }
        }
        live
    }
}
