//! Gathers clauses into contracts.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::annotations::{misplaced, starts_case};
use super::declarations::OUTER;
use super::exceptions::Signals;
use super::repr::default_value;
use super::steps::Step;
use super::{Loader, Site};
use crate::front::Diagnostic;
use crate::front::spec::ast::{Clause, ClauseKind, Place, Role, Term, TermKind, Word};
use crate::front::spec::{Gap, Logicals, Mistake, Variable, conjoin};
use crate::ir::{
    Atom, BinOp, ClassId, Contract, Expr, Formula, LogicalId, ProcKind, Program, Span, Type, VarId,
};

/// The `requires`, `ensures` and `decreases` clauses of one contract.
#[derive(Default)]
pub struct Section {
    pub written: Vec<Rc<Clause>>,
    /// Those that come from the invariants of its class.
    pub implied: Vec<Rc<Clause>>,
}

/// A contract whose precondition has been checked.
pub struct Draft {
    section: Section,
    params: Vec<VarId>,
    pub logicals: Logicals,
    requires: Formula,
}

impl Section {
    pub fn place(&self) -> Place {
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
}

/// The cell that a constructor starts with.
pub fn new_object(program: &Program, root: Expr, class: ClassId) -> Atom {
    let fields =
        program.classes[class].fields.iter_enumerated().filter(|(_, decl)| !decl.name.ends_with(OUTER));
    Atom::Cell { root, class, fields: fields.map(|(field, decl)| (field, default_value(decl.ty))).collect() }
}
