//! Matches the pattern classes of a library with the classes of a program, by the types of their fields.

use std::collections::BTreeMap;

use crate::ir::{ClassId, FieldId, Program, Type};

/// The most bindings of one predicate for one class.
const BINDINGS: usize = 64;

/// How many fields of a class are considered for one role.
const CANDIDATES: usize = 8;

/// A field of a pattern class.
pub type Role = (ClassId, FieldId);

/// The program's class for each pattern class, and its field for each role.
#[derive(Clone, Default)]
pub struct Binding {
    pub classes: BTreeMap<ClassId, ClassId>,
    pub fields: BTreeMap<Role, FieldId>,
}

pub struct Matcher<'a> {
    pub patterns: &'a Program,
    pub program: &'a Program,
    pub roles: &'a [Role],
}

impl Matcher<'_> {
    /// The ways to give each role a field of its own, where `class` stands for `pattern`.
    pub fn bindings(&self, pattern: ClassId, class: ClassId) -> Vec<Binding> {
        let mut partial = vec![Binding { classes: [(pattern, class)].into(), fields: BTreeMap::new() }];
        for _ in self.roles {
            partial = partial.iter().flat_map(|binding| self.longer(binding)).take(BINDINGS).collect();
        }
        partial
    }

    /// The bindings with one more role, of a pattern class that is already bound.
    fn longer(&self, binding: &Binding) -> Vec<Binding> {
        let is_next =
            |role: &&Role| binding.classes.contains_key(&role.0) && !binding.fields.contains_key(role);
        let Some(&role) = self.roles.iter().find(is_next) else { return Vec::new() };
        let fields = self.program.classes[binding.classes[&role.0]].fields.iter_enumerated();
        fields.filter_map(|(field, decl)| self.bind(binding, role, field, decl.ty)).take(CANDIDATES).collect()
    }

    fn bind(&self, binding: &Binding, role: Role, field: FieldId, ty: Type) -> Option<Binding> {
        let clashes = |(&other, &taken): (&Role, &FieldId)| {
            other.0 == role.0 && (taken == field || taken > field && self.stem(other) == self.stem(role))
        };
        let class = match (self.patterns.classes[role.0].fields[role.1].ty, ty) {
            _ if binding.fields.iter().any(clashes) => return None,
            (Type::Ref(pattern), Type::Ref(class)) => {
                let agrees = |(&p, &c): (&ClassId, &ClassId)| (p == pattern) == (c == class);
                Some(binding.classes.iter().all(agrees).then_some((pattern, class))?)
            }
            (wanted, _) if wanted == ty => None,
            _ => return None,
        };
        let mut binding = binding.clone();
        binding.classes.extend(class);
        binding.fields.insert(role, field);
        Some(binding)
    }

    /// The name of a role without its closing number.
    fn stem(&self, (class, field): Role) -> &str {
        self.patterns.classes[class].fields[field].name.trim_end_matches(|c: char| c.is_ascii_digit())
    }
}
