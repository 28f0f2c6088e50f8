//! Functions on collections in a state: each application gets a variable, and its size is plain arithmetic.
//!
//! What else holds of such a variable is left to [`super::contents`], which is asked only when arithmetic finds no
//! contradiction. Until then the variable is *vague*: a model may give it a value that no collection explains.

use std::rc::Rc;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::definition::Definition;
use super::facts::Origin;
use super::state::State;
use super::terms::Namer;
use crate::arith::{Constraint, Contents, Int, Linear, Reference, Term, Var};
use crate::ir::{Collection, Expr, Function, Kind, Type};

/// A function on collections, with terms as its operands.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Applied {
    pub function: Function,
    pub of: Collection,
    /// With a body, the collection is followed by the values that the body reads.
    pub operands: Vec<Term>,
    /// It has no variable but `Bound(0)` for the element, and `Bound(i)` for `operands[i]`.
    pub body: Option<Rc<Expr>>,
}

impl Applied {
    pub fn new(function: Function, of: Collection, operands: impl Into<Vec<Term>>) -> Applied {
        Applied { function, of, operands: operands.into(), body: None }
    }

    /// The operand at `index`, which is a collection.
    pub fn collection(&self, index: usize) -> Contents {
        self.operands[index].contents(self.of)
    }

    pub fn visit_vars(&self, visit: &mut impl FnMut(Var)) {
        self.operands.iter().for_each(|operand| operand.visit_vars(visit));
    }

    /// The value, where it needs no variable of its own.
    pub fn simplified(&self) -> Option<Term> {
        let is_empty = |index: usize| self.collection(index).name == Reference::Null;
        match self.function {
            Function::Literal if self.operands.is_empty() => Some(Contents::empty(self.of).into()),
            Function::Join if is_empty(0) => Some(self.operands[1].clone()),
            Function::Join if is_empty(1) => Some(self.operands[0].clone()),
            Function::Size if self.of.kind != Kind::Set => Some(Term::Integer(self.collection(0).size())),
            _ => None,
        }
    }
}

/// The collections of a state, and the applications that have a variable there.
#[derive(Clone, Default)]
pub(super) struct Registry {
    types: FxHashMap<Var, Collection>,
    values: FxHashMap<Rc<Applied>, Term>,
    definitions: FxHashMap<Var, Rc<Applied>>,
    /// The sizes that are constants, and those of the sequences that code has made.
    sizes: FxHashMap<Var, Linear>,
    vague: FixedBitSet,
}

impl Registry {
    /// The collection that has this name, if it is not that of a reference.
    pub fn collection(&self, name: Reference) -> Option<Contents> {
        Some(Contents { name, ty: *self.types.get(&name.as_var()?)? })
    }

    /// The collection whose size this variable is.
    pub fn measured_by(&self, size: Var) -> Option<Contents> {
        self.collection(Reference::Var(Var(size.0 + 1)))
    }

    /// The application whose value, or whose value's name, this variable is.
    pub fn definition(&self, var: Var) -> Option<&Rc<Applied>> {
        self.definitions.get(&var)
    }

    pub fn value(&self, applied: &Applied) -> Option<&Term> {
        self.values.get(applied)
    }

    /// All applications, in the order in which they were named.
    pub fn applications(&self) -> impl Iterator<Item = &Rc<Applied>> {
        self.vague.ones().filter_map(|var| self.definition(Var(var as u32)))
    }

    pub fn is_vague(&self, var: Var) -> bool {
        self.vague.contains(var.0 as usize)
    }
}

impl State {
    /// Whether a constraint has a variable of which arithmetic does not know all.
    pub fn is_vague(&self, constraint: &Constraint) -> bool {
        let Some(registry) = &self.registry else { return false };
        let mut found = false;
        constraint.visit_vars(&mut |var| found |= registry.is_vague(var));
        found
    }

    /// Like [`State::seems`], but what is vague passes unless an examination has just denied it.
    pub fn may_hold(&self, constraint: &Constraint) -> bool {
        if !self.is_vague(constraint) {
            return self.seems(constraint);
        }
        match constraint {
            Constraint::And(parts) => parts.iter().all(|part| self.may_hold(part)),
            Constraint::Or(parts) => parts.iter().any(|part| self.may_hold(part)),
            literal => !self.denied.contains(literal),
        }
    }

    fn registry_mut(&mut self) -> &mut Registry {
        Rc::make_mut(self.registry.get_or_insert_default())
    }

    pub(super) fn make_vague(&mut self, var: Var) {
        self.registry_mut().vague.grow_and_insert(var.0 as usize);
    }

    /// A new collection, which has `size` elements in the known model.
    pub fn collection(&mut self, ty: Collection, size: Int) -> Contents {
        let name = self.paired_reference();
        let contents = Contents { name: Reference::Var(name), ty };
        self.registry_mut().types.insert(name, ty);
        self.make_vague(name);
        if let (Some(model), Some(measure)) = (&mut self.model, contents.size().as_var()) {
            // No address of a solver's model is negative, so the name equals no other.
            Rc::make_mut(model).set(name, -Int::from(name.0));
            Rc::make_mut(model).set(measure, size);
        }
        self.assume(Constraint::le(&Linear::constant(0), &contents.size()), Origin::Implied);
        contents
    }

    /// The size of a collection, in the simplest terms that are known.
    pub(super) fn size(&self, contents: Contents) -> Linear {
        let known = || self.registry.as_ref()?.sizes.get(&contents.name.as_var()?).cloned();
        known().unwrap_or_else(|| contents.size())
    }

    /// **Name contents.** Every function on collections is total, so naming its value assumes nothing.
    pub(super) fn name_application(&mut self, applied: Applied) -> Term {
        let found = match applied.function {
            Function::Size if applied.of.kind != Kind::Set => {
                Some(Term::Integer(self.size(applied.collection(0))))
            }
            Function::At => self.read(applied.collection(0), applied.operands[1].number()),
            _ => None,
        };
        found.unwrap_or_else(|| self.name_as_written(applied))
    }

    pub(super) fn name_as_written(&mut self, applied: Applied) -> Term {
        let known = || self.registry.as_ref()?.value(&applied).cloned();
        if let Some(value) = applied.simplified().or_else(known) {
            return value;
        }
        let value = match applied.function.result(applied.of) {
            Type::Collection(ty) => self.sized(&applied, ty).into(),
            _ if applied.function == Function::Size => {
                let size = applied.collection(0).size();
                let value = self.integer(self.sample(&size));
                self.assume(Constraint::equal(&value, &size), Origin::Implied);
                Term::Integer(value)
            }
            ty => self.fresh(ty),
        };
        if let Some(var) = value.as_var() {
            let applied = Rc::new(applied);
            self.make_vague(var);
            self.registry_mut().definitions.insert(var, applied.clone());
            self.registry_mut().values.insert(applied, value.clone());
        }
        value
    }

    /// A new collection for the value of an application, with what is plain about its size.
    fn sized(&mut self, applied: &Applied, ty: Collection) -> Contents {
        let (least, most) = self.size_range(applied, ty.kind);
        let contents = self.collection(ty, self.sample(&most).unwrap_or(0));
        let size = contents.size();
        let bounds = match &least {
            None => Constraint::equal(&size, &most),
            Some(least) => Constraint::all(
                least.iter().map(|least| Constraint::le(least, &size)).chain([Constraint::le(&size, &most)]),
            ),
        };
        if let Some(var) = size.as_var()
            && (least.is_some() || self.is_vague(&bounds))
        {
            self.make_vague(var);
        }
        self.assume(bounds, Origin::Implied);
        let is_made = matches!(applied.function, Function::Update | Function::Repeat);
        if let Some(name) = contents.name.as_var()
            && least.is_none()
            && (is_made || most.as_constant().is_some())
        {
            self.registry_mut().sizes.insert(name, most);
        }
        contents
    }

    /// The lower bounds of the size of an application, and the upper one. With `None`, that is the size.
    fn size_range(&mut self, applied: &Applied, kind: Kind) -> (Option<Vec<Linear>>, Linear) {
        let sizes = [0, 1].map(|index| match applied.operands.get(index) {
            Some(&Term::Collection(operand)) => self.size(operand),
            _ => Linear::constant(0),
        });
        let size = |index: usize| sizes[index].clone();
        let (zero, one) = (Linear::constant(0), Linear::constant(1));
        // A set may have fewer elements than were put into it.
        let for_sets = |least: Vec<Linear>| (kind == Kind::Set).then_some(least);
        match applied.function {
            Function::Literal => (for_sets(vec![one]), Linear::constant(applied.operands.len() as Int)),
            Function::Join => (for_sets(vec![size(0), size(1)]), size(0).plus(&size(1))),
            Function::Without => (Some(vec![size(0).minus(&size(1))]), size(0)),
            Function::Filter => (Some(Vec::new()), size(0)),
            Function::Repeat => {
                let count = applied.operands[1].number();
                (None, self.define(Definition::Choice(Constraint::le(&count, &zero), zero, count)))
            }
            Function::Take | Function::Drop => {
                let count = applied.operands[1].number();
                let count = self.define(Definition::Choice(Constraint::le(&count, &zero), zero, count));
                let front = self.define(Definition::Choice(Constraint::le(&count, &size(0)), count, size(0)));
                (None, if applied.function == Function::Take { front } else { size(0).minus(&front) })
            }
            _ if kind == Kind::Set => {
                let any = self.define(Definition::Choice(Constraint::le(&one, &size(0)), one, zero));
                (Some(vec![any]), size(0))
            }
            _ => (None, size(0)),
        }
    }
}
