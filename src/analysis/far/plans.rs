//! Which long inputs to try, and in which order.
//!
//! A proof that fails in the entry's own task has a solution that is an input, but for its heap. One that fails in a
//! loop or callee does not say how to get there, so its numbers are only guesses for the sizes and arguments of the
//! entry, as the program's constants are.

use super::{Scope, numbers};
use crate::ir::{Atom, Expr, LogicalId, Type};
use crate::prove::{Job, Solution, Task};
use crate::run::{Blueprint, Lean, LongInputs, Value};

/// The most plans for one entry.
const PLANS: usize = 600;
/// What an input costs besides its cells, in cells.
const OVERHEAD: u64 = 50;
/// Tests have about this many cells at most.
pub const TESTED: Value = 300;
/// A length that is tried though nothing suggests it. So is the greatest, which counts as costing this much.
const UNPROMPTED: Value = 1_000;
const COST_OF_LONGEST: u64 = 8_000;
/// The data `1, 2, 3, ...`, which suit a sorted list and a search tree.
const ASCENDING: (Value, Value) = (1, 1);

pub enum Plan {
    Solved(Blueprint),
    Guessed(Guess),
}

/// An input that is made from one number.
#[derive(Clone, Copy)]
pub struct Guess {
    pub case: usize,
    pub lean: Lean,
    pub role: Role,
    pub number: Value,
}

/// What the number of a guess stands for.
#[derive(Clone, Copy)]
pub enum Role {
    /// The size of every instance. The data ascend from 1 to it, and each argument is this much less than it.
    Size { short_by: Value },
    /// The size of every instance, whose data descend, with these arguments.
    SizeDescending { argument: Value },
    /// The size of every instance. All data and arguments have one value.
    SizeWithData(Value),
    /// The size of the instance with this index. The others have one cell.
    SizeOfOne(usize),
    /// The value of a logical variable, which may be a height.
    Logical(LogicalId),
    /// The value of every argument, beside small structures.
    Argument,
}

impl Plan {
    pub fn blueprint(&self, job: &Job) -> Blueprint {
        match self {
            Plan::Solved(blueprint) => blueprint.clone(),
            Plan::Guessed(guess) => guess.blueprint(job),
        }
    }
}

impl Guess {
    pub fn blueprint(self, job: &Job) -> Blueprint {
        let Guess { case, lean, role, number } = self;
        let instances = job.goal().requires.cases[case].predicates().count();
        let size = usize::try_from(number).unwrap_or(0);
        let cells = vec![size; instances];
        let mut plain =
            Blueprint { case, values: Vec::new(), cells, lean, data: ASCENDING, argument: number };
        match role {
            Role::Size { short_by } => plain.argument -= short_by,
            Role::SizeDescending { argument } => (plain.data, plain.argument) = ((number, -1), argument),
            Role::SizeWithData(value) => (plain.data, plain.argument) = ((value, 0), value),
            Role::SizeOfOne(index) => {
                plain.cells.fill(1);
                plain.cells[index] = size;
            }
            Role::Logical(id) => plain.values.push((Expr::Logical(id), number)),
            Role::Argument => plain.cells.fill(1),
        }
        // So that blueprints which give the same input are the same.
        let entry = &job.theory.program.procedures[job.entry];
        if entry.params.iter().all(|&param| entry.vars[param].ty.is_ref()) {
            plain.argument = 0;
        }
        plain
    }
}

/// The plans for an entry whose proof has `failed` in some task, with that solution.
pub fn of(job: &Job, inputs: &LongInputs, failed: Option<&(Task, Solution)>, scope: Scope) -> Vec<Plan> {
    let leans = if inputs.branches() { &[Lean::Even, Lean::First, Lean::Last][..] } else { &[Lean::Even] };
    let longest = inputs.max_cells() as Value;
    let mut numbers = numbers::of(job, failed.map(|(_, solution)| solution), inputs.branches());
    let data: Vec<Value> =
        numbers.iter().filter(|(_, remoteness)| **remoteness == 1).map(|it| *it.0).collect();
    if scope == Scope::All {
        numbers.entry(UNPROMPTED).or_insert(2);
        numbers.insert(longest, 1);
    } else if numbers.range(TESTED..=longest).next().is_none() {
        return Vec::new();
    }

    let mut plans = Vec::new();
    let mut guesses = Vec::new();
    for case in 0..job.goal().requires.cases.len() {
        for &lean in leans {
            if let Some((Task::Segment(0), solution)) = failed {
                plans.push(Plan::Solved(solved(job, solution, case, lean)));
            }
            for (role, rarity) in roles(job, case, &data) {
                // Smaller sizes can wait until the tests have had their second round.
                let least =
                    if scope == Scope::Hinted && !matches!(role, Role::Logical(_)) { TESTED } else { 0 };
                for (&number, &remoteness) in numbers.range(least..=longest) {
                    let is_plain = matches!(role, Role::Size { short_by: 0 }) && lean == Lean::Even;
                    let cells = if number == longest && is_plain { COST_OF_LONGEST } else { number as u64 };
                    guesses
                        .push(((OVERHEAD + cells) * remoteness * rarity, Guess { case, lean, role, number }));
                }
            }
        }
    }
    guesses.sort_by_key(|&(cost, _)| cost);
    plans.extend(guesses.into_iter().take(PLANS).map(|(_, guess)| Plan::Guessed(guess)));
    plans
}

/// The roles that a number can have in one alternative of the precondition, each with how rarely it is the right one.
/// `data` are values that the program may look for.
fn roles(job: &Job, case: usize, data: &[Value]) -> Vec<(Role, u64)> {
    let heap = &job.goal().requires.cases[case];
    let instances = heap.predicates().count();
    let mut roles = vec![(Role::Argument, 2)];
    if instances == 0 {
        return roles;
    }
    roles.extend([
        (Role::Size { short_by: 0 }, 1),
        (Role::Size { short_by: 1 }, 3),
        (Role::SizeDescending { argument: 0 }, 3),
        (Role::SizeWithData(1), 4),
        (Role::SizeWithData(0), 6),
        (Role::SizeWithData(-1), 6),
    ]);
    roles.extend(data.iter().rev().take(6).map(|&value| (Role::SizeWithData(value), 8)));
    if instances > 1 {
        roles.extend((0..instances).map(|index| (Role::SizeOfOne(index), 2)));
    }
    for (id, decl) in job.goal().logicals.iter_enumerated() {
        if decl.ty == Type::Int && heap.exprs().any(|expr| expr.mentions(&Expr::Logical(id))) {
            roles.push((Role::Logical(id), 8));
        }
    }
    roles
}

/// The blueprint for a solution of the entry's own task.
fn solved(job: &Job, solution: &Solution, case: usize, lean: Lean) -> Blueprint {
    let entry = &job.theory.program.procedures[job.entry];
    let mut values = Vec::new();
    let mut sizes = Vec::new();
    for ((id, decl), value) in job.goal().logicals.iter_enumerated().zip(&solution.logicals) {
        let list = if decl.ty.collection().is_some() { &mut sizes } else { &mut values };
        list.extend(value.map(|value| (Expr::Logical(id), value)));
    }
    for &param in &entry.params {
        values.extend(solution.vars[param.index()].map(|value| (Expr::Var(param), value)));
    }

    // A number among the arguments of an instance leads to its size by itself. A collection does not.
    let mut cells = Vec::new();
    for atom in &job.goal().requires.cases[case].atoms {
        if let Atom::Instance { args, .. } = atom {
            let size = sizes.iter().find(|(collection, _)| args.contains(collection));
            cells.push(size.map_or(0, |&(_, size)| usize::try_from(size).unwrap_or(0)));
        }
    }
    Blueprint { case, values, cells, lean, data: ASCENDING, argument: 0 }
}
