//! Stock predicates: definitions over pattern classes, which are copied for each class that fits.

mod binding;
mod choice;
mod twins;

use std::path::Path;
use std::sync::OnceLock;

use binding::{Binding, Matcher, Role};

use super::Diagnostic;
use crate::ir::{Atom, ClassId, Decl, FieldId, PredId, Predicate, Program, Span, Type};

/// A Java file whose classes are patterns and whose predicates are templates.
#[derive(Debug)]
pub struct Library(Program);

/// A template, with the classes and fields of a program that it would speak of.
#[derive(Clone)]
pub struct Offer<'l> {
    library: &'l Library,
    template: PredId,
    class: ClassId,
    binding: Binding,
}

impl Library {
    /// The library that comes with heaplore.
    pub fn stock() -> &'static Library {
        static STOCK: OnceLock<Library> = OnceLock::new();
        STOCK.get_or_init(|| {
            let text = include_str!("../../../stock/Stock.java");
            let program = super::java::load(Path::new("<stock>/Stock.java"), text, Default::default());
            Library(program.expect("the stock library is well formed"))
        })
    }

    /// Reads a library, whose names must differ from those of the stock and of the `earlier` ones. Only the
    /// stock's twins with contents may be hidden.
    pub fn load(
        path: &Path,
        source_path: &[std::path::PathBuf],
        earlier: &[Library],
    ) -> Result<Library, Diagnostic> {
        let program = super::load_with(path, source_path)?;
        if program.predicates.is_empty() {
            return Err(Diagnostic::of_file(path, "this library defines no predicate"));
        }
        let all = || earlier.iter().chain([Library::stock()]);
        let taken =
            || all().flat_map(|library| library.plain().map(|template| &library.0.predicates[template]));
        if let Some(again) = program.predicates.iter().find(|new| taken().any(|old| old.name == new.name)) {
            let (file, span) = (&program.files[again.span.file], again.span);
            let message = format!("another library already defines `{}`", again.name);
            return Err(Diagnostic::in_text(
                &file.path,
                &file.text,
                span.start as usize..span.end as usize,
                message,
            ));
        }
        Ok(Library(program))
    }

    /// The predicates that can be rooted at an object of `class`, in the order of the library. The twins with
    /// contents are not among them: see [`Offer::twins`].
    pub fn offers(&self, program: &Program, class: ClassId) -> Vec<Offer<'_>> {
        self.plain().flat_map(|template| self.offers_of(template, program, class)).collect()
    }

    /// The predicates that `name` can mean: that of a template, which may be followed by a class and then by
    /// its fields.
    pub fn named(&self, program: &Program, name: &str) -> Vec<Offer<'_>> {
        let mut found = Vec::new();
        for (template, _) in
            self.0.predicates.iter_enumerated().filter(|(_, pred)| name.starts_with(&pred.name))
        {
            found
                .extend(program.classes.indices().flat_map(|class| self.offers_of(template, program, class)));
        }
        found.retain(|offer| {
            let (short, long) = offer.names(program);
            [&self.0.predicates[offer.template].name, &short, &long].into_iter().any(|own| own == name)
        });
        found
    }

    fn offers_of(&self, template: PredId, program: &Program, class: ClassId) -> Vec<Offer<'_>> {
        let Some(pattern) = self.root(template) else { return Vec::new() };
        let under = self.0.predicates_under([template]);
        let is_complete = |binding: &Binding| {
            let mut decls = under.iter().flat_map(|&pred| &self.0.predicates[pred].logicals);
            decls.all(|decl| decl.ty.class().is_none_or(|class| binding.classes.contains_key(&class)))
        };
        let matcher = Matcher { patterns: &self.0, program, roles: &self.roles(template) };
        let bindings = matcher.bindings(pattern, class).into_iter().filter(is_complete);
        bindings.map(|binding| Offer { library: self, template, class, binding }).collect()
    }

    /// The pattern class of the first reference among the parameters.
    fn root(&self, template: PredId) -> Option<ClassId> {
        self.0.predicates[template].params().iter().find_map(|param| param.ty.class())
    }

    fn roles(&self, template: PredId) -> Vec<Role> {
        self.0.fields_under([template]).into_iter().collect()
    }
}

impl Offer<'_> {
    /// The fields of the program that the definition names.
    pub fn fields(&self) -> impl Iterator<Item = (ClassId, FieldId)> {
        self.binding.fields.iter().map(|(role, &field)| (self.binding.classes[&role.0], field))
    }

    /// `template_Class`, and the same with the fields.
    fn names(&self, program: &Program) -> (String, String) {
        let short = format!("{}_{}", self.library.0.predicates[self.template].name, tag(program, self.class));
        let fields = self.fields().map(|(class, field)| program.classes[class].fields[field].name.as_str());
        let long = [short.as_str()].into_iter().chain(fields).collect::<Vec<_>>().join("_");
        (short, long)
    }

    /// The short name if no other choice of fields and no written predicate has it, or else the long one.
    pub fn name(&self, program: &Program) -> String {
        let (short, long) = self.names(program);
        let is_written = program.predicates.iter().any(|pred| pred.name == short && !is_stock(program, pred));
        let is_alone = self.library.offers_of(self.template, program, self.class).len() <= 1;
        if is_alone && !is_written { short } else { long }
    }

    /// The predicate, if it has been added to the program.
    pub fn find(&self, program: &Program) -> Option<PredId> {
        let (name, span) = (self.name(program), program.classes[self.class].span);
        program.predicates.position(|pred| pred.name == name && pred.span == span)
    }

    /// Adds the predicate to the program, with those that it uses, unless it is there.
    pub fn define(&self, program: &mut Program) -> PredId {
        if let Some(known) = self.find(program) {
            return known;
        }
        let (name, span) = (self.name(program), program.classes[self.class].span);
        let template = &self.library.0.predicates[self.template];
        let bound = |ty: Type| ty.class().map_or(ty, |pattern| Type::Ref(self.binding.classes[&pattern]));
        let logicals = template.logicals.iter().map(|decl| Decl::new(&decl.name, bound(decl.ty))).collect();
        let id = program.predicates.push(Predicate { name, logicals, span, ..template.clone() });
        let mut body = template.body.clone();
        for atom in body.cases.iter_mut().flat_map(|case| &mut case.atoms) {
            match atom {
                Atom::Cell { class, fields, .. } => {
                    fields.iter_mut().for_each(|(field, _)| *field = self.binding.fields[&(*class, *field)]);
                    *class = self.binding.classes.get(class).copied().unwrap_or(self.class);
                }
                Atom::Instance { pred, .. } => *pred = self.part(*pred).define(program),
            }
        }
        program.predicates[id].body = body;
        id
    }

    /// The offer of a template that this one uses, over the same fields.
    fn part(&self, template: PredId) -> Self {
        let (roles, mut binding) = (self.library.roles(template), self.binding.clone());
        binding.fields.retain(|role, _| roles.contains(role));
        let class = self.library.root(template).map_or(self.class, |pattern| binding.classes[&pattern]);
        Offer { library: self.library, template, class, binding }
    }
}

/// Whether a predicate comes from a library. Its place in the source is then that of its class.
pub fn is_stock(program: &Program, predicate: &Predicate) -> bool {
    predicate.span != Span::NONE && program.classes.iter().any(|class| class.span == predicate.span)
}

/// The name of a class, after those of the classes around it if another class has the same. A class of the
/// file that was asked for has the first claim to its name.
fn tag(program: &Program, id: ClassId) -> String {
    let class = &program.classes[id];
    let mut others = program.classes.iter_enumerated().filter(|(other, _)| *other != id);
    if others.any(|(_, other)| other.name == class.name && (other.span.file == 0 || class.span.file != 0)) {
        let nested = class.binary_name.rsplit('.').next().filter(|name| name.contains('$'));
        return nested.unwrap_or(&class.binary_name).replace(['$', '.'], "_");
    }
    class.name.clone()
}
