//! Class invariants, as further clauses in the contracts of the public constructors and instance methods.

use std::rc::Rc;

use super::annotations::Dropped;
use super::contracts::Section;
use super::{Loader, MethodId, TypeId, body};
use crate::front::spec::ast::{Clause, ClauseKind, Role, Term, TermKind};
use crate::front::spec::{Gap, Logicals, Variable};
use crate::ir::{Expr, ProcKind, Type, VarId};

/// Whether an `invariant` among the members of a class is heaplore's own, and not JML's.
pub fn describes_heap(term: &Term) -> bool {
    term.contains(&|kind| match kind {
        TermKind::Cell { .. } | TermKind::Fresh(_) => true,
        TermKind::Call(_, args) => {
            args.iter().any(|arg| matches!(&arg.kind, TermKind::Name(name) if name == "this"))
        }
        _ => false,
    })
}

/// The names that a formula introduces.
fn own_names(term: &Term) -> Vec<String> {
    let mut own = Vec::new();
    term.walk(&mut |part| match &part.kind {
        TermKind::Fresh(word) => own.push(word.text.clone()),
        TermKind::Exists(params, _) => own.extend(params.iter().map(|it| it.name.text.clone())),
        TermKind::Binder(binder) => own.push(binder.variable.text.clone()),
        _ => {}
    });
    own
}

fn root_of(path: &str) -> &str {
    path.split('.').next().unwrap_or(path)
}

/// The formula with `rename` applied to each of its `own` names.
fn renamed(mut term: Term, own: &[String], rename: &impl Fn(&str) -> String) -> Term {
    term.walk_mut(&mut |kind| match kind {
        TermKind::Fresh(word) => word.text = rename(&word.text),
        TermKind::Exists(params, _) => params.iter_mut().for_each(|it| it.name.text = rename(&it.name.text)),
        TermKind::Binder(binder) => binder.variable.text = rename(&binder.variable.text),
        TermKind::Name(path) if own.iter().any(|name| name == root_of(path)) => {
            *path = rename(root_of(path)) + &path[root_of(path).len()..];
        }
        _ => {}
    });
    term
}

impl Loader {
    /// The invariants of a class that have a meaning. Any other is unread, which leaves its methods `unknown`.
    pub(super) fn invariants_of(&mut self, class: TypeId) -> Vec<Rc<Clause>> {
        if let Some(known) = self.invariants.get(&class) {
            return known.clone();
        }
        let (site, start) = (self.inside_type(class), self.types[class].node.get("body").start());
        let all = self.units.get(site.file).into_iter().flat_map(|unit| &unit.annotations.invariants);
        let mut clauses: Vec<Rc<Clause>> = all.filter(|it| it.0 == start).map(|it| it.1.clone()).collect();
        let mut logicals = Logicals::default();
        let is_plain = self.types[class].node.kind == "class_declaration" && !self.is_local(class);
        let mut gaps = Vec::new();
        for clause in &clauses {
            let Some(term) = clause.kind.term() else { continue };
            let this =
                [Variable { name: "this".into(), id: VarId::new(0), ty: Type::Ref(self.class_id(class)) }];
            let advice = "Write a formula about `this` that owns each field which it reads.";
            match self.checking(site, &this, &mut logicals, |checker| checker.formula(term)) {
                _ if !is_plain || self.types[class].is_abstract() => {
                    gaps.push((
                        clause.at,
                        Gap::new("only a class that can have objects of its own has invariants", advice),
                    ));
                }
                Ok(Ok(_)) => {}
                Ok(Err(gap)) => gaps.push((clause.at, gap)),
                Err(error) => gaps.push((clause.at, Gap::new(error.message, advice))),
            }
        }
        for (at, gap) in gaps {
            self.units[site.file].annotations.drop_clause(Dropped { at, role: Role::Invariant, gap });
            clauses.clear();
        }
        self.invariants.insert(class, clauses.clone());
        clauses
    }

    /// The invariant with its constants and fields spelt so that no name of a method can hide them.
    fn closed(&mut self, class: TypeId, term: &Term, own: &[String]) -> Term {
        let (mut term, site, id) = (term.clone(), self.inside_type(class), self.class_id(class));
        let at = term.at;
        term.walk_mut(&mut |kind| {
            let TermKind::Name(path) = kind else { return };
            if own.iter().any(|name| name == root_of(path)) {
                return;
            }
            let is_field = self.program.classes[id].fields.iter().any(|field| field.name == root_of(path));
            match body::constant(self, site, path) {
                Some((Expr::Bool(truth), _)) => *path = truth.to_string(),
                Some((Expr::Int(number), _)) => {
                    *kind = TermKind::Integer(number.unsigned_abs().to_string());
                    if number < 0 {
                        *kind = TermKind::Neg(Box::new(Term::new(kind.clone(), at)));
                    }
                }
                _ if is_field => path.insert_str(0, "this."),
                _ => {}
            }
        });
        term
    }

    /// Has each contract of a public method take and restore the invariant. A method without a contract gets one.
    pub(super) fn add_invariants(&mut self, id: MethodId, sections: &mut Vec<Section>) {
        let method = self.methods[id].clone();
        let invariants = self.invariants_of(method.owner);
        let is_public = (method.node.has_modifier("public") || method.is_implicit())
            && method.node.optional("body").is_some();
        if invariants.is_empty() || !is_public || method.kind == ProcKind::Static || self.is_task {
            return;
        }
        let own: Vec<String> =
            invariants.iter().filter_map(|clause| clause.kind.term()).flat_map(own_names).collect();
        // A parameter keeps its name.
        let at_entry = |name: &str| {
            if method.params.iter().any(|it| it.name == name) { format!("{name}$") } else { name.into() }
        };
        let mut implied = Vec::new();
        for clause in &invariants {
            let (Some(term), at) = (clause.kind.term(), clause.at) else { continue };
            let term = self.closed(method.owner, term, &own);
            if method.kind == ProcKind::Instance {
                implied.push(Rc::new(Clause {
                    kind: ClauseKind::Requires(renamed(term.clone(), &own, &at_entry)),
                    at,
                }));
            }
            let formula = renamed(term, &own, &|name| format!("{name}'"));
            implied.push(Rc::new(Clause { kind: ClauseKind::Ensures { formula, exact: false }, at }));
        }
        if sections.is_empty() {
            sections.push(Section::default());
        }
        sections.iter_mut().for_each(|section| section.implied = implied.clone());
    }
}
