//! The names that an annotation in a Java file can use.

use super::known::{self, is_known_class};
use super::qualified::simple;
use super::repr::Repr;
use super::typing::Ty;
use super::{Loader, Site, TypeId, body};
use crate::front::Diagnostic;
use crate::front::spec::ast::{Place, Role, Word};
use crate::front::spec::lexer::lexemes;
use crate::front::spec::{
    Checked, Checker, Gap, JavaMember, Logicals, Mistake, Objection, Scope, Variable, mistake,
};
use crate::front::stock::Library;
use crate::ir::{ClassId, Decl, Each, Expr, PredId, Program, Type};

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
        let (element, dimensions) = (name.text.trim_end_matches("[]"), name.text.matches("[]").count());
        let mut candidates = self.loader.types_named(element);
        if candidates.iter().any(|&ty| self.loader.file_of(ty) == file) {
            candidates.retain(|&ty| self.loader.file_of(ty) == file);
        }
        let repr = match (class, &candidates[..]) {
            _ if dimensions > 0 => {
                let ty = match (self.loader.resolve_name(self.site, element), &candidates[..]) {
                    (Ty::Foreign(..) | Ty::Unsure, &[only]) => Ty::Class(only, [].into()),
                    (ty, _) => ty,
                };
                self.loader.repr(&ty.in_arrays(dimensions))
            }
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
            [] if self.elsewhere.is_none() => self.stock_predicate(name),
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

    fn add_each(&mut self, each: &Each, variables: Vec<Decl>, at: Place) -> Option<PredId> {
        let span = self.loader.span(self.site.file, at);
        let predicates = &mut self.loader.program.predicates;
        Some(predicates.push(each.predicate(predicates.next_idx(), variables, span)))
    }

    fn is_predicate(&mut self, name: &str) -> bool {
        let is_written =
            !self.loader.predicates_named(self.site.file, name).is_ok_and(|found| found.is_empty());
        is_written || !Library::stock().named(&self.loader.program, name).is_empty()
    }

    fn predicate_names(&self) -> Vec<String> {
        let written = self.loader.program.predicates.iter().map(|predicate| predicate.name.clone());
        written.chain(Library::stock().names(&self.loader.program)).collect()
    }

    fn field_names(&self) -> Vec<String> {
        let fields = self.around().into_iter().flat_map(|ty| &self.loader.types[ty].fields);
        fields.map(|field| field.variable.name.clone()).collect()
    }

    fn field_named(&mut self, name: &str) -> JavaMember {
        let owners = self.with_supertypes(self.around());
        if owners.iter().any(|&ty| self.loader.types[ty].field(name).is_some()) {
            return JavaMember::Declared;
        }
        self.undeclared_member(&self.around(), name)
    }

    fn method_named(&mut self, name: &str, arity: usize) -> JavaMember {
        let (owners, name) = match name.rsplit_once('.') {
            None => (self.around(), name),
            Some((qualifier, name)) => match self.loader.find_type(self.site, qualifier) {
                Some(ty) => (vec![ty], name),
                None => return JavaMember::Possible,
            },
        };
        let lineage = self.with_supertypes(owners.clone());
        let overloads = lineage.iter().filter_map(|&ty| self.loader.types[ty].methods.get(name)).flatten();
        let mut methods = overloads.map(|&method| &self.loader.methods[method]);
        if methods.any(|method| method.params.len() == arity || method.is_variadic()) {
            return JavaMember::Declared;
        }
        self.undeclared_member(&owners, name)
    }

    fn has_superclass(&self, class: ClassId) -> bool {
        self.loader
            .types
            .iter()
            .any(|decl| decl.class == Some(class) && decl.node.optional("superclass").is_some())
    }

    fn container_named(&mut self, name: &Word, arguments: &[Word]) -> Option<Type> {
        let class = match self.loader.resolve_name(self.site, &name.text) {
            Ty::Class(class, _) if self.loader.is_library(class) => class,
            // A learned contract may name a type that the file does not import.
            Ty::Foreign(..) => self.loader.library_class(known::qualified(&name.text)?)?,
            _ => return None,
        };
        let mut args = Vec::new();
        for argument in arguments {
            args.push(
                match (
                    self.loader.resolve_name(self.site, &argument.text),
                    &self.loader.types_named(&argument.text)[..],
                ) {
                    (Ty::Foreign(..), &[only]) => Ty::Class(only, [].into()),
                    (ty, _) => ty,
                },
            );
        }
        if args.len() != self.loader.own_type(class).parts().len() {
            return None;
        }
        let repr = self.loader.repr(&Ty::Class(class, args.into()));
        matches!(repr, Repr::Container(..)).then(|| self.loader.ir_type(&repr))
    }

    fn static_named(&mut self, name: &str) -> Option<ClassId> {
        let field = self.loader.static_field_named(self.site, name)?;
        Some(self.loader.static_class(field))
    }

    fn is_in_unread_clause(&self, name: &str) -> bool {
        self.loader.is_in_unread_clause(self.site, name)
    }
}

impl View<'_> {
    fn around(&self) -> Vec<TypeId> {
        self.loader.enclosing(self.site.class)
    }

    fn with_supertypes(&mut self, types: Vec<TypeId>) -> Vec<TypeId> {
        types.into_iter().flat_map(|ty| self.loader.lineage(ty).to_vec()).collect()
    }

    /// For a name that no declaration at hand gives to a member of `owners`.
    fn undeclared_member(&mut self, owners: &[TypeId], name: &str) -> JavaMember {
        let mut imports = self.loader.units[self.site.file].imports.iter();
        let may_import = imports.any(|it| it.is_static && (it.wildcard || simple(&it.path) == name));
        let is_incomplete = |&ty: &TypeId| {
            is_known_class(&self.loader.types[ty].qualified)
                || self.loader.has_unseen_members(ty)
                || self.loader.generated(ty).adds_methods
        };
        if may_import || owners.iter().any(is_incomplete) { JavaMember::Possible } else { JavaMember::Absent }
    }

    /// The stock predicate of this name, which is added to the program on first use.
    fn stock_predicate(&mut self, name: &Word) -> Result<PredId, Mistake> {
        let program = &self.loader.program;
        let offer = Library::stock()
            .choose(program, &name.text)
            .map_err(|message| Mistake { at: name.at, message })?;
        if let Some(message) = offer.crossing(program) {
            self.loader.warn(self.site.file, Mistake { at: name.at, message });
        }
        Ok(offer.define(&mut self.loader.program))
    }
}

impl Loader {
    /// Runs `check` on annotations that stand at `site`. A gap is no error, so it is left to the caller.
    pub(super) fn checking<T>(
        &mut self,
        site: Site,
        variables: &[Variable],
        logicals: &mut Logicals,
        check: impl FnOnce(&mut Checker) -> Checked<T>,
    ) -> Result<Result<T, Gap>, Diagnostic> {
        let mut view = View { loader: self, site, elsewhere: None };
        let result = check(&mut Checker { scope: &mut view, variables, logicals });
        match (result, view.elsewhere) {
            (Ok(checked), _) => Ok(Ok(checked)),
            (Err(_), Some(error)) => Err(error),
            (Err(Objection::Gap(_, gap)), None) => Ok(Err(gap)),
            (Err(Objection::Mistake(mistake)), None) => Err(self.error(site.file, mistake)),
        }
    }

    /// Whether the name occurs in an unread clause of the method at `site`, or in a declaration of JML.
    pub(super) fn is_in_unread_clause(&self, site: Site, name: &str) -> bool {
        let own = site.method.map_or(0..0, |method| {
            let span = self.methods[method].node.span;
            span.start as usize..span.end as usize
        });
        let own = self.units[site.file].annotations.dropped_before(own).map(|dropped| (site.file, dropped));
        let all = self.units.iter_enumerated().flat_map(|(file, unit)| {
            unit.annotations.dropped_before(0..usize::MAX).map(move |dropped| (file, dropped))
        });
        own.chain(all.filter(|(_, dropped)| dropped.role == Role::Declaration)).any(|(file, dropped)| {
            let text = &self.program.files[file].text;
            // A comment that only resembles a clause still has its opening.
            let opening = dropped.at.of(text).len() - dropped.at.of(text).trim_start_matches('/').len();
            let at = Place { start: dropped.at.start + opening, ..dropped.at };
            lexemes(text, at).any(|lexeme| lexeme.at.of(text) == name)
        })
    }
}
