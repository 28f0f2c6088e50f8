//! Gathers clauses into contracts.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::annotations::{misplaced, starts_case};
use super::declarations::OUTER;
use super::exceptions::Signals;
use super::qualified::simple;
use super::repr::default_value;
use super::{Loader, Site, TypeId};
use crate::front::Diagnostic;
use crate::front::spec::ast::{Clause, ClauseKind, Place, Role, Term, TermKind, Word};
use crate::front::spec::{Gap, Logicals, Mistake, Variable, conjoin, mistake, suggestion};
use crate::ir::{
    Atom, BinOp, ClassId, Contract, Expr, Formula, LogicalId, ProcId, ProcKind, Procedure, Program, Span,
    THREW, Type, UnreadClause, VarId, print,
};

/// The `requires`, `ensures` and `decreases` clauses of one contract.
#[derive(Default)]
pub struct Section {
    written: Vec<Rc<Clause>>,
    /// Those that come from the invariants of its class.
    pub implied: Vec<Rc<Clause>>,
}

/// A contract after `within`. It is checked last, when loops have become procedures.
pub struct Step {
    within: Rc<Clause>,
    section: Section,
    site: Site,
    /// That of the method or loop.
    target: Span,
}

/// A contract whose precondition has been checked.
pub struct Draft {
    section: Section,
    params: Vec<VarId>,
    pub logicals: Logicals,
    requires: Formula,
}

impl Section {
    fn place(&self) -> Place {
        let clauses = if self.written.is_empty() { &self.implied } else { &self.written };
        Place {
            start: clauses.first().map_or(0, |first| first.at.start),
            end: clauses.last().map_or(0, |last| last.at.end),
        }
    }

    fn clauses(&self) -> impl Iterator<Item = &Clause> {
        self.implied.iter().chain(&self.written).map(|clause| &**clause)
    }

    fn preconditions(&self) -> impl Iterator<Item = &Clause> {
        self.clauses().filter(|clause| matches!(clause.kind, ClauseKind::Requires(_)))
    }

    fn signals(&self) -> impl Iterator<Item = (&Clause, &Word)> {
        self.written.iter().filter_map(|clause| match &clause.kind {
            ClauseKind::Signals { class, .. } => Some((&**clause, class)),
            _ => None,
        })
    }

    fn postconditions(&self) -> impl Iterator<Item = &Clause> {
        self.clauses().filter(|clause| matches!(clause.kind, ClauseKind::Ensures { .. }))
    }

    /// The invariants at exit, which also hold after an exception.
    fn restored(&self) -> impl Iterator<Item = &Clause> {
        self.implied
            .iter()
            .map(|clause| &**clause)
            .filter(|clause| matches!(clause.kind, ClauseKind::Ensures { .. }))
    }
}

impl Loader {
    /// The written contracts among the clauses before a method or loop. Those after `within` are put aside.
    pub(super) fn sections(
        &mut self,
        site: Site,
        target: Span,
        groups: &[Vec<Rc<Clause>>],
    ) -> Result<Vec<Section>, Diagnostic> {
        let mut written = vec![Section::default()];
        for group in groups {
            let mut within = None;
            for (index, clause) in group.iter().enumerate() {
                if !clause.kind.is_part_of_contract() && !clause.kind.is_ranking() {
                    return Err(self.error(site.file, misplaced(clause)));
                }
                if starts_case(clause)
                    && group.get(index + 1).is_none_or(|next| matches!(next.kind, ClauseKind::Also))
                {
                    let message = "`requires` or `ensures` must follow this".into();
                    return Err(self.error(site.file, Mistake { at: clause.at, message }));
                }
                if let ClauseKind::Within { .. } = clause.kind {
                    within = Some(clause);
                }
                match (within, starts_case(clause)) {
                    (Some(within), true) => self.steps.push(Step {
                        within: within.clone(),
                        section: Section::default(),
                        site,
                        target,
                    }),
                    (Some(_), false) => self
                        .steps
                        .last_mut()
                        .into_iter()
                        .for_each(|step| step.section.written.push(clause.clone())),
                    (None, true) => written.push(Section::default()),
                    (None, false) => written
                        .last_mut()
                        .into_iter()
                        .for_each(|section| section.written.push(clause.clone())),
                }
            }
        }
        written.retain(|section| !section.written.is_empty());
        for section in &written {
            let terms: Vec<&Term> =
                section.postconditions().filter_map(|clause| clause.kind.term()).collect();
            self.warn_of_lone_names(site, &terms);
        }
        Ok(written)
    }

    /// Takes from the sections before a method those that are only a `decreases`, and gives their clauses. Beside a
    /// contract they are unread, since it is not clear which cases they are meant for.
    pub(super) fn lone_rankings(&mut self, site: Site, sections: &mut Vec<Section>) -> Vec<Rc<Clause>> {
        let is_lone = |section: &mut Section| section.written.iter().all(|clause| clause.kind.is_ranking());
        let lone: Vec<Rc<Clause>> =
            sections.extract_if(.., is_lone).flat_map(|section| section.written).collect();
        if sections.is_empty() {
            return lone;
        }
        for clause in lone {
            self.leave_unread(site.file, clause.at, Role::Contract, Gap::of_misplaced_ranking());
        }
        Vec::new()
    }

    /// Warns of each `?name` that a claim introduces and never uses: `?n == 1` holds whatever the code does.
    pub(super) fn warn_of_lone_names(&mut self, site: Site, terms: &[&Term]) {
        let mut introduced = Vec::new();
        let mut used = FxHashSet::default();
        for term in terms {
            term.walk(&mut |part| match &part.kind {
                TermKind::Fresh(name) => introduced.push(name),
                TermKind::Name(name) => used.extend(name.split('.').next()),
                _ => {}
            });
        }
        for Word { text, at } in introduced.into_iter().filter(|name| !used.contains(name.text.as_str())) {
            let hint =
                if text == "result" { "the method's result is `\\result`" } else { "write `_` if so meant" };
            let message = format!("`{text}` is used only once, so it stands for some value; {hint}");
            self.warn(site.file, Mistake { at: *at, message });
        }
    }

    /// The formulas of the clauses, joined by `**`. One that is unread is recorded, and introduces no name.
    /// A postcondition comes with its `precondition`, which gets the fields that `\old` reads.
    pub(super) fn join<'c>(
        &mut self,
        site: Site,
        clauses: impl Iterator<Item = &'c Clause>,
        variables: &[Variable],
        logicals: &mut Logicals,
        precondition: Option<&mut Formula>,
    ) -> Result<Formula, Diagnostic> {
        let clauses: Vec<&Clause> = clauses.collect();
        logicals.start_formula(clauses.iter().filter_map(|clause| clause.kind.term()));
        let mut joined = Formula::emp();
        for clause in &clauses {
            let Some(term) = clause.kind.term() else { continue };
            let before = logicals.clone();
            match self.checking(site, variables, logicals, |checker| checker.part(term))? {
                Ok(formula) => {
                    joined =
                        conjoin(&joined, &formula, term.at).map_err(|error| self.error(site.file, error))?
                }
                Err(gap) => {
                    *logicals = before;
                    self.leave_unread(site.file, clause.at, Role::Contract, gap);
                }
            }
        }
        let lacking = logicals.finish_formula(&mut joined, precondition);
        for clause in clauses {
            let inside = clause.at.start..clause.at.end;
            if let Some((_, gap)) = lacking.iter().find(|(at, _)| inside.contains(&at.start)) {
                self.leave_unread(site.file, clause.at, Role::Contract, gap.clone());
            }
        }
        Ok(if lacking.is_empty() { joined } else { Formula::emp() })
    }

    /// Checks a precondition, and adds what goes without saying about `this`.
    pub(super) fn draft(
        &mut self,
        site: Site,
        kind: ProcKind,
        params: &[Variable],
        section: Section,
    ) -> Result<Draft, Diagnostic> {
        let mut logicals = Logicals::default();
        let mut requires = self.join(site, section.preconditions(), params, &mut logicals, None)?;
        requires.mention(&logicals.visible, &logicals.decls);
        if let Some(&Variable { id, ty: Type::Ref(class), .. }) = params.first() {
            let this = Expr::Var(id);
            let not_null = Expr::binary(BinOp::Same, this.clone(), Expr::Null).negated();
            let fresh = new_object(&self.program, this.clone(), class);
            for case in &mut requires.cases {
                let owned = case.atoms.iter().flat_map(Atom::exprs).any(|expr| *expr == this);
                match kind {
                    ProcKind::Instance if !case.pure.contains(&not_null) => case.pure.push(not_null.clone()),
                    ProcKind::Constructor if !owned => case.atoms.push(fresh.clone()),
                    _ => {}
                }
            }
        }
        Ok(Draft { section, params: params.iter().map(|param| param.id).collect(), logicals, requires })
    }

    /// Checks the ranking function, and the postcondition, which can name `variables`. Each ghost is bound to the
    /// logical variable of its name.
    pub(super) fn complete(
        &mut self,
        site: Site,
        draft: Draft,
        variables: &[Variable],
        ghosts: &[Variable],
    ) -> Result<(Contract, Signals), Diagnostic> {
        let Draft { section, params, mut logicals, mut requires } = draft;
        let bound = |ghost: &Variable| {
            let same = |&&id: &&LogicalId| {
                logicals.decls[id].name == ghost.name && logicals.decls[id].ty == ghost.ty
            };
            logicals.visible.iter().find(same).map(|&id| (id, ghost.id))
        };
        let ghosts = ghosts.iter().filter_map(bound).collect();
        let at_entry: Vec<Variable> =
            variables.iter().filter(|it| params.contains(&it.id)).cloned().collect();
        let decreases =
            self.ranking(site, &section.written, &at_entry, &mut logicals, Some(&mut requires))?;
        logicals.start_postcondition(params);
        let signals = self.signals(site, &section, &at_entry, &mut logicals, &mut requires);
        let ensures =
            self.join(site, section.postconditions(), variables, &mut logicals, Some(&mut requires))?;
        let exact = section
            .written
            .iter()
            .any(|clause| matches!(clause.kind, ClauseKind::Ensures { exact: true, .. }));
        let span = self.span(site.file, section.place());
        let logicals = logicals.decls;
        Ok((Contract { logicals, requires, ensures, exact, decreases, ghosts, within: None, span }, signals))
    }

    /// Checks the `signals` clauses. One with a mistake is unread, since JML has the same keyword.
    fn signals(
        &mut self,
        site: Site,
        section: &Section,
        params: &[Variable],
        logicals: &mut Logicals,
        requires: &mut Formula,
    ) -> Signals {
        let mut signals = Signals::new();
        // A constructor that throws leaves no object.
        let has_object = site.method.is_some_and(|method| self.methods[method].kind == ProcKind::Instance);
        for (clause, name) in section.signals() {
            let mut own = logicals.clone();
            let formula = self.join(
                site,
                section.restored().filter(|_| has_object).chain([clause]),
                params,
                &mut own,
                Some(requires),
            );
            // Its names are not visible in the other clauses.
            logicals.decls = own.decls;
            let cause = match (self.find_type(site, &name.text).filter(|&it| self.is_throwable(it)), formula)
            {
                (None, _) => format!("`{}` is no exception whose superclasses are at hand", name.text),
                (_, Err(error)) => error.message,
                (Some(class), Ok(formula)) => {
                    let mut is_related =
                        |other| self.lineage(class).contains(&other) || self.lineage(other).contains(&class);
                    if !signals.iter().any(|&(other, _)| is_related(other)) {
                        signals.push((class, formula));
                        continue;
                    }
                    "another `signals` clause allows some of the same exceptions".into()
                }
            };
            let gap = Gap::new(cause, "Write one `signals (E) F;` for each class of exceptions.");
            self.leave_unread(site.file, clause.at, Role::Contract, gap);
        }
        signals
    }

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

/// The cell that a constructor starts with.
pub fn new_object(program: &Program, root: Expr, class: ClassId) -> Atom {
    let fields =
        program.classes[class].fields.iter_enumerated().filter(|(_, decl)| !decl.name.ends_with(OUTER));
    Atom::Cell { root, class, fields: fields.map(|(field, decl)| (field, default_value(decl.ty))).collect() }
}

/// The given variables under the names that the printer uses.
fn named(proc: &Procedure, vars: impl Iterator<Item = VarId>) -> Vec<Variable> {
    let decls = print::variables(proc);
    vars.map(|id| Variable { name: decls[id].name.clone(), id, ty: decls[id].ty }).collect()
}
