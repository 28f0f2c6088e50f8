//! Which fields, methods and classes a class has, and who may use them (JLS 6.6, 8.2).

use super::{Answer, Ty};
use crate::front::java::declarations::Field;
use crate::front::java::syntax::Syntax;
use crate::front::java::{Loader, MethodId, Site, TypeId};
use crate::ir::ProcKind;

/// A field, by the class that declares it and its position there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FieldRef {
    pub owner: TypeId,
    pub index: usize,
}

/// The result of looking for a field.
pub enum Lookup {
    Found(FieldRef),
    Absent,
    /// None is known, but not all members are.
    NotSure,
}

/// The methods of one name that a class has, overridden ones included.
#[derive(Default)]
pub struct Overloads {
    pub methods: Vec<MethodId>,
    /// Whether it may have more.
    pub incomplete: bool,
}

impl Overloads {
    pub fn add(&mut self, more: Overloads) {
        self.incomplete |= more.incomplete;
        for method in more.methods {
            if !self.methods.contains(&method) {
                self.methods.push(method);
            }
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Access {
    Private,
    Package,
    Protected,
    Public,
}

impl Loader {
    pub(in crate::front::java) fn field(&self, field: FieldRef) -> &Field {
        &self.types[field.owner].fields[field.index]
    }

    /// The access of a member of `owner`.
    fn access(&self, owner: TypeId, declaration: &Syntax) -> Access {
        if declaration.has_modifier("private") {
            Access::Private
        } else if declaration.has_modifier("protected") {
            Access::Protected
        } else if declaration.has_modifier("public")
            || declaration.kind == "enum_constant"
            || self.types[owner].is_interface()
        {
            Access::Public
        } else if declaration.kind == "formal_parameter" {
            // The component of a record.
            Access::Private
        } else {
            Access::Package
        }
    }

    /// Whether `class` has a member that `owner`, which is the class or above it, declares.
    fn inherits(&mut self, class: TypeId, owner: TypeId, declaration: &Syntax) -> bool {
        match self.access(owner, declaration) {
            Access::Private => class == owner,
            Access::Protected | Access::Public => true,
            // It is passed down only as long as the chain of subclasses stays in the package.
            Access::Package => self.lineage(class).iter().all(|&between| {
                self.types[between].package == self.types[owner].package
                    || !self.lineage(between).contains(&owner)
            }),
        }
    }

    /// The classes among `owners` that are not above another of them, which would hide their member.
    fn lowest(&mut self, owners: &[TypeId]) -> Vec<TypeId> {
        let mut lowest = owners.to_vec();
        for &owner in owners {
            let above = self.lineage(owner);
            lowest.retain(|&other| other == owner || !above.contains(&other));
        }
        lowest
    }

    /// The class of this name that `class` itself declares.
    pub(super) fn nested_class(&self, class: TypeId, name: &str) -> Option<TypeId> {
        self.types[class].nested.iter().copied().find(|&nested| self.types[nested].name == name)
    }

    /// The class of this name that `class` declares or inherits.
    pub(super) fn member_class(&mut self, class: TypeId, name: &str) -> Option<TypeId> {
        if let Some(own) = self.nested_class(class, name) {
            return Some(own);
        }
        let mut owners = self.lineage(class).to_vec();
        owners.retain(|&owner| self.nested_class(owner, name).is_some());
        for owner in self.lowest(&owners) {
            let member = self.nested_class(owner, name)?;
            if self.inherits(class, owner, &self.types[member].node.clone()) {
                return Some(member);
            }
        }
        None
    }

    pub(in crate::front::java) fn own_field(&self, owner: TypeId, name: &str) -> Option<FieldRef> {
        let index = self.types[owner].fields.iter().position(|field| field.variable.name == name)?;
        Some(FieldRef { owner, index })
    }

    /// The field of this name that `class` declares or inherits.
    pub(super) fn member_field(&mut self, class: TypeId, name: &str) -> Lookup {
        if let Some(own) = self.own_field(class, name) {
            return Lookup::Found(own);
        }
        let lineage = self.lineage(class);
        let mut owners = lineage.to_vec();
        owners.retain(|&owner| self.own_field(owner, name).is_some());
        let mut found = None;
        for owner in self.lowest(&owners) {
            let Some(field) = self.own_field(owner, name) else { continue };
            if self.inherits(class, owner, &self.field(field).declaration.clone()) {
                found = Some(field);
            }
        }
        for &ancestor in lineage.iter() {
            let has_unseen = self.has_unseen_fields(ancestor, name);
            let is_in_doubt = match found {
                // An unseen field hides one above it. One that is inherited beside it would be an error.
                Some(field) => {
                    has_unseen && ancestor != field.owner && self.lineage(ancestor).contains(&field.owner)
                }
                None => has_unseen || self.has_foreign_parent(ancestor),
            };
            if is_in_doubt {
                return Lookup::NotSure;
            }
        }
        found.map_or(Lookup::Absent, Lookup::Found)
    }

    /// Whether the class itself may declare a field of this name that is not among its `fields`.
    fn has_unseen_fields(&mut self, class: TypeId, name: &str) -> bool {
        self.is_abridged(class)
            || self.types[class].has_unreadable_member
            || self.generated(class).may_add_field(name)
    }

    /// Whether the class itself may declare a method of this name that is not among its `methods`.
    pub(in crate::front::java) fn has_unseen_methods(&mut self, class: TypeId, name: &str) -> bool {
        let decl = &self.types[class];
        let is_implicit = match decl.node.kind {
            "enum_declaration" => matches!(name, "values" | "valueOf"),
            "record_declaration" => {
                let is_undeclared_accessor =
                    self.own_field(class, name).is_some() && !decl.methods.contains_key(name);
                matches!(name, "equals" | "hashCode" | "toString") || is_undeclared_accessor
            }
            "annotation_type_declaration" => true,
            _ => false,
        };
        is_implicit || decl.has_unreadable_member || self.generated(class).adds_methods
    }

    /// Whether a member that is not known could hide a class or variable from the code of `class`.
    pub(in crate::front::java) fn has_unseen_members(&mut self, class: TypeId) -> bool {
        self.has_foreign_ancestor(class)
            || self.lineage(class).iter().any(|&ancestor| self.types[ancestor].has_unreadable_member)
    }

    /// The methods of this name that `class` declares or inherits.
    pub(super) fn member_methods(&mut self, class: TypeId, name: &str) -> Overloads {
        let mut found = Overloads::default();
        // Where the signatures of the JDK list a name, they list it in the supertypes too.
        let mut listed: Vec<TypeId> = Vec::new();
        let lineage = self.lineage(class);
        for &owner in lineage.iter() {
            let declared = self.types[owner].methods.get(name).cloned().unwrap_or_default();
            if self.is_library(owner) && !declared.is_empty() && self.is_abridged(owner) {
                listed.extend(self.lineage(owner).iter());
            }
            for id in declared {
                let node = self.methods[id].node.clone();
                // The static methods of an interface are not passed on.
                let stays = self.types[owner].is_interface() && self.methods[id].kind == ProcKind::Static;
                if owner == class || !stays && self.inherits(class, owner, &node) {
                    found.methods.push(id);
                }
            }
        }
        if !listed.is_empty() {
            for &owner in lineage.iter() {
                let is_uniform = self.is_library(owner)
                    && self.types[owner].node.annotations().any(|it| it.text() == "@Uniform");
                if is_uniform
                    && self
                        .lineage(owner)
                        .iter()
                        .any(|above| listed.contains(above) && self.types[*above].methods.contains_key(name))
                {
                    listed.extend(self.lineage(owner).iter());
                }
            }
        }
        for &owner in lineage.iter() {
            let has_more = self.has_foreign_parent(owner)
                || self.has_unseen_methods(owner, name)
                || self.is_abridged(owner);
            found.incomplete |= has_more && !listed.contains(&owner);
        }
        found
    }

    /// The method without parameters that an object of exactly this class has, if that is certain.
    pub(in crate::front::java) fn method_without_parameters(
        &mut self,
        class: TypeId,
        name: &str,
    ) -> Option<MethodId> {
        let Overloads { mut methods, incomplete } = self.member_methods(class, name);
        // A method of a class comes before those of interfaces, however far up it stands.
        methods.retain(|&id| {
            self.methods[id].params.is_empty() && !self.types[self.methods[id].owner].is_interface()
        });
        let owners: Vec<TypeId> = methods.iter().map(|&id| self.methods[id].owner).collect();
        let lowest = *self.lowest(&owners).first()?;
        if incomplete && lowest != class {
            return None;
        }
        methods.into_iter().find(|&id| self.methods[id].owner == lowest)
    }

    pub(in crate::front::java) fn constructors(&mut self, class: TypeId) -> Overloads {
        let generated = self.generated(class).adds_constructors;
        let decl = &self.types[class];
        let mut methods = decl.constructors.clone();
        let incomplete = generated
            || !matches!(decl.node.kind, "class_declaration" | "record_declaration")
            || decl.has_unreadable_member
            || self.is_abridged(class) && methods.iter().all(|&id| self.methods[id].is_implicit());
        if incomplete {
            // Any other constructor would take the place of the default one.
            methods.retain(|&id| !self.methods[id].is_implicit());
        }
        Overloads { methods, incomplete }
    }

    fn package_of(&self, site: Site) -> &str {
        match site.class {
            Some(class) => &self.types[class].package,
            None => &self.units[site.file].package,
        }
    }

    /// Whether the code at `site` may name the class.
    pub(super) fn may_name(&mut self, site: Site, class: TypeId) -> Answer {
        let node = self.types[class].node.clone();
        match self.types[class].outer {
            Some(outer) => self.may_use(site, outer, &node, None),
            None => {
                (node.has_modifier("public") || self.types[class].package == self.package_of(site)).into()
            }
        }
    }

    /// Whether the code at `site` may use a member that `owner` declares. `object` is the type of the
    /// expression through which it uses an instance member.
    pub(super) fn may_use(
        &mut self,
        site: Site,
        owner: TypeId,
        declaration: &Syntax,
        object: Option<&Ty>,
    ) -> Answer {
        let in_package = self.types[owner].package == self.package_of(site);
        match self.access(owner, declaration) {
            Access::Public => Answer::Yes,
            Access::Private => {
                (self.enclosing(Some(owner)).last() == self.enclosing(site.class).last()).into()
            }
            Access::Package => in_package.into(),
            Access::Protected if in_package => Answer::Yes,
            Access::Protected => {
                // A subclass may use it, but only on objects of its own class (JLS 6.6.2).
                let mut answer = Answer::No;
                for class in self.enclosing(site.class) {
                    let own = Ty::Class(class, [].into());
                    let is_own = object.map_or(Answer::Yes, |object| self.is_subtype(object, &own));
                    answer = answer.max(self.is_subclass(class, owner).min(is_own));
                }
                answer
            }
        }
    }
}
