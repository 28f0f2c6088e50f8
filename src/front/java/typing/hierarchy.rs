//! Supertypes, and the type arguments that a class passes to them.

use std::collections::VecDeque;
use std::rc::Rc;

use super::names::Named;
use super::ty::Variable;
use super::{Answer, Ty};
use crate::front::java::syntax::Node;
use crate::front::java::{Loader, Site, TypeId};

/// How many classes may wait for their supertypes, each to be found through those of the next.
const MAX_DEPTH: usize = 200;

/// How many supertypes of a class are followed. The others count as not at hand.
const MAX_ANCESTORS: usize = 100;

/// The direct supertypes of a class, without their arguments. Names can be looked up once these are known.
#[derive(Clone, Default)]
pub struct Parents {
    /// Each with the node that writes it, unless it goes without saying.
    declared: Vec<(TypeId, Option<Node>)>,
    /// Whether there is another, whose declaration is not at hand.
    foreign: bool,
    /// Whether they are still being looked up.
    pending: bool,
}

impl Loader {
    fn parents(&mut self, class: TypeId) -> Parents {
        if let Some(known) = self.memo.parents.get(&class) {
            return known.clone();
        }
        if self.memo.type_depth > MAX_DEPTH {
            return self
                .memo
                .parents
                .entry(class)
                .or_insert(Parents { foreign: true, ..Parents::default() })
                .clone();
        }
        self.memo.parents.insert(class, Parents { pending: true, ..Parents::default() });
        self.memo.type_depth += 1;
        let parents = self.find_parents(class);
        self.memo.type_depth -= 1;
        self.memo.parents.insert(class, parents.clone());
        parents
    }

    fn find_parents(&mut self, class: TypeId) -> Parents {
        let node = self.types[class].node.clone();
        let local = self.types[class].local.as_ref();
        let site =
            local.map_or(Site { class: self.types[class].outer, ..self.inside_type(class) }, |it| it.site);
        let mut parents = Parents::default();
        // A class that it extends has to come before `Object`.
        if let Some(Ty::Class(parent, _)) = local.and_then(|it| it.parent.as_ref()) {
            parents.declared.push((*parent, None));
        }
        let implicit = match node.kind {
            "enum_declaration" => "java.lang.Enum",
            "record_declaration" => "java.lang.Record",
            _ => "java.lang.Object",
        };
        if node.optional("superclass").is_none() && self.types[class].qualified != implicit {
            parents.declared.extend(self.library_class(implicit).map(|parent| (parent, None)));
        }
        parents.foreign = node.kind == "annotation_type_declaration";

        let interfaces = ["super_interfaces", "extends_interfaces"]
            .into_iter()
            .filter_map(|kind| node.of_kind(kind)?.of_kind("type_list"));
        for written in node.all("superclass").chain(interfaces).flat_map(|list| list.parts()) {
            match written.dotted().map(|name| self.type_name(site, &name)) {
                Some(Named::Class(parent)) => parents.declared.push((parent, Some(written.clone()))),
                _ => parents.foreign = true,
            }
        }
        parents
    }

    /// The class and all its declared supertypes.
    pub(in crate::front::java) fn lineage(&mut self, class: TypeId) -> Rc<[TypeId]> {
        if let Some(known) = self.memo.lineages.get(&class) {
            return known.clone();
        }
        let mut found = vec![class];
        let mut is_final = true;
        let mut done = 0;
        while let Some(&next) = found.get(done) {
            let parents = self.parents(next);
            is_final &= !parents.pending;
            for (parent, _) in parents.declared {
                if !found.contains(&parent) {
                    found.push(parent);
                }
            }
            done += 1;
            if found.len() > MAX_ANCESTORS {
                self.memo.parents.entry(class).or_default().foreign = true;
                break;
            }
        }
        let found: Rc<[TypeId]> = found.into();
        if is_final {
            self.memo.lineages.insert(class, found.clone());
        }
        found
    }

    /// The class, and those at hand that it extends, the nearest first.
    pub(in crate::front::java) fn superclasses(&mut self, class: TypeId) -> Vec<TypeId> {
        let mut chain = vec![class];
        while let Some(&last) = chain.last().filter(|_| chain.len() <= MAX_ANCESTORS) {
            let mut parents = self.parents(last).declared.into_iter().map(|(parent, _)| parent);
            match parents.find(|&parent| !self.types[parent].is_interface()) {
                Some(parent) if !chain.contains(&parent) => chain.push(parent),
                _ => return chain,
            }
        }
        // A part of the chain would number the fields differently in each class.
        if chain.len() > MAX_ANCESTORS { vec![class] } else { chain }
    }

    /// Whether the class has a direct supertype that is not at hand.
    pub(super) fn has_foreign_parent(&mut self, class: TypeId) -> bool {
        self.parents(class).foreign
    }

    pub(in crate::front::java) fn has_foreign_ancestor(&mut self, class: TypeId) -> bool {
        self.lineage(class).iter().any(|&ancestor| self.has_foreign_parent(ancestor))
    }

    /// Whether `class` is `ancestor`, or extends or implements it.
    pub(in crate::front::java) fn is_subclass(&mut self, class: TypeId, ancestor: TypeId) -> Answer {
        if self.lineage(class).contains(&ancestor) || self.is_object(&Ty::Class(ancestor, [].into())) {
            return Answer::Yes;
        }
        let is_possible = self.has_foreign_ancestor(class)
            && self.types[ancestor].can_be_extended()
            && !self.lineage(ancestor).contains(&class);
        if is_possible { Answer::NotSure } else { Answer::No }
    }

    /// The direct supertypes that are declared, in terms of the class's own variables.
    fn supertypes(&mut self, class: TypeId) -> Vec<Ty> {
        if let Some(known) = self.memo.supertypes.get(&class) {
            return known.clone();
        }
        // Their arguments may name an inner class, whose own arguments come from the supertypes.
        self.memo.supertypes.insert(class, Vec::new());
        let mut found = Vec::new();
        for (parent, written) in self.parents(class).declared {
            if let Some(ty @ Ty::Class(own, _)) =
                self.types[class].local.as_ref().and_then(|it| it.parent.as_ref())
                && *own == parent
            {
                found.push(ty.clone());
                continue;
            }
            let count = self.class_variables(parent).len();
            found.push(match written.map(|node| self.resolve(self.inside_type(class), &node)) {
                // An enum `E` extends `Enum<E>`.
                None => Ty::Class(parent, vec![self.own_type(class); count].into()),
                Some(Ty::Class(same, args)) if same == parent => Ty::Class(parent, args),
                Some(_) => Ty::Class(parent, vec![Ty::Unsure; count].into()),
            });
        }
        self.memo.supertypes.insert(class, found.clone());
        found
    }

    /// The supertype of `ty` whose class is `ancestor`, if it is known to have one. A wildcard of `ty` itself
    /// stays; one that is passed on to a supertype is captured.
    pub(super) fn as_supertype(&mut self, ty: &Ty, ancestor: TypeId) -> Option<Ty> {
        let mut queue = VecDeque::from(self.upper_bounds(ty));
        let mut seen = Vec::new();
        while let Some(next) = queue.pop_front() {
            let Ty::Class(class, _) = next else { continue };
            if class == ancestor {
                return Some(next);
            }
            if seen.contains(&class) || !self.lineage(class).contains(&ancestor) {
                continue;
            }
            seen.push(class);
            for supertype in self.supertypes(class) {
                queue.push_back(self.seen_in(&next, &supertype));
            }
        }
        None
    }

    /// A type that is written in the class of `holder`, as it is in a value of that type. In a raw type
    /// everything is erased (JLS 4.8).
    pub(super) fn seen_in(&mut self, holder: &Ty, declared: &Ty) -> Ty {
        match self.arguments_of(holder) {
            Some(arguments) => declared.substitute(&arguments),
            None => self.erasure(declared),
        }
    }

    /// What each variable of the class stands for, with wildcards captured; `None` for a raw type.
    pub(super) fn arguments_of(&mut self, ty: &Ty) -> Option<Vec<(Variable, Ty)>> {
        let Ty::Class(class, args) = ty else { return Some(Vec::new()) };
        let variables = self.class_variables(*class);
        if args.len() != variables.len() {
            return None;
        }
        let pairs = variables.into_iter().zip(args.iter());
        Some(pairs.map(|(variable, arg)| (variable, self.capture(variable, arg))).collect())
    }

    /// The type with its own wildcards captured.
    pub(super) fn captured(&mut self, ty: &Ty) -> Ty {
        match (ty, self.arguments_of(ty)) {
            (Ty::Class(class, _), Some(arguments)) => {
                Ty::Class(*class, arguments.into_iter().map(|(_, arg)| arg).collect())
            }
            _ => ty.clone(),
        }
    }

    /// The type that an argument stands for. That of a wildcard also has the variable's bound (JLS 5.1.10).
    fn capture(&mut self, variable: Variable, arg: &Ty) -> Ty {
        let written = match arg {
            Ty::Extends(bound) => (**bound).clone(),
            Ty::Super(_) => self.object(),
            _ => return arg.clone(),
        };
        let upper = match &self.bounds(variable)[..] {
            [declared] if self.is_object(declared) => written,
            [declared] if self.is_object(&written) => {
                declared.replace(&|part| matches!(part, Ty::Variable(_)).then_some(Ty::Unsure))
            }
            _ => Ty::Unsure,
        };
        Ty::Captured(upper.into())
    }

    /// The type without its arguments (JLS 4.6).
    pub(in crate::front::java) fn erasure(&mut self, ty: &Ty) -> Ty {
        match self.upper_bounds(ty).swap_remove(0) {
            Ty::Class(class, _) => Ty::Class(class, [].into()),
            Ty::Foreign(name, _) => Ty::Foreign(name, [].into()),
            // No valid variable has an array as its bound, and one that is its own element would not end.
            Ty::Array(_) if matches!(ty, Ty::Variable(_)) => Ty::Unsure,
            Ty::Array(element) => Ty::Array(self.erasure(&element).into()),
            other => other,
        }
    }
}
