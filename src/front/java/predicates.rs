//! Reads predicates and lemmas, and finds them by name.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Loader, Site, TypeId};
use crate::front::Diagnostic;
use crate::front::spec::ast::{Clause, ClauseKind, Op, Param, Place, Role, Term, TermKind};
use crate::front::spec::{Checked, Checker, Gap, Logicals, Mistake, Objection};
use crate::ir::{FileId, Formula, Lemma, PredId, Predicate};

impl Loader {
    /// The loaded classes whose qualified name is `name` or, failing that, ends with it.
    pub(super) fn types_named(&self, name: &str) -> Vec<TypeId> {
        let classes = || self.types.iter_enumerated().filter(|(_, decl)| decl.has_cells);
        let suffix = format!(".{name}");
        let mut found: Vec<TypeId> =
            classes().filter(|(_, decl)| decl.qualified == name).map(|(ty, _)| ty).collect();
        if found.is_empty() || !name.contains('.') {
            found.extend(classes().filter(|(_, decl)| decl.qualified.ends_with(&suffix)).map(|(ty, _)| ty));
        }
        found
    }

    /// The file's own predicate of this name, or else those of all other files. `File.name` picks the file.
    pub(super) fn predicates_named(&mut self, file: FileId, name: &str) -> Result<Vec<PredId>, Diagnostic> {
        if let Some(&own) = self.predicates_of(file)?.get(name) {
            return Ok(vec![own]);
        }
        let (stem, name) = name.rsplit_once('.').map_or((None, name), |(stem, name)| (Some(stem), name));
        self.open_all_named(file, stem);
        let mut found = Vec::new();
        for other in self.units.indices() {
            if stem
                .is_none_or(|stem| self.program.files[other].path.file_stem().is_some_and(|own| own == stem))
            {
                found.extend(self.predicates_of(other)?.get(name));
            }
        }
        Ok(found)
    }

    /// Opens the file of every class that `file` names, and that of `class`.
    fn open_all_named(&mut self, file: FileId, class: Option<&str>) {
        let root = self.units[file].root.clone();
        let mut names: Vec<String> = class.into_iter().map(String::from).collect();
        root.walk(&mut |node| {
            let qualifier = node.role() == "object" && node.text().starts_with(char::is_uppercase);
            if qualifier || matches!(node.kind, "type_identifier" | "scoped_type_identifier") {
                names.extend(node.dotted());
            }
        });
        names.retain(|name| !self.units[file].types.iter().any(|&ty| self.types[ty].name == *name));
        for name in names {
            self.find_type(Site { file, class: None, method: None }, &name);
        }
    }

    pub(super) fn site_of(&self, file: FileId, at: Place) -> Site {
        let contains = |&ty: &TypeId| {
            (self.types[ty].node.span.start..self.types[ty].node.span.end).contains(&(at.start as u32))
        };
        Site { file, class: self.units[file].types.iter().copied().rfind(contains), method: None }
    }

    /// The predicates of a file. Their parameters are known from now on; their bodies are read last.
    fn predicates_of(&mut self, file: FileId) -> Result<&FxHashMap<String, PredId>, Diagnostic> {
        let mut declared = FxHashMap::default();
        if self.units[file].predicates.is_none() {
            for clause in self.units[file].annotations.definitions.clone() {
                let ClauseKind::Pred { name, params, .. } = &clause.kind else { continue };
                let (logicals, _) = self.check_predicate(file, clause.at, params, None)?;
                let id = self.program.predicates.push(Predicate {
                    name: name.text.clone(),
                    logicals: logicals.decls,
                    arity: params.len(),
                    body: Formula::emp(),
                    claims: Vec::new(),
                    unsupported: None,
                    span: self.span(file, clause.at),
                });
                if declared.insert(name.text.clone(), id).is_some() {
                    let message = format!("the predicate `{}` is defined twice", name.text);
                    return Err(self.error(file, Mistake { at: name.at, message }));
                }
            }
        }
        Ok(self.units[file].predicates.get_or_insert(declared))
    }

    fn check_predicate(
        &mut self,
        file: FileId,
        at: Place,
        params: &[Param],
        body: Option<&Term>,
    ) -> Result<(Logicals, Result<Formula, Gap>), Diagnostic> {
        let mut logicals = Logicals::default();
        let body = self.checking(self.site_of(file, at), &[], &mut logicals, |checker| {
            params.iter().try_for_each(|param| checker.declare(param).map(drop))?;
            body.map_or(Ok(Formula::emp()), |body| checker.formula(body))
        })?;
        Ok((logicals, body))
    }

    /// Reads the predicates and lemmas of every file that has not had its turn, also of those that this opens.
    pub(super) fn define_predicates(&mut self) -> Result<(), Diagnostic> {
        let mut file = FileId::new(0);
        while let Some(unit) = self.units.get_mut(file) {
            if !std::mem::replace(&mut unit.annotations.are_defined, true) {
                unit.annotations
                    .definitions
                    .clone()
                    .iter()
                    .try_for_each(|clause| self.define(file, clause))?;
            }
            file += 1;
        }
        // A predicate that uses an unread one has no meaning either.
        if self.program.predicates.iter().any(|predicate| predicate.unsupported.is_some()) {
            for pred in self.program.predicates.indices() {
                let used = self.program.predicates_under([pred]);
                let reason =
                    used.into_iter().find_map(|used| self.program.predicates[used].unsupported.clone());
                self.program.predicates[pred].unsupported = reason;
            }
        }
        Ok(())
    }

    fn define(&mut self, file: FileId, clause: &Rc<Clause>) -> Result<(), Diagnostic> {
        match &clause.kind {
            ClauseKind::Pred { name, params, body } => {
                let id = self.predicates_of(file)?[&name.text];
                let (logicals, body) = self.check_predicate(file, clause.at, params, Some(body))?;
                let predicate = &mut self.program.predicates[id];
                predicate.logicals = logicals.decls;
                match body {
                    Ok(body) => predicate.body = body,
                    Err(gap) => {
                        predicate.unsupported =
                            Some(format!("the predicate `{}`, which is not read", name.text));
                        self.leave_unread(file, clause.at, Role::Remark, gap);
                    }
                }
            }
            ClauseKind::Lemma(term) => {
                let mut logicals = Logicals::default();
                let checked =
                    self.checking(self.site_of(file, clause.at), &[], &mut logicals, |c| lemma(c, term))?;
                let (premise, conclusion) = match checked {
                    Ok(sides) => sides,
                    // A lemma is only a help, so no verdict depends on its being read.
                    Err(gap) => {
                        self.leave_unread(file, clause.at, Role::Remark, gap);
                        return Ok(());
                    }
                };
                let span = self.span(file, clause.at);
                let lemma = |premise| Lemma {
                    logicals: logicals.decls.clone(),
                    premise,
                    conclusion: conclusion.clone(),
                    span,
                };
                self.program.lemmas.extend(premise.cases.into_iter().map(lemma));
            }
            _ => {}
        }
        Ok(())
    }
}

fn lemma(checker: &mut Checker, term: &Term) -> Checked<(Formula, Formula)> {
    match &term.kind {
        TermKind::Binary(Op::Implies, premise, conclusion) => {
            let mut premise = checker.formula(premise)?;
            premise.mention(&checker.logicals.visible, &checker.logicals.decls);
            Ok((premise, checker.formula(conclusion)?))
        }
        TermKind::Foreign(gap) => Err(Objection::Gap(term.at, gap.clone())),
        _ => {
            Err(Mistake { at: term.at, message: "a lemma has the form `premise ==> conclusion`".into() }
                .into())
        }
    }
}
