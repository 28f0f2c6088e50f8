//! Reads back what `--annotate` writes: predicates, lemmas and `within` contracts, in comments that HIP ignores.

use std::collections::BTreeMap;

use super::lexer::Lexeme;
use super::unit::Unit;
use crate::front::spec::ast::{Clause, ClauseKind, Op, Param, Place, Term, TermKind, Word};
use crate::front::spec::comments::{Annotation, Comment, annotations};
use crate::front::spec::{Checker, Gap, Logicals, Mistake, Objection, Scope, Variable, conjoin, mistake};
use crate::ir::{Contract, Expr, Formula, Lemma, PredId, Predicate, ProcId, Program, Type, VarId, print};

impl Scope for Unit<'_> {
    fn program(&self) -> &Program {
        &self.program
    }

    fn type_named(&mut self, name: &Word) -> Result<Type, Mistake> {
        match name.text.as_str() {
            "boolean" => Ok(Type::Bool),
            "Object" if !self.classes.contains_key("Object") => Ok(Type::Opaque),
            _ => Unit::type_named(self, name),
        }
    }

    fn predicate_named(&mut self, name: &Word) -> Result<PredId, Mistake> {
        let readable = |id: &&PredId| self.program.predicates[**id].unsupported.is_none();
        let missing = || mistake(name.at, format!("there is no predicate `{}`", name.text));
        self.predicates.get(&name.text).filter(readable).map_or_else(missing, |id| Ok(*id))
    }

    fn constant_named(&mut self, _: &str) -> Option<(Expr, Type)> {
        None
    }
}

impl Unit<'_> {
    /// These are only steps of proofs, and to HIP only comments, so one that cannot be read is left out.
    pub(super) fn learned(&mut self, tokens: &[Lexeme], comments: &[Place]) {
        let next = |at: Place| tokens.get(tokens.partition_point(|lexeme| lexeme.at.start < at.end));
        let comment =
            |&at| Comment { at, before: next(at).map_or(self.text.len(), |lexeme| lexeme.at.start) };
        let comments: Vec<Comment> = comments.iter().map(comment).collect();
        let (mut found, mut errors) = (Vec::new(), Vec::new());
        for neighbours in comments.chunk_by(|a, b| a.before == b.before) {
            match annotations(self.text, neighbours) {
                Ok(read) => found.extend(read),
                Err(error) => errors.push(error),
            }
        }
        let clauses = || found.iter().flat_map(|annotation| &annotation.clauses);
        let (program, names) = (self.program.clone(), self.predicates.clone());
        let defined = clauses().try_for_each(|clause| self.declare_learned(clause));
        if let Err(error) =
            defined.and_then(|()| clauses().try_for_each(|clause| self.define_learned(clause)))
        {
            (self.program, self.predicates) = (program, names);
            errors.push(error);
        }
        let starts =
            self.program.procedures.iter_enumerated().map(|(id, proc)| (proc.span.start as usize, id));
        let starts: BTreeMap<usize, ProcId> = starts.collect();
        errors.extend(found.iter().filter_map(|it| self.steps(it, starts.get(&it.before).copied()).err()));
        for Mistake { at, message } in errors {
            self.warn(at, format!("this comment is not read as an annotation: {message}"));
        }
    }

    fn checker<'a>(&'a mut self, variables: &'a [Variable], logicals: &'a mut Logicals) -> Checker<'a> {
        Checker { scope: self, variables, logicals }
    }

    fn parameters(&mut self, params: &[Param]) -> Result<Logicals, Mistake> {
        let mut logicals = Logicals::default();
        params.iter().try_for_each(|param| self.checker(&[], &mut logicals).declare(param).map(drop))?;
        Ok(logicals)
    }

    fn declare_learned(&mut self, clause: &Clause) -> Result<(), Mistake> {
        let ClauseKind::Pred { name, params, .. } = &clause.kind else { return Ok(()) };
        let predicate = Predicate {
            name: name.text.clone(),
            logicals: self.parameters(params)?.decls,
            arity: params.len(),
            body: Formula::emp(),
            claims: Vec::new(),
            unsupported: None,
            span: self.span(clause.at),
        };
        match self.predicates.insert(name.text.clone(), self.program.predicates.push(predicate)) {
            Some(_) => mistake(name.at, format!("the predicate `{}` is defined twice", name.text)),
            None => Ok(()),
        }
    }

    fn define_learned(&mut self, clause: &Clause) -> Result<(), Mistake> {
        match &clause.kind {
            ClauseKind::Pred { name, params, body } => {
                let mut logicals = self.parameters(params)?;
                let body = self.checker(&[], &mut logicals).formula(body)?;
                let predicate = &mut self.program.predicates[self.predicates[&name.text]];
                (predicate.logicals, predicate.body) = (logicals.decls, body);
            }
            ClauseKind::Lemma(Term { kind: TermKind::Binary(Op::Implies, premise, conclusion), .. }) => {
                let mut logicals = Logicals::default();
                let cases = self.checker(&[], &mut logicals).formula(premise)?.cases;
                let conclusion = self.checker(&[], &mut logicals).formula(conclusion)?;
                let span = self.span(clause.at);
                for premise in cases {
                    let (logicals, conclusion) = (logicals.decls.clone(), conclusion.clone());
                    self.program.lemmas.push(Lemma { logicals, premise, conclusion, span });
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// Adds the contracts of an annotation to the procedure or loop that it stands before.
    fn steps(&mut self, annotation: &Annotation, target: Option<ProcId>) -> Result<(), Mistake> {
        let is_definition = |clause: &&Clause| match &clause.kind {
            ClauseKind::Lemma(term) => matches!(term.kind, TermKind::Binary(Op::Implies, ..)),
            kind => matches!(kind, ClauseKind::Pred { .. }),
        };
        let clauses: Vec<&Clause> = annotation.clauses.iter().filter(|c| !is_definition(c)).collect();
        let continues = |_: &&Clause, next: &&Clause| {
            matches!(
                next.kind,
                ClauseKind::Requires(_) | ClauseKind::Ensures { .. } | ClauseKind::Decreases(_)
            )
        };
        for section in clauses.chunk_by(continues) {
            let (ClauseKind::Within { entry, params }, Some(target)) = (&section[0].kind, target) else {
                return mistake(section[0].at, "expected `within`, before a procedure or a loop");
            };
            let within = Some(self.entry_named(entry, params.as_deref())?);
            let contract = Contract { within, ..self.step(target, section)? };
            self.program.procedures[target].contracts.push(contract);
        }
        Ok(())
    }

    fn entry_named(&self, name: &Word, params: Option<&[Word]>) -> Result<ProcId, Mistake> {
        let fits = |id: &&ProcId| {
            let proc = &self.program.procedures[**id];
            let written = proc.params.iter().map(|param| &proc.vars[*param].written);
            params.is_none_or(|params| params.iter().map(|ty| &ty.text).eq(written))
        };
        match self.overloads.get(&name.text).into_iter().flatten().filter(fits).collect::<Vec<_>>()[..] {
            [only] => Ok(*only),
            _ => mistake(name.at, format!("there is not exactly one such procedure `{}`", name.text)),
        }
    }

    fn step(&mut self, target: ProcId, section: &[&Clause]) -> Result<Contract, Mistake> {
        let proc = &self.program.procedures[target];
        let decls = print::variables(proc);
        let variable = |&id: &VarId| Variable { name: decls[id].name.clone(), id, ty: decls[id].ty };
        let all: Vec<Variable> = proc.params.iter().chain(&proc.outs).map(variable).collect();
        let params = &all[..proc.params.len()];
        let mut logicals = Logicals::default();
        let mut requires = self.joined(section, true, params, &mut logicals)?;
        let mut decreases = Vec::new();
        for clause in section {
            let ClauseKind::Decreases(terms) = &clause.kind else { continue };
            let checked = match decreases.is_empty() {
                true => self.checker(params, &mut logicals).ranking(terms, Some(&mut requires)),
                false => Err(Gap::of_second_ranking()),
            };
            decreases = checked.map_err(|gap| Objection::Gap(clause.at, gap))?;
        }
        let ensures = self.joined(section, false, &all, &mut logicals)?;
        let exact =
            section.iter().any(|clause| matches!(clause.kind, ClauseKind::Ensures { exact: true, .. }));
        let logicals = logicals.decls;
        Ok(Contract {
            logicals,
            requires,
            ensures,
            exact,
            decreases,
            ghosts: Vec::new(),
            within: None,
            span: self.span(section[0].at),
        })
    }

    /// The `requires` clauses of a section, or else its `ensures` clauses, as one formula.
    fn joined(
        &mut self,
        section: &[&Clause],
        requires: bool,
        variables: &[Variable],
        logicals: &mut Logicals,
    ) -> Result<Formula, Mistake> {
        let wanted =
            section.iter().filter(|clause| matches!(clause.kind, ClauseKind::Requires(_)) == requires);
        wanted.filter_map(|clause| clause.kind.term()).try_fold(Formula::emp(), |joined, term| {
            conjoin(&joined, &self.checker(variables, logicals).formula(term)?, term.at)
        })
    }
}
