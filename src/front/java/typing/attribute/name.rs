//! Which variable a name means, and what stands before a dot (JLS 6.5).

use super::{Attributor, FieldUse, Meaning, Typed};
use crate::front::java::qualified::simple;
use crate::front::java::syntax::Syntax;
use crate::front::java::typing::members::Lookup;
use crate::front::java::typing::names::Named;
use crate::front::java::typing::{Answer, Doubt, FieldRef, Settled, Ty, invalid, not_sure};
use crate::front::java::{Site, TypeId};

/// What stands before a dot.
pub enum Qualifier {
    Value(Typed),
    Class(TypeId),
    /// A package, or a class that is not at hand.
    Outside(Named),
}

/// The result of looking for a variable.
enum Search {
    Found(Settled<Typed>),
    Absent,
    /// No known variable has the name, but one that is not known may.
    Unseen(Doubt),
}

/// The classes from which static imports may bring a name.
#[derive(Default)]
pub struct StaticImports {
    pub classes: Vec<TypeId>,
    /// Whether there is one more, which is not at hand.
    pub foreign: bool,
}

/// Whether a field access or a call starts with `Type.super`.
pub(super) fn is_qualified_super(node: &Syntax) -> bool {
    node.children.iter().any(|child| child.kind == "super" && child.role() != "object")
}

impl Attributor<'_> {
    /// The type that `super` has.
    pub(super) fn superclass(&mut self, node: &Syntax) -> Settled<Ty> {
        let Some(class) = self.site.class else { return invalid(node, "there is no `super` here") };
        let parent = self.loader.superclasses(class).get(1).copied();
        match parent.and_then(|parent| self.loader.as_supertype(&self.loader.own_type(class), parent)) {
            Some(ty) => Ok(ty),
            None => not_sure(node, "a superclass that is not at hand"),
        }
    }

    pub(super) fn this(&mut self, node: &Syntax) -> Settled<Typed> {
        match self.site.class {
            Some(class) => Ok(Typed::plain(self.loader.own_type(class))),
            None => invalid(node, "there is no `this` here"),
        }
    }

    /// A variable or a field access.
    pub(super) fn name(&mut self, node: &Syntax) -> Settled<Typed> {
        if node.kind == "identifier" {
            return self.variable(node, node.text());
        }
        if is_qualified_super(node) {
            return not_sure(node, "`super` after the name of a type");
        }
        match (self.qualifier(node.get("object"))?, node.get("field").text()) {
            (Qualifier::Class(class), "this") => Ok(Typed::plain(self.loader.own_type(class))),
            (qualifier, name) => self.selected_field(node, qualifier, name),
        }
    }

    /// The same for a name in an annotation, which has no tree. Doubts point at `node`.
    pub(super) fn dotted_name(&mut self, node: &Syntax, name: &str) -> Settled<Typed> {
        let Some((class, field)) = name.rsplit_once('.') else { return self.variable(node, name) };
        match self.loader.find_type(self.site, class) {
            Some(class) => self.selected_field(node, Qualifier::Class(class), field),
            None => not_sure(node, format!("`{name}`")),
        }
    }

    pub(super) fn variable(&mut self, node: &Syntax, name: &str) -> Settled<Typed> {
        match self.search(node, name) {
            Search::Found(typed) => typed,
            Search::Unseen(doubt) => Err(doubt),
            Search::Absent => invalid(node, format!("`{name}` is not declared")),
        }
    }

    fn search(&mut self, node: &Syntax, name: &str) -> Search {
        let local = self.scope.iter().rfind(|local| local.name == name);
        match local.map(|local| (local.typed.clone(), local.is_binding)) {
            Some((typed, false)) => return Search::Found(typed),
            // A name before a dot could also be a class's.
            Some((typed, true))
                if matches!(self.search_fields(node, name), Search::Absent)
                    && self.loader.find_type(self.site, name).is_none() =>
            {
                return Search::Found(typed);
            }
            _ => {}
        }
        if self.bindings.contains(name) {
            return Search::Found(not_sure(node, format!("`{name}`, which a pattern may declare")));
        }
        self.search_fields(node, name)
    }

    fn search_fields(&mut self, node: &Syntax, name: &str) -> Search {
        let mut unseen = None;
        for class in self.loader.enclosing(self.site.class) {
            match (self.loader.member_field(class, name), &unseen) {
                (Lookup::Found(field), None) => {
                    let holder = self.loader.own_type(class);
                    return Search::Found(self.field_use(field, &holder, Some(class), true));
                }
                (Lookup::Found(_), Some(doubt)) => return Search::Found(Err(Doubt::clone(doubt))),
                (Lookup::NotSure, _) => {
                    unseen =
                        Some(Doubt::NotSure(node.span, format!("`{name}`, which may be an inherited field")));
                }
                (Lookup::Absent, _) => {}
            }
            let mut visible = self.loader.types[class].local.iter().flat_map(|local| &local.visible);
            if let Some((_, typed)) = visible.find(|(own, _)| own == name) {
                return Search::Found(unseen.map_or_else(|| typed.clone(), Err));
            }
        }
        match (self.imported_field(node, name), unseen) {
            (Search::Found(_), Some(doubt)) => Search::Found(Err(doubt)),
            (_, Some(doubt)) => Search::Unseen(doubt),
            (imported, None) => imported,
        }
    }

    /// The static imports that name `name`, or those with `*`.
    pub(super) fn static_imports(&mut self, name: &str, wildcard: bool) -> StaticImports {
        let mut found = StaticImports::default();
        let imports = self.loader.units.get(self.site.file).map(|unit| unit.imports.clone());
        for import in imports.unwrap_or_default() {
            let owner = match import.path.rsplit_once('.') {
                _ if !import.is_static || import.wildcard != wildcard => continue,
                _ if wildcard => import.path.as_str(),
                Some((owner, member)) if member == name => owner,
                _ => continue,
            };
            match self.loader.imported_name(self.site.file, owner) {
                Named::Class(class) if found.classes.contains(&class) => {}
                Named::Class(class) => found.classes.push(class),
                _ => found.foreign = true,
            }
        }
        found
    }

    /// An import stands outside every class, so it brings nothing that is private or only for subclasses.
    pub(super) fn is_importable(&mut self, owner: TypeId, declaration: &Syntax) -> bool {
        let outside = Site { class: None, method: None, ..self.site };
        self.loader.may_use(outside, owner, declaration, None) == Answer::Yes
    }

    /// A single import hides those with `*`. Two of one kind that offer the name would be an error.
    fn imported_field(&mut self, node: &Syntax, name: &str) -> Search {
        for wildcard in [false, true] {
            let StaticImports { classes, mut foreign } = self.static_imports(name, wildcard);
            for class in classes {
                match self.loader.member_field(class, name) {
                    Lookup::Found(field) if self.loader.field(field).id.is_none() => {
                        let declaration = self.loader.field(field).declaration.clone();
                        if self.is_importable(field.owner, &declaration) {
                            return Search::Found(self.field_use(field, &Ty::Void, None, true));
                        }
                    }
                    Lookup::NotSure => foreign = true,
                    _ => {}
                }
            }
            let doubt = Doubt::NotSure(node.span, format!("`{name}`, which a static import may provide"));
            match (foreign, wildcard) {
                (true, true) => return Search::Unseen(doubt),
                (true, false) => return Search::Found(Err(doubt)),
                _ => {}
            }
        }
        Search::Absent
    }

    /// A use of a field of an object of the type `object`. Only a name can be a constant expression.
    fn field_use(
        &mut self,
        field: FieldRef,
        object: &Ty,
        holder: Option<TypeId>,
        is_name: bool,
    ) -> Settled<Typed> {
        let mut ty = self.loader.field_type(field);
        if self.loader.field(field).id.is_some() {
            ty = match self.loader.as_supertype(object, field.owner) {
                Some(declaring) => self.loader.seen_in(&declaring, &ty),
                None => ty.replace(&|part| matches!(part, Ty::Variable(_)).then_some(Ty::Unsure)),
            };
        }
        let value = self.loader.field_value(field)?;
        let constant = if is_name { value.clone() } else { None };
        Ok(Typed { ty, constant, meaning: Meaning::Field(FieldUse { field, holder, value }) })
    }

    fn selected_field(&mut self, node: &Syntax, qualifier: Qualifier, name: &str) -> Settled<Typed> {
        let (object, is_name) = match qualifier {
            Qualifier::Value(object) => (object.ty, false),
            Qualifier::Class(class) => (Ty::Class(class, [].into()), true),
            Qualifier::Outside(_) => {
                return self.outside(node, format!("`{}`", node.dotted().unwrap_or_default()));
            }
        };
        let mut may_exist = false;
        for bound in self.loader.upper_bounds(&object) {
            match bound {
                Ty::Array(_) if name == "length" => return Ok(Typed::plain(Ty::INT)),
                Ty::Class(class, _) => match self.loader.member_field(class, name) {
                    Lookup::Found(field) => return self.field_use(field, &object, None, is_name),
                    Lookup::NotSure => may_exist = true,
                    Lookup::Absent => {}
                },
                Ty::Foreign(..) | Ty::Unsure => may_exist = true,
                _ => {}
            }
        }
        if may_exist {
            return not_sure(node, format!("the field `{name}` of {}", self.show(&object)));
        }
        invalid(node, format!("{} has no field `{name}`", self.show(&object)))
    }

    /// The doubt about a member of what is neither a variable nor a known class. If that is one word that does
    /// not start like a class's name, it is a variable that is misspelt, or declared out of sight.
    pub(super) fn outside<T>(&mut self, node: &Syntax, what: String) -> Settled<T> {
        if let Some(word) = node.optional("object").filter(|object| object.kind == "identifier")
            && word.text().starts_with(char::is_lowercase)
        {
            let imports = &self.loader.units[self.site.file].imports;
            if !imports.iter().any(|import| simple(&import.path) == word.text()) {
                self.variable(word, word.text())?;
            }
        }
        not_sure(node, what)
    }

    /// A name before a dot is a variable if one is in scope, or else a type, or else a package (JLS 6.5.2).
    pub(super) fn qualifier(&mut self, node: &Syntax) -> Settled<Qualifier> {
        let named = match (node.kind, node.dotted()) {
            ("identifier", _) => match self.search(node, node.text()) {
                Search::Found(typed) => return self.record(node, typed).map(Qualifier::Value),
                _ if self.local_classes.contains(node.text()) => return not_sure(node, "a local class"),
                // That no unseen field hides a class is among the assumptions of a verdict.
                Search::Absent | Search::Unseen(_) => self.loader.type_name(self.site, node.text()),
            },
            ("super", _) => {
                let typed = self.superclass(node).map(Typed::plain);
                return self.record(node, typed).map(Qualifier::Value);
            }
            ("field_access", Some(_)) => {
                let name = node.get("field").text();
                match self.qualifier(node.get("object"))? {
                    Qualifier::Outside(before) => self.loader.selected_type(self.site.file, before, name),
                    Qualifier::Class(class) if self.is_member_class(class, name) => {
                        self.loader.selected_type(self.site.file, Named::Class(class), name)
                    }
                    qualifier => {
                        let typed = self.selected_field(node, qualifier, name);
                        return self.record(node, typed).map(Qualifier::Value);
                    }
                }
            }
            _ => return self.operand(node).map(Qualifier::Value),
        };
        Ok(match named {
            Named::Class(class) => Qualifier::Class(class),
            other => Qualifier::Outside(other),
        })
    }

    /// Whether `class.name` means a class. A field of the same name comes first.
    fn is_member_class(&mut self, class: TypeId, name: &str) -> bool {
        !matches!(self.loader.member_field(class, name), Lookup::Found(_))
            && self.loader.member_class(class, name).is_some()
    }
}
