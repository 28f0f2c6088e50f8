//! The contracts after `within`, which are steps in the proof of one entry.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::contracts::Section;
use super::qualified::simple;
use super::{Loader, Site, TypeId};
use crate::front::Diagnostic;
use crate::front::spec::ast::{Clause, ClauseKind, Place, Role, TermKind, Word};
use crate::front::spec::{Mistake, Variable, mistake, suggestion};
use crate::ir::{Contract, Expr, ProcId, ProcKind, Procedure, Span, THREW, UnreadClause, VarId, print};

/// A contract after `within`. It is checked last, when loops have become procedures.
pub struct Step {
    pub within: Rc<Clause>,
    pub section: Section,
    pub site: Site,
    /// That of the method or loop.
    pub target: Span,
}

impl Loader {
    /// Checks the contracts after `within`. Those for an entry that this program does not reach are dropped.
    /// One with an unread clause is dropped too, and leaves its entry `unknown`.
    pub(super) fn add_steps(&mut self) -> Result<(), Diagnostic> {
        let mut at: FxHashMap<Span, Vec<ProcId>> = Default::default();
        self.program
            .procedures
            .iter_enumerated()
            .for_each(|(id, proc)| at.entry(proc.span).or_default().push(id));
        for Step { within, section, site, target } in std::mem::take(&mut self.steps) {
            let ClauseKind::Within { entry, params } = &within.kind else { continue };
            let entry = self
                .entry_named(site, entry, params.as_deref())
                .map_err(|error| self.error(site.file, error))?;
            let Some(entry) = entry.filter(|&entry| self.program.procedures[entry].unread.is_empty()) else {
                continue;
            };
            for id in self.meant_by(entry, &section, at.get(&target).map_or(&[], Vec::as_slice)) {
                let proc = &self.program.procedures[id];
                let params = named(proc, proc.params.iter().copied());
                let promised = |&var: &VarId| proc.written().any(|c| c.ensures.mentions(&Expr::Var(var)));
                let locals = proc.vars.indices().filter(promised);
                let all = named(proc, proc.params.iter().chain(&proc.outs).copied().chain(locals));
                let kind = match proc.kind {
                    // Only a written precondition gives a constructor its cell without saying so.
                    ProcKind::Constructor => ProcKind::Static,
                    // A loop knows that `this` is not null, as the methods that it calls on `this` do.
                    ProcKind::Loop(_) if proc.receiver().is_some() => ProcKind::Instance,
                    kind => kind,
                };
                let draft = self.draft(
                    site,
                    kind,
                    &params,
                    Section { written: section.written.clone(), implied: Vec::new() },
                )?;
                // It binds no ghost: those that assertions read get their values from a written precondition.
                let contract = Contract { within: Some(entry), ..self.complete(site, draft, &all, &[])?.0 };
                match self.unread_clause_of(site, &section) {
                    None => self.program.procedures[id].contracts.push(contract),
                    Some(clause) if self.program.procedures[entry].is_entry() => {
                        self.program.procedures[entry].unread.push(clause)
                    }
                    Some(_) => {}
                }
            }
        }
        Ok(())
    }

    /// Those of the procedures for one method or loop that a contract after `within` is for. A method has several if it
    /// is overridden, or if some callers catch what it throws.
    fn meant_by(&self, entry: ProcId, section: &Section, procs: &[ProcId]) -> Vec<ProcId> {
        let mut procs = procs.to_vec();
        if procs.len() < 2 {
            return procs;
        }
        let reached = self.program.reachable(entry);
        procs.retain(|proc| reached.contains(proc));
        let mut names: Vec<&str> = Vec::new();
        for term in section.written.iter().filter_map(|clause| clause.kind.term()) {
            term.walk(&mut |part| {
                if let TermKind::Name(name) = &part.kind
                    && (name.starts_with(THREW) || name.starts_with("\\exit") || name == "\\returned")
                {
                    names.push(name);
                }
            });
        }
        let has_flags = |&proc: &ProcId| {
            let vars = print::variables(&self.program.procedures[proc]);
            names.iter().all(|name| vars.iter().any(|decl| decl.name == *name))
        };
        if procs.iter().any(has_flags) {
            procs.retain(has_flags);
        }
        // The calls of an overridden method go through its dispatcher.
        let dispatches = |&proc: &ProcId| self.program.procedures[proc].is_dispatcher;
        if procs.iter().any(dispatches) {
            procs.retain(dispatches);
        }
        procs
    }

    fn unread_clause_of(&self, site: Site, section: &Section) -> Option<UnreadClause> {
        let Place { start, end } = section.place();
        let mut later = self.units[site.file].annotations.dropped_before(start..usize::MAX);
        let dropped = later.find(|it| it.role == Role::Contract && (start..end).contains(&it.at.start))?;
        Some(self.unread_clause(site.file, dropped))
    }

    /// Warns if the class of the entry that `within` names is misspelt. The entry may be in a package or a source
    /// root that this file does not see, so its class must also resemble one that is at hand.
    fn warn_of_unknown_class(&mut self, site: Site, entry: &Word) {
        let Some((class, _)) = entry.text.rsplit_once('.') else { return };
        let name = simple(class);
        if self.types.iter().any(|decl| decl.name == name) {
            return;
        }
        let in_source = self.units.iter().flat_map(|unit| &unit.types);
        let hint = suggestion(name, in_source.map(|&ty| self.types[ty].name.as_str()));
        let package = self.units[site.file].package.clone();
        let parts: Vec<&str> = class.split('.').collect();
        let exists = self.is_in_source(site.file, &package, parts[0])
            || (1..parts.len()).any(|top| self.is_in_source(site.file, &parts[..top].join("."), parts[top]));
        if !exists && !hint.is_empty() {
            let message = format!("this contract is not used: no class `{class}` is found{hint}");
            self.warn(site.file, Mistake { at: entry.at, message });
        }
    }

    /// The method that `within` names; `None` if it is not part of this program.
    fn entry_named(
        &mut self,
        site: Site,
        name: &Word,
        params: Option<&[Word]>,
    ) -> Result<Option<ProcId>, Mistake> {
        let (classes, method) = match name.text.rsplit_once('.') {
            Some((class, method)) => (self.types_named(class), method),
            None => (self.enclosing(site.class), name.text.as_str()),
        };
        let erased: Option<Vec<String>> =
            params.map(|params| params.iter().map(|ty| print::erased(&ty.text)).collect());
        let fits = |written: Vec<String>| erased.as_ref().is_none_or(|erased| *erased == written);
        let overloads = |&ty: &TypeId| {
            let decl = &self.types[ty];
            decl.methods
                .get(method)
                .into_iter()
                .flatten()
                .chain(decl.constructors.iter().filter(|_| decl.name == method))
        };
        let mut found: Vec<_> = classes.iter().flat_map(overloads).map(|&id| &self.methods[id]).collect();
        found.retain(|method| {
            fits(method.params.iter().map(|param| print::erased(&param.written())).collect())
        });
        match found[..] {
            [only] => Ok(only.proc),
            [] if classes.is_empty() => {
                self.warn_of_unknown_class(site, name);
                Ok(None)
            }
            [] => {
                let known = classes.iter().flat_map(|&ty| self.types[ty].methods.keys());
                let hint = suggestion(method, known.map(String::as_str));
                mistake(name.at, format!("there is no such method `{}`{hint}", name.text))
            }
            _ => mistake(name.at, format!("`{}` is overloaded; add the types of its parameters", name.text)),
        }
    }
}

/// The given variables under the names that the printer uses.
fn named(proc: &Procedure, vars: impl Iterator<Item = VarId>) -> Vec<Variable> {
    let decls = print::variables(proc);
    vars.map(|id| Variable { name: decls[id].name.clone(), id, ty: decls[id].ty }).collect()
}
