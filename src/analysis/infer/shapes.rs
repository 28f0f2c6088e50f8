//! Proposes what to test a method on that has no precondition: the shapes that the types of its parameters
//! allow, the likeliest first. There is no graph to learn from until one of them has been unfolded into inputs.
//!
//! A reference gets an instance of a predicate, a cell whose fields are treated in the same way, or nothing.
//! A shape is cheap if it describes the fields that the method uses and few others, and if the objects that
//! the class itself builds have it.

use std::collections::BTreeSet;

use index_vec::IndexVec;

use super::effort::blank_contract;
use super::specimens::{Collection, Fit, Specimens};
use super::usage::{Usage, is_linked, links};
use crate::facts::Vocabulary;
use crate::front::new_object;
use crate::front::stock::is_stock;
use crate::ir::liveness::Liveness;
use crate::ir::{
    Atom, BinOp, ClassId, Contract, Decl, Domain, Expr, Formula, LogicalId, PredId, ProcId, ProcKind,
    Program, SymbolicHeap, Type,
};
use crate::rules::RuleSet;
use crate::run::Checker;
use crate::tables::{Field, Graphs};

/// For a reference that the method uses and the shape leaves open.
const OPEN: i32 = 90;
/// For a link that the method uses and the predicate leaves open.
const OPEN_LINK: i32 = 45;
/// For a field that is described though the method does not use it.
const UNUSED: i32 = 12;
/// For a condition on the data in the nodes.
const DATA: i32 = 18;
/// For an explicit cell at a node.
const EXPOSED: i32 = 24;
/// For a stock predicate, as against a written one.
const STOCK: i32 = 8;
/// For two different predicates side by side.
const MIXED: i32 = 15;
/// For a field that holds the size. It is a gain if the specimens bear it out.
const TIE: i32 = 10;
/// For a shape that leaves out some cells of the specimens.
const PARTLY: i32 = 40;

/// How many cells lie at most between a parameter and a predicate.
const DEPTH: usize = 2;
/// How many references of one object or method are described, and how many shapes are kept for them.
const SLOTS: usize = 6;
const BEAM: usize = 64;

/// A reference that a shape can describe.
struct Slot {
    value: Expr,
    class: ClassId,
    /// The cost of leaving it open.
    open: i32,
}

#[derive(Clone, Default)]
struct Shape {
    atoms: Vec<Atom>,
    cost: i32,
    /// The slots that it describes, and the integer fields that hold a size.
    covered: Vec<Expr>,
    ties: i32,
}

pub struct Shaper<'a> {
    program: &'a Program,
    method: ProcId,
    usage: &'a Usage,
    specimens: &'a Specimens,
    checker: &'a Checker<'a>,
    rules: &'a RuleSet,
    /// The variables of all shapes.
    logicals: IndexVec<LogicalId, Decl>,
}

impl<'a> Shaper<'a> {
    /// Contracts without a postcondition, over the predicates of `program`.
    pub fn shapes(
        program: &'a Program,
        method: ProcId,
        usage: &'a Usage,
        specimens: &'a Specimens,
        rules: &'a RuleSet,
    ) -> Vec<Contract> {
        let checker = &Checker::new(program);
        let mut shaper =
            Shaper { program, method, usage, specimens, checker, rules, logicals: IndexVec::new() };
        let mut slots = shaper.parameters();
        let new = shaper.new_object(&mut slots);
        let shapes = shaper.combine(&slots, &[], 0);
        shapes.into_iter().map(|shape| shaper.contract([&shape.atoms, new.as_slice()].concat())).collect()
    }

    /// `this`, unless the method is static.
    fn receiver(&self) -> Option<(Expr, ClassId)> {
        let procedure = &self.program.procedures[self.method];
        let &this = procedure.params.first().filter(|_| procedure.kind != ProcKind::Static)?;
        Some((Expr::Var(this), procedure.vars[this].ty.class()?))
    }

    /// Whether this is a method of a node that only looks at cells nearby, such as a getter.
    fn is_local(&self) -> bool {
        !self.usage.repeats && self.receiver().is_some_and(|(_, class)| is_linked(self.program, class))
    }

    fn parameters(&self) -> Vec<Slot> {
        let procedure = &self.program.procedures[self.method];
        let params = procedure.params.iter().skip(usize::from(procedure.kind == ProcKind::Constructor));
        let slot = |&param| {
            let (value, class) = (Expr::Var(param), procedure.vars[param].ty.class()?);
            let is_other = self.is_local()
                && !self.program.is_static(procedure.vars[param].ty)
                && self.receiver().is_some_and(|(this, _)| this != value);
            self.usage.needs(self.method, param).then_some(Slot {
                value,
                class,
                open: if is_other { 0 } else { OPEN },
            })
        };
        params.filter_map(slot).take(SLOTS).collect()
    }

    /// The cell that a constructor starts with. If it reads a field that is set before, which holds the
    /// enclosing object, that is one more slot.
    fn new_object(&mut self, slots: &mut Vec<Slot>) -> Option<Atom> {
        let is_constructor = self.program.procedures[self.method].kind == ProcKind::Constructor;
        let (root, class) = self.receiver().filter(|_| is_constructor)?;
        let Atom::Cell { root, class, mut fields } = new_object(self.program, root, class) else {
            return None;
        };
        for (field, decl) in self.program.classes[class].fields.iter_enumerated().skip(fields.len()) {
            if let Some(outer) = decl.ty.class().filter(|_| self.usage.loaded.contains(&(class, field))) {
                let value = self.fresh(decl);
                fields.push((field, value.clone()));
                slots.push(Slot { value, class: outer, open: OPEN });
            }
        }
        Some(Atom::Cell { root, class, fields })
    }

    /// The cheapest ways to describe some slots side by side. `sizes` are the integers that stand beside them.
    fn combine(&mut self, slots: &[Slot], sizes: &[Expr], depth: usize) -> Vec<Shape> {
        let total = |shape: &Shape| {
            shape.cost
                + slots
                    .iter()
                    .filter(|slot| !shape.covered.contains(&slot.value))
                    .map(|slot| slot.open)
                    .sum::<i32>()
        };
        let mut shapes = vec![Shape::default()];
        for (rank, slot) in slots.iter().enumerate() {
            let mut options = self.instances(slot, slots, sizes);
            options
                .iter_mut()
                .filter(|option| option.covered.len() > 1)
                .for_each(|option| option.cost += rank as i32);
            options.extend(self.cells(slot, depth));
            if depth == 0 {
                let specimens = self.specimens_at(slot);
                options.retain_mut(|option| {
                    self.misfit(&specimens, option).map(|cost| option.cost += cost).is_some()
                });
            }
            options.sort_by_key(total);
            options.truncate(BEAM / 2);
            let joined =
                shapes.iter().flat_map(|shape| options.iter().filter_map(|option| joined(shape, option)));
            shapes.extend(joined.collect::<Vec<_>>());
            shapes.sort_by_key(total);
            shapes.truncate(BEAM);
        }
        shapes.into_iter().map(|shape| Shape { cost: total(&shape), ..shape }).collect()
    }

    fn specimens_at(&self, slot: &Slot) -> Collection<'a> {
        // The slot of an enclosing object is a logical variable, and is the first of its shapes.
        let variable = if let Expr::Logical(_) = slot.value {
            Expr::Logical(LogicalId::new(0))
        } else {
            slot.value.clone()
        };
        let vocabulary =
            Vocabulary::new(self.program, [(variable, Decl::new("x", Type::Ref(slot.class)))], 0);
        self.specimens.at(Graphs::new(self.program, self.checker, self.rules, vocabulary), slot.class)
    }

    /// The cost that the specimens add to a shape; `None` if they rule it out. A ring has no null to fail on,
    /// so a method that does not go round it passes by accident, unless the specimens are rings.
    fn misfit(&self, specimens: &Collection, shape: &Shape) -> Option<i32> {
        let contract = self.compact(SymbolicHeap { atoms: shape.atoms.clone(), pure: Vec::new() });
        let fit = match shape.covered.len() > 1 || self.is_local() {
            true => Fit::Untested,
            false => specimens.fit(&contract.requires.cases[0], contract.logicals.len()),
        };
        match fit {
            Fit::Untested
                if !self.usage.repeats && contract.requires.predicates().any(|pred| self.is_ring(pred)) =>
            {
                None
            }
            Fit::Untested => Some(0),
            Fit::Wrong => None,
            Fit::Partly => Some(PARTLY - 2 * TIE * shape.ties - OPEN),
            Fit::Wholly => Some(-2 * TIE * shape.ties - OPEN),
        }
    }

    /// Whether a stock predicate has a part that ends at its own root.
    fn is_ring(&self, pred: PredId) -> bool {
        let (predicate, root) = (&self.program.predicates[pred], Expr::Logical(LogicalId::new(0)));
        let ends_at_root = |atom: &Atom| match atom {
            Atom::Instance { pred, args } => {
                self.checker.inputs(*pred).iter().skip(1).any(|&end| args[end] == root)
            }
            Atom::Cell { .. } => false,
        };
        is_stock(self.program, predicate)
            && predicate.body.cases.iter().flat_map(|case| &case.atoms).any(ends_at_root)
    }

    /// An explicit cell at a slot, with each way to describe its fields.
    fn cells(&mut self, slot: &Slot, depth: usize) -> Vec<Shape> {
        let is_receiver = self.receiver().is_some_and(|(this, _)| this == slot.value);
        let class = if is_receiver { slot.class } else { self.program.only_class(slot.class) };
        let slot = &Slot { class, value: slot.value.clone(), open: slot.open };
        let is_node = is_linked(self.program, slot.class);
        let has_contents = self.program.classes[slot.class].contents().is_some();
        if depth >= DEPTH + usize::from(has_contents)
            || is_node && depth > 0 && links(self.program, slot.class).next().is_some()
        {
            return Vec::new();
        }
        let (mut fields, mut slots, mut sizes) = (Vec::new(), Vec::new(), Vec::new());
        for (field, decl) in self.program.classes[slot.class].fields.iter_enumerated() {
            if decl.domain == Domain::Blank {
                continue;
            }
            let (value, is_used) =
                (self.fresh(decl), self.usage.accesses(self.program.declared(slot.class, field)));
            let open = if is_used && !self.is_local() { OPEN } else { -UNUSED };
            slots.extend(decl.ty.class().map(|class| Slot { value: value.clone(), class, open }));
            sizes.extend((decl.ty == Type::Int && is_used && !is_node).then(|| value.clone()));
            fields.push((field, value));
        }
        if slots.len() > SLOTS {
            slots.retain(|slot| slot.open > 0);
            slots.truncate(SLOTS);
        }
        sizes.truncate(SLOTS);
        let unused = UNUSED * slots.iter().filter(|slot| slot.open < 0).count() as i32;
        let cost = unused + if is_node && !self.is_local() { EXPOSED } else { 0 };
        let elements = fields.first().filter(|_| has_contents).map(|field| field.1.clone());
        let cell = Atom::Cell { root: slot.value.clone(), class: slot.class, fields };
        let around = |inner: Shape| Shape {
            atoms: [cell.clone()].into_iter().chain(inner.atoms).collect(),
            cost: inner.cost + cost,
            covered: vec![slot.value.clone()],
            ties: inner.ties,
        };
        let mut inner = self.combine(&slots, &sizes, depth + 1);
        if let Some(elements) = elements {
            self.add_forms_for_each(&elements, class, &mut inner);
        }
        inner.into_iter().map(around).collect()
    }

    /// Adds each way to describe the elements of an array or list, which has no other reference.
    fn add_forms_for_each(&self, elements: &Expr, class: ClassId, shapes: &mut Vec<Shape>) {
        let program = self.program;
        let Some(of) = program.classes[class].contents() else { return };
        let Some(element) = of.element.ty().class() else { return };
        if !self.usage.loaded.iter().chain(&self.usage.stored).any(|field| field.0 == element) {
            return;
        }
        let mut forms = Vec::new();
        for (pred, predicate) in program.predicates.iter_enumerated() {
            let Some(each) = predicate.each().filter(|it| it.of == of && predicate.arity == 1) else {
                continue;
            };
            let [case] = &each.body.cases[..] else { continue };
            let cost = match &case.atoms[..] {
                [Atom::Instance { pred, .. }] => self.cost(*pred, element) + case.pure.len() as i32,
                [Atom::Cell { .. }] if is_linked(program, element) => OPEN_LINK,
                [Atom::Cell { .. }] => 0,
                _ => continue,
            };
            let atoms = vec![Atom::Instance { pred, args: vec![elements.clone()] }];
            forms.push(Shape { atoms, cost, ..Shape::default() });
        }
        if !forms.is_empty() {
            shapes.iter_mut().for_each(|shape| shape.cost += OPEN);
            shapes.extend(forms);
        }
    }

    /// The instances that can be rooted at a slot.
    fn instances(&mut self, slot: &Slot, slots: &[Slot], sizes: &[Expr]) -> Vec<Shape> {
        let (program, mut found) = (self.program, Vec::new());
        for (pred, predicate) in program.predicates.iter_enumerated() {
            let inputs = self.checker.inputs(pred).to_vec();
            let root = predicate.params().iter().position(|param| param.ty.is_ref());
            let Some(root) = root.filter(|&root| predicate.params()[root].ty == Type::Ref(slot.class)) else {
                continue;
            };
            if predicate.unsupported.is_some()
                || predicate.is_each()
                || is_linked(program, slot.class) && !is_unbounded(program, pred)
            {
                continue;
            }
            let size = predicate.params().iter().position(|param| param.ty == Type::Int);
            let mut partial =
                vec![(Vec::new(), Shape { cost: self.cost(pred, slot.class), ..Shape::default() })];
            for (at, param) in predicate.params().iter().enumerate() {
                let choices = match param.ty {
                    _ if at == root => vec![Argument::at(&slot.value, 0)],
                    Type::Ref(class) => self.references(param, class, slots, inputs.contains(&at)),
                    _ => self.numbers(param, if size == Some(at) { sizes } else { &[] }),
                };
                let longer = partial
                    .iter()
                    .flat_map(|(args, shape)| choices.iter().filter_map(|c| c.after(args, shape)));
                partial = longer.take(BEAM).collect();
            }
            // A stock segment that ends at null says no more than another stock predicate.
            let needs_end = inputs.len() > 1 && is_stock(program, predicate);
            partial.retain(|(_, shape)| !needs_end || shape.covered.len() as i32 - shape.ties > 1);
            found.extend(
                partial
                    .into_iter()
                    .map(|(args, shape)| Shape { atoms: vec![Atom::Instance { pred, args }], ..shape }),
            );
        }
        found
    }

    /// A further reference of a predicate is another slot, null or, unless it ends the structure, anything.
    fn references(&mut self, param: &Decl, class: ClassId, slots: &[Slot], ends: bool) -> Vec<Argument> {
        let mut choices = vec![Argument::plain(Expr::Null, 2)];
        choices.extend((!ends).then(|| Argument::plain(self.fresh(param), 1)));
        // Two parameters are more often two structures than the ends of one.
        let cost = |slot: &Slot| if matches!(slot.value, Expr::Var(_)) { 2 * EXPOSED } else { 0 };
        choices.extend(
            slots.iter().filter(|slot| slot.class == class).map(|slot| Argument::at(&slot.value, cost(slot))),
        );
        choices
    }

    /// A number is anything, a size field, or one more than that, which counts a dummy node.
    fn numbers(&mut self, param: &Decl, sizes: &[Expr]) -> Vec<Argument> {
        let mut choices = vec![Argument::plain(self.fresh(param), 0)];
        for (size, more) in sizes.iter().flat_map(|size| [(size, 0), (size, 1)]) {
            let value = Expr::sum([(size.clone(), 1)], more);
            choices.push(Argument { value, is_tie: true, ..Argument::at(size, TIE + more as i32) });
        }
        choices
    }

    fn cost(&self, pred: PredId, class: ClassId) -> i32 {
        let (program, named) = (self.program, self.program.fields_under([pred]));
        let is_link = |&(class, field): &Field| program.classes[class].fields[field].ty.is_ref();
        let of_field = |field: &Field| match (is_link(field), self.usage.accesses(*field)) {
            (true, true) => 0,
            (true, false) => UNUSED,
            (false, true) => DATA,
            (false, false) => DATA + UNUSED,
        };
        let open =
            links(program, class).filter(|link| self.usage.accesses(*link) && !named.contains(link)).count();
        let predicate = &program.predicates[pred];
        let stock = if is_stock(program, predicate) { STOCK } else { 0 };
        let parts = program.predicates_under([pred]).len() + predicate.arity;
        named.iter().map(of_field).sum::<i32>() + OPEN_LINK * open as i32 + stock + 2 * parts as i32
    }

    fn fresh(&mut self, like: &Decl) -> Expr {
        Expr::Logical(self.logicals.push(like.clone()))
    }

    /// The contract with these atoms, and with what goes without saying about `this`.
    fn contract(&self, atoms: Vec<Atom>) -> Contract {
        let mut heap = SymbolicHeap { atoms, pure: Vec::new() };
        let this =
            self.receiver().filter(|_| self.program.procedures[self.method].kind == ProcKind::Instance);
        heap.pure.extend(this.map(|(this, _)| Expr::binary(BinOp::Same, this, Expr::Null).negated()));
        heap.pure.extend(self.launch_condition());
        self.compact(heap)
    }

    /// That the parameter of a `main` is not null, if the method reads it.
    fn launch_condition(&self) -> Option<Expr> {
        let procedure = &self.program.procedures[self.method];
        let condition = procedure.launch_condition()?;
        let read = Liveness::default().before(procedure.stmts(), Default::default());
        read.contains(&procedure.params[0]).then_some(condition)
    }

    /// A contract with only the logical variables that its precondition has.
    fn compact(&self, heap: SymbolicHeap) -> Contract {
        let mut used = BTreeSet::new();
        for expr in heap.exprs() {
            expr.visit(&mut |part| used.extend(if let Expr::Logical(id) = part { Some(*id) } else { None }));
        }
        let mut renumber = |part: &Expr| {
            Some(Expr::Logical(LogicalId::new(used.iter().position(|&id| *part == Expr::Logical(id))?)))
        };
        let requires = Formula::from(heap.map(&mut |expr| expr.substitute(&mut renumber)));
        Contract {
            logicals: used.iter().map(|&id| self.logicals[id].clone()).collect(),
            ..blank_contract(requires)
        }
    }
}

/// One choice for a parameter of a predicate.
struct Argument {
    value: Expr,
    /// The slot or size field that it uses up.
    takes: Option<Expr>,
    cost: i32,
    is_tie: bool,
}

impl Argument {
    fn plain(value: Expr, cost: i32) -> Argument {
        Argument { value, takes: None, cost, is_tie: false }
    }

    fn at(value: &Expr, cost: i32) -> Argument {
        Argument { takes: Some(value.clone()), ..Argument::plain(value.clone(), cost) }
    }

    fn after(&self, args: &[Expr], shape: &Shape) -> Option<(Vec<Expr>, Shape)> {
        let covered = self.takes.iter().cloned().collect();
        let own = Shape { atoms: Vec::new(), cost: self.cost, covered, ties: self.is_tie.into() };
        Some(([args, std::slice::from_ref(&self.value)].concat(), joined(shape, &own)?))
    }
}

/// Two shapes side by side, unless both describe one slot.
fn joined(a: &Shape, b: &Shape) -> Option<Shape> {
    if a.covered.iter().any(|slot| b.covered.contains(slot)) {
        return None;
    }
    let last = |shape: &Shape| match shape.atoms.last() {
        Some(Atom::Instance { pred, .. }) => Some(*pred),
        _ => None,
    };
    let is_mixed = last(a).zip(last(b)).is_some_and(|(a, b)| a != b);
    Some(Shape {
        atoms: [&a.atoms[..], &b.atoms].concat(),
        cost: a.cost + b.cost + if is_mixed { MIXED } else { 0 },
        covered: [&a.covered[..], &b.covered].concat(),
        ties: a.ties + b.ties,
    })
}

/// Whether some predicate in the definition is recursive.
fn is_unbounded(program: &Program, pred: PredId) -> bool {
    let is_recursive =
        |pred: PredId| program.predicates_under(program.predicates[pred].body.predicates()).contains(&pred);
    program.predicates_under([pred]).into_iter().any(is_recursive)
}
