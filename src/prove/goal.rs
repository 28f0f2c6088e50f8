//! What is left to prove during one search for a match, with its existential variables.
//!
//! The search only ever gives an existential a term, takes a chunk for an atom, or records a condition.
//! When nothing is left, the chunks taken satisfy the formula wherever the conditions hold.

use fixedbitset::FixedBitSet;

use super::applied::Applied;
use super::definition::Definition;
use super::state::State;
use super::terms::{Env, Namer, variable};
use super::theory::{Theory, Variance};
use crate::arith::{Constraint, Contents, Linear, Reference, Term, Var};
use crate::ir::{Atom, ClassId, FieldId, PredId, SymbolicHeap, Type};

/// Existentials are numbered from here, above the variables of any state.
const FIRST_EXISTENTIAL: u32 = 1 << 30;

pub(super) fn is_existential(var: Var) -> bool {
    var.0 >= FIRST_EXISTENTIAL
}

/// Whether a term is free of existentials.
pub(super) fn is_ground(term: &Term) -> bool {
    let mut ground = true;
    term.visit_vars(&mut |var| ground &= !is_existential(var));
    ground
}

/// Whether a reference is no existential.
pub(super) fn is_known(reference: Reference) -> bool {
    !reference.as_var().is_some_and(is_existential)
}

/// An atom that still needs chunks.
#[derive(Clone)]
pub(super) enum Want {
    Cell {
        root: Reference,
        class: ClassId,
        fields: Vec<(FieldId, Term)>,
    },
    /// `idle` counts the foldings since the last one that took a cell.
    Instance {
        pred: PredId,
        args: Vec<Term>,
        idle: u32,
    },
}

#[derive(Clone)]
pub(super) struct Existential {
    pub ty: Type,
    /// How it may vary as the argument of a predicate, which tells its most informative value.
    pub variance: Variance,
    pub value: Option<Term>,
}

#[derive(Clone, Default)]
pub(super) struct Goal {
    pub wants: Vec<Want>,
    pub existentials: Vec<Existential>,
    /// Constraints that wait for the value of an existential.
    pub pending: Vec<Constraint>,
    /// Existentials that are defined by operands which wait for a value.
    pub definitions: Vec<(Linear, Definition)>,
    /// The same for functions on collections.
    pub applications: Vec<(Term, Applied)>,
    /// What must hold of the state for this match to be right.
    pub conditions: Vec<Constraint>,
    pub taken: FixedBitSet,
    /// The atom of the target that the search is at, and the one that each of `wants` is part of.
    pub atom: usize,
    pub atoms: Vec<usize>,
    /// In a strict state, the position of each chunk that was taken, and the atom that it was taken for.
    pub owners: Vec<(usize, usize)>,
    /// Whether the search has passed over a chunk that fitted, so that its dead ends mean little.
    pub speculative: bool,
}

impl Namer for Goal {
    fn fresh(&mut self, ty: Type) -> Term {
        let open = |ty| Existential { ty, variance: Variance::EXACT, value: None };
        // The size of a collection has the number before that of its name.
        self.existentials.extend(ty.collection().map(|_| open(Type::Int)));
        self.existentials.push(open(ty));
        variable(ty, Goal::var(self.existentials.len() - 1))
    }

    fn define(&mut self, definition: Definition) -> Linear {
        definition.simplified().unwrap_or_else(|| {
            let value = self.fresh(Type::Int).number();
            self.definitions.push((value.clone(), definition));
            value
        })
    }

    fn apply(&mut self, applied: Applied) -> Term {
        applied.simplified().unwrap_or_else(|| {
            let value = self.fresh(applied.function.result(applied.of));
            self.applications.push((value.clone(), applied));
            value
        })
    }
}

impl Goal {
    pub fn new(state: &State) -> Goal {
        Goal { taken: FixedBitSet::with_capacity(state.heap.len()), ..Goal::default() }
    }

    pub fn var(index: usize) -> Var {
        Var(FIRST_EXISTENTIAL + index as u32)
    }

    /// The position of an existential.
    pub fn index(var: Var) -> usize {
        (var.0 - FIRST_EXISTENTIAL) as usize
    }

    fn existential(&mut self, var: Var) -> Option<&mut Existential> {
        self.existentials.get_mut(var.0.checked_sub(FIRST_EXISTENTIAL)? as usize)
    }

    fn value_of(&self, var: Var) -> Option<Term> {
        let existential = &self.existentials[var.0.checked_sub(FIRST_EXISTENTIAL)? as usize];
        if let Some(Contents { name, ty }) = self.measured_by(var) {
            return Some(Term::Integer(self.value_of(name.as_var()?)?.contents(ty).size()));
        }
        Some(self.resolve(existential.value.as_ref()?))
    }

    /// The existential collection whose size this variable is. A size never gets a value of its own, which
    /// might be one that the collection does not have.
    pub fn measured_by(&self, size: Var) -> Option<Contents> {
        let next = self.existentials.get(size.0.checked_sub(FIRST_EXISTENTIAL)? as usize + 1)?;
        Some(Contents { name: Reference::Var(Var(size.0 + 1)), ty: next.ty.collection()? })
    }

    /// Whether this is an existential that may still be given any term: it has none, and nothing defines it.
    pub fn is_free(&self, var: Var) -> bool {
        is_existential(var)
            && self.existentials[Goal::index(var)].value.is_none()
            && self.definitions.iter().all(|(value, _)| value.as_var() != Some(var))
            && self.applications.iter().all(|(value, _)| value.as_var() != Some(var))
            && self.measured_by(var).is_none()
    }

    /// The term with every existential that has a value replaced.
    pub fn resolve(&self, term: &Term) -> Term {
        if is_ground(term) { term.clone() } else { term.substitute(&|var| self.value_of(var)) }
    }

    pub fn resolve_reference(&self, reference: Reference) -> Reference {
        reference.substitute(&|var| self.value_of(var))
    }

    /// Requires two terms to be equal.
    pub fn equate(&mut self, a: &Term, b: &Term) {
        self.pending.push(Constraint::equal_terms(a, b));
    }

    /// Adds the atoms and pure facts of `heap`. Variables that `env` leaves open become existentials.
    pub fn add(&mut self, theory: &Theory, heap: &SymbolicHeap, env: &mut Env, idle: u32) {
        let has_cell = heap.atoms.iter().any(|atom| matches!(atom, Atom::Cell { .. }));
        for atom in heap.atoms.iter().rev() {
            let want = match atom {
                Atom::Cell { root, class, fields } => {
                    let root = env.reference(root, self);
                    let decls = &theory.program.classes[*class].fields;
                    let fields = fields.iter().map(|(f, value)| (*f, env.term(value, decls[*f].ty, self)));
                    Want::Cell { root, class: *class, fields: fields.collect() }
                }
                Atom::Instance { pred, args } => {
                    let args = env.terms(args, theory.program.predicates[*pred].params(), self);
                    for (arg, variance) in args.iter().zip(&theory.summaries[*pred].variance) {
                        if let Some(existential) = arg.as_var().and_then(|var| self.existential(var)) {
                            existential.variance = *variance;
                        }
                    }
                    Want::Instance { pred: *pred, args, idle: if has_cell { 0 } else { idle } }
                }
            };
            self.wants.push(want);
            self.atoms.push(self.atom);
        }
        for fact in &heap.pure {
            let constraint = env.truth(fact, self);
            self.pending.push(constraint);
        }
    }

    /// The same for the target itself, each of whose atoms gets its own number.
    pub fn start(&mut self, theory: &Theory, target: &SymbolicHeap, env: &mut Env) {
        self.add(theory, target, env, 0);
        self.atoms = (0..target.atoms.len()).rev().collect();
    }

    /// Takes out a want, for the search to work on.
    pub fn turn_to(&mut self, at: usize) -> Want {
        self.atom = self.atoms.remove(at);
        self.wants.remove(at)
    }

    /// Takes the chunk at this position for the atom that the search is at.
    pub fn take(&mut self, at: usize, state: &State) {
        self.taken.insert(at);
        if state.strict {
            self.owners.push((at, self.atom));
        }
    }

    /// Gives an existential without a value a term that does not mention it.
    pub fn bind(&mut self, var: Var, value: Term) {
        if let Some(existential) = self.existential(var) {
            existential.value = Some(value);
        }
    }

    /// Solves equations and turns constraints that no longer wait into conditions, until nothing changes.
    /// Fails with a condition that is false in the state's model.
    pub fn settle(&mut self, state: &mut State) -> Result<(), Box<Constraint>> {
        loop {
            let mut progress = self.settle_definitions(state) | self.settle_applications(state);
            let mut queue = std::mem::take(&mut self.pending);
            while let Some(constraint) = queue.pop() {
                match constraint.substitute(&|var| self.value_of(var)) {
                    Constraint::True => {}
                    Constraint::And(parts) => queue.extend(parts),
                    constraint => progress |= self.settle_one(constraint, state)?,
                }
            }
            if !progress {
                return Ok(());
            }
        }
    }

    /// Returns whether an existential got a value.
    fn settle_one(&mut self, constraint: Constraint, state: &State) -> Result<bool, Box<Constraint>> {
        let mut ground = true;
        constraint.visit_vars(&mut |var| ground &= !is_existential(var));
        if ground {
            if !state.may_hold(&constraint) {
                return Err(constraint.into());
            }
            self.conditions.push(constraint);
        } else if let Some((var, value)) =
            self.solution(&constraint).filter(|(var, value)| !self.is_circular(*var, value))
        {
            self.bind(var, value);
            return Ok(true);
        } else {
            self.pending.push(constraint);
        }
        Ok(false)
    }

    /// Whether this value could wait for `var` itself, as `2 * (k / 2)` does for `k`.
    fn is_circular(&self, var: Var, value: &Term) -> bool {
        let mut is_defined = false;
        value.visit_vars(&mut |own| {
            is_defined |= self.definitions.iter().any(|(defined, _)| defined.as_var() == Some(own));
        });
        let mut is_operand = false;
        if is_defined {
            self.definitions
                .iter()
                .for_each(|(_, definition)| definition.visit_vars(&mut |own| is_operand |= own == var));
        }
        is_operand
    }

    /// Has the state name each defined value whose operands are known. Returns whether there was one.
    fn settle_definitions(&mut self, state: &mut State) -> bool {
        let waiting = std::mem::take(&mut self.definitions);
        let before = waiting.len();
        for (value, definition) in waiting {
            let definition = definition.substitute(&|var| self.value_of(var));
            let mut ground = true;
            definition.visit_vars(&mut |var| ground &= !is_existential(var));
            if ground {
                self.pending.push(Constraint::equal(&value, &state.define(definition)));
            } else {
                self.definitions.push((value, definition));
            }
        }
        self.definitions.len() < before
    }

    /// The same for functions on collections.
    fn settle_applications(&mut self, state: &mut State) -> bool {
        let waiting = std::mem::take(&mut self.applications);
        let before = waiting.len();
        for (value, mut applied) in waiting {
            applied.operands.iter_mut().for_each(|operand| *operand = self.resolve(operand));
            if applied.operands.iter().all(is_ground) {
                // The value may have a term by now, which has to be known for the equation to be simple.
                self.equate(&self.resolve(&value), &state.apply(applied));
            } else {
                self.applications.push((value, applied));
            }
        }
        self.applications.len() < before
    }

    /// An existential and the term that an equation forces on it.
    fn solution(&self, constraint: &Constraint) -> Option<(Var, Term)> {
        match constraint {
            Constraint::Same(a, b) if a != b => [(a, b), (b, a)].into_iter().find_map(|(open, &name)| {
                let var = open.as_var().filter(|var| is_existential(*var))?;
                let collection = self.existentials[Goal::index(var)].ty.collection();
                Some((var, collection.map_or(Term::Reference(name), |ty| Contents { name, ty }.into())))
            }),
            Constraint::Eq(zero) if !zero.overflowed() => {
                if let (&[(size, _)], 0) = (zero.terms(), zero.offset())
                    && let Some(empty) = self.measured_by(size)
                {
                    return Some((empty.name.as_var()?, Contents::empty(empty.ty).into()));
                }
                let is_open = |var: Var| is_existential(var) && self.measured_by(var).is_none();
                let &(var, sign) =
                    zero.terms().iter().rev().find(|(var, k)| is_open(*var) && matches!(k, 1 | -1))?;
                Some((var, Term::Integer(Linear::var(var).minus(&zero.times(sign)))))
            }
            _ => None,
        }
    }
}
