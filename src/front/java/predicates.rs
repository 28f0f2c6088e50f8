//! Predicates and lemmas, and the names that annotations can use.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::repr::Repr;
use super::typing::Ty;
use super::{Loader, Site, TypeId, body};
use crate::front::Diagnostic;
use crate::front::spec::ast::{Clause, ClauseKind, Op, Param, Place, Term, TermKind, Word};
use crate::front::spec::{Checker, Logicals, Mistake, Scope, Variable, mistake};
use crate::front::stock::Library;
use crate::ir::{ClassId, Expr, FileId, Formula, Lemma, PredId, Predicate, Program, Type};

/// The declarations as an annotation at `site` sees them.
struct View<'l> {
    loader: &'l mut Loader,
    site: Site,
    /// An error that came up in another file.
    elsewhere: Option<Diagnostic>,
}

impl Scope for View<'_> {
    fn program(&self) -> &Program {
        &self.loader.program
    }

    /// As in Java, except that a class which is out of scope can be named if no other has its name.
    fn type_named(&mut self, name: &Word) -> Result<Type, Mistake> {
        let Site { file, class, .. } = self.site;
        let mut candidates = self.loader.types_named(&name.text);
        if candidates.iter().any(|&ty| self.loader.file_of(ty) == file) {
            candidates.retain(|&ty| self.loader.file_of(ty) == file);
        }
        let repr = match (class, &candidates[..]) {
            (None, &[only]) if self.loader.file_of(only) == file => Repr::Cell(only),
            _ => {
                let ty = self.loader.resolve_name(self.site, &name.text);
                let repr = self.loader.repr(&ty);
                let is_free = matches!(ty, Ty::Foreign(..) | Ty::Unsure) || matches!(repr, Repr::Other(_));
                match candidates[..] {
                    [only] if is_free => Repr::Cell(only),
                    [_, _, ..] if is_free => {
                        let message = format!("several classes are called `{}`; qualify the name", name.text);
                        return mistake(name.at, message);
                    }
                    _ => repr,
                }
            }
        };
        Ok(self.loader.ir_type(&repr))
    }

    fn predicate_named(&mut self, name: &Word) -> Result<PredId, Mistake> {
        let found = self.loader.predicates_named(self.site.file, &name.text).unwrap_or_else(|error| {
            self.elsewhere = Some(error);
            Vec::new()
        });
        match found[..] {
            [only] => Ok(only),
            [] if self.elsewhere.is_none() => stock_predicate(&mut self.loader.program, name),
            [] => mistake(name.at, format!("there is no predicate `{}`", name.text)),
            _ => mistake(name.at, format!("several files define `{0}`; write `File.{0}`", name.text)),
        }
    }

    fn constant_named(&mut self, name: &str) -> Option<(Expr, Type)> {
        body::constant(self.loader, self.site, name)
    }

    fn constant_field(&mut self, class: ClassId, name: &str) -> Option<Expr> {
        let site = self.loader.inside_type(self.loader.types.position(|decl| decl.class == Some(class))?);
        Some(body::constant(self.loader, site, name)?.0)
    }
}

impl Loader {
    /// Runs `check` on annotations that stand at `site`.
    pub(super) fn checking<T>(
        &mut self,
        site: Site,
        variables: &[Variable],
        logicals: &mut Logicals,
        check: impl FnOnce(&mut Checker) -> Result<T, Mistake>,
    ) -> Result<T, Diagnostic> {
        let mut view = View { loader: self, site, elsewhere: None };
        let result = check(&mut Checker { scope: &mut view, variables, logicals });
        result.map_err(|error| view.elsewhere.unwrap_or_else(|| view.loader.error(site.file, error)))
    }

    /// The loaded classes whose qualified name is `name` or, failing that, ends with it.
    pub(super) fn types_named(&self, name: &str) -> Vec<TypeId> {
        let classes = || self.types.iter_enumerated().filter(|(_, decl)| decl.has_cells());
        let suffix = format!(".{name}");
        let mut found: Vec<TypeId> =
            classes().filter(|(_, decl)| decl.qualified == name).map(|(ty, _)| ty).collect();
        if found.is_empty() || !name.contains('.') {
            found.extend(classes().filter(|(_, decl)| decl.qualified.ends_with(&suffix)).map(|(ty, _)| ty));
        }
        found
    }

    /// The file's own predicate of this name, or else those of all other files. `File.name` picks the file.
    fn predicates_named(&mut self, file: FileId, name: &str) -> Result<Vec<PredId>, Diagnostic> {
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

    fn site_of(&self, file: FileId, at: Place) -> Site {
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
    ) -> Result<(Logicals, Formula), Diagnostic> {
        let mut logicals = Logicals::default();
        let body = self.checking(self.site_of(file, at), &[], &mut logicals, |checker| {
            params.iter().try_for_each(|param| checker.declare(param).map(drop))?;
            body.map_or(Ok(Formula::emp()), |body| checker.formula(body))
        })?;
        Ok((logicals, body))
    }

    /// Reads the predicates and lemmas of every file, also of those that this opens.
    pub(super) fn define_predicates(&mut self) -> Result<(), Diagnostic> {
        let mut file = FileId::new(0);
        while let Some(unit) = self.units.get(file) {
            unit.annotations.definitions.clone().iter().try_for_each(|clause| self.define(file, clause))?;
            file += 1;
        }
        Ok(())
    }

    fn define(&mut self, file: FileId, clause: &Rc<Clause>) -> Result<(), Diagnostic> {
        match &clause.kind {
            ClauseKind::Pred { name, params, body } => {
                let id = self.predicates_of(file)?[&name.text];
                let (logicals, body) = self.check_predicate(file, clause.at, params, Some(body))?;
                let predicate = &mut self.program.predicates[id];
                (predicate.logicals, predicate.body) = (logicals.decls, body);
            }
            ClauseKind::Lemma(term) => {
                let mut logicals = Logicals::default();
                let (premise, conclusion) =
                    self.checking(self.site_of(file, clause.at), &[], &mut logicals, |c| lemma(c, term))?;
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

/// The stock predicate of this name, which is added to the program on first use.
fn stock_predicate(program: &mut Program, name: &Word) -> Result<PredId, Mistake> {
    const LISTED: usize = 8;
    match &Library::stock().named(program, &name.text)[..] {
        [] => mistake(name.at, format!("there is no predicate `{}`", name.text)),
        [only] => Ok(only.define(program)),
        several => {
            let names: Vec<String> = several.iter().take(LISTED).map(|offer| offer.name(program)).collect();
            let message = format!(
                "the stock predicate `{}` fits in several ways; choose one: {}",
                name.text,
                names.join(", ")
            );
            mistake(name.at, message)
        }
    }
}

fn lemma(checker: &mut Checker, term: &Term) -> Result<(Formula, Formula), Mistake> {
    match &term.kind {
        TermKind::Binary(Op::Implies, premise, conclusion) => {
            let mut premise = checker.formula(premise)?;
            premise.mention(&checker.logicals.visible, &checker.logicals.decls);
            Ok((premise, checker.formula(conclusion)?))
        }
        _ => mistake(term.at, "a lemma has the form `premise ==> conclusion`"),
    }
}
