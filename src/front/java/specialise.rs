//! Cells as type arguments of the program's own generic classes and methods.
//!
//! A type parameter that the program only ever gives cells stands for their nearest common supertype throughout. Any
//! other stays opaque, and a cell cannot pass through it.

use std::collections::BTreeMap;

use super::repr::Repr;
use super::syntax::Syntax;
use super::typing::{Generic, Ty, Variable};
use super::{Loader, TypeId};

/// For some type parameters, the qualified name of their class; `None` for one that has to stay generic.
pub type Arguments = BTreeMap<String, Option<String>>;

impl Loader {
    /// The declaration of a generic class or method, with the class that it is or is in.
    fn declaration_of(&self, owner: Generic) -> (TypeId, &Syntax) {
        match owner {
            Generic::Class(class) => (class, &self.types[class].node),
            Generic::Method(method) => (self.methods[method].owner, &self.methods[method].node),
        }
    }

    /// A name for a type parameter that is the same in each translation.
    fn key_of(&self, Variable { owner, index }: Variable) -> String {
        let (class, node) = self.declaration_of(owner);
        format!("{} {} {index}", self.types[class].qualified, node.start())
    }

    fn argument_of(&mut self, variable: Variable) -> Option<TypeId> {
        let name = self.opaque.arguments.get(&self.key_of(variable))?.clone()?;
        self.class_named(&name)
    }

    /// The type with its class in the place of each parameter that has one.
    pub(super) fn specialised(&mut self, ty: &Ty) -> Ty {
        let mut arguments = Vec::new();
        if !self.opaque.arguments.is_empty() {
            for variable in variables_in(ty) {
                arguments
                    .extend(self.argument_of(variable).map(|class| (variable, Ty::Class(class, [].into()))));
            }
        }
        if arguments.is_empty() { ty.clone() } else { ty.substitute(&arguments) }
    }

    /// Notes what the parameters in a `declared` type are where it is `seen` as another, which does not fit it.
    pub(super) fn note_arguments(&mut self, declared: &Ty, seen: &Ty) {
        let Ty::Variable(variable) = *declared else {
            if declared.parts().len() == seen.parts().len() {
                declared
                    .parts()
                    .iter()
                    .zip(seen.parts())
                    .for_each(|(declared, seen)| self.note_arguments(declared, seen));
            } else {
                variables_in(declared)
                    .into_iter()
                    .for_each(|it| self.note_arguments(&Ty::Variable(it), &Ty::Unsure));
            }
            return;
        };
        let (key, current) = (self.key_of(variable), self.argument_of(variable));
        let (class, noted) = match (self.repr(seen), self.findings.arguments.get(&key).cloned()) {
            (_, Some(None)) => return,
            (Repr::Cell(class), Some(Some(noted))) => (class, self.class_named(&noted)),
            (Repr::Cell(class), None) if current.is_some() || self.can_specialise(variable.owner) => {
                (class, current)
            }
            _ if current.is_none() => return,
            _ => return drop(self.findings.arguments.insert(key, None)),
        };
        let common = noted.map_or(Some(class), |noted| self.common_supertype(variable, [noted, class]));
        self.findings.wants_objects |= common.is_none();
        if common.is_none() || common != current {
            let name = common.map(|class| self.types[class].qualified.clone());
            let name = name.filter(|name| self.class_named(name) == common);
            self.findings.arguments.insert(key, name);
        }
    }

    /// The nearest class of cells that is above both, and within the bounds of the parameter.
    fn common_supertype(&mut self, variable: Variable, [a, b]: [TypeId; 2]) -> Option<TypeId> {
        let bounds: Vec<Ty> = self.bounds(variable);
        let mut candidates = self.lineage(a).to_vec();
        candidates.retain(|&it| {
            let above = self.lineage(it);
            let is_within =
                bounds.iter().all(|bound| matches!(bound, Ty::Class(own, _) if above.contains(own)));
            self.types[it].has_cells && self.lineage(b).contains(&it) && (is_within || it == a && a == b)
        });
        candidates.into_iter().rev().max_by_key(|&it| self.lineage(it).len())
    }

    /// Generic code that has a contract has to be right for all arguments.
    fn can_specialise(&self, owner: Generic) -> bool {
        let (class, node) = self.declaration_of(owner);
        let unit = self.units.get(self.file_of(class));
        unit.is_some_and(|unit| !unit.annotations.has_contract(node.start()..node.span.end as usize))
    }

    /// What a verdict on a method has to say of the type parameters around it.
    pub(super) fn specialisations(&mut self, class: TypeId, method: super::MethodId) -> Vec<String> {
        let mut found = Vec::new();
        if !self.opaque.arguments.is_empty() && self.file_of(class) == 0 {
            for variable in [self.class_variables(class), self.variables(Generic::Method(method))].concat() {
                let Some(argument) = self.argument_of(variable) else { continue };
                let [name, argument] = [self.variable_name(variable), &self.types[argument].name];
                found.push(format!(
                    "the type parameter `{name}` is `{argument}`, as everywhere in the program"
                ));
            }
        }
        found
    }
}

fn variables_in(ty: &Ty) -> Vec<Variable> {
    match ty {
        Ty::Variable(variable) => vec![*variable],
        _ => ty.parts().iter().flat_map(variables_in).collect(),
    }
}
