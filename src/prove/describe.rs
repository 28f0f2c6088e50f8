//! The state of a failure as formulas that a person can read.

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::applied::Applied;
use super::definition::Definition;
use super::facts::Origin;
use super::failure::{Failure, Scene};
use super::goal::Want;
use super::matching::Lack;
use super::state::Chunk;
use crate::arith::{Constraint, Int, Linear, Reference, Term, Var};
use crate::ir::{
    Atom, BinOp, Decl, Expr, Function, LogicalId, MachineOp, Operation, Program, SymbolicHeap, Type, Width,
};

/// Pure facts shown, newest first.
const FACTS: usize = 16;

/// What was known and what was missing, over variables of their own.
pub struct Description {
    pub logicals: IndexVec<LogicalId, Decl>,
    pub known: SymbolicHeap,
    /// The first thing that the furthest attempt could not find.
    pub missing: Option<SymbolicHeap>,
    /// A part of the heap that was left over where none may be.
    pub leaked: Option<SymbolicHeap>,
}

impl Failure {
    /// Whether what had to be shown is plainly false on this path.
    pub fn lacks_contradiction(&self) -> bool {
        matches!(&self.scene, Some(Scene { lack: Some(Lack::Fact(fact)), .. }) if **fact == Constraint::False)
    }

    pub fn describe(&self, program: &Program) -> Option<Description> {
        let scene = self.scene.as_ref()?;
        let mut namer = Names { program, scene, logicals: IndexVec::new(), given: FxHashMap::default() };
        let atoms = scene.state.heap.iter().map(|chunk| namer.chunk(chunk)).collect();
        let stated = scene
            .state
            .facts
            .iter()
            .filter(|fact| !matches!(fact.origin, Origin::Implied | Origin::Bound))
            .take(FACTS);
        let mut pure = Vec::new();
        for fact in
            stated.collect::<Vec<_>>().into_iter().rev().map(|fact| namer.constraint(&fact.constraint))
        {
            if !pure.contains(&fact) {
                pure.push(fact);
            }
        }
        let owning = |atom| Some(SymbolicHeap { atoms: vec![atom], pure: Vec::new() });
        let (missing, leaked) = match &scene.lack {
            Some(Lack::Atom(want)) => (owning(namer.want(want)), None),
            Some(Lack::Fact(fact)) if **fact != Constraint::False => {
                (Some(SymbolicHeap { atoms: Vec::new(), pure: vec![namer.constraint(fact)] }), None)
            }
            Some(Lack::Leak(at)) => (None, owning(namer.chunk(&scene.state.heap[*at]))),
            _ => (None, None),
        };
        Some(Description { logicals: namer.logicals, known: SymbolicHeap { atoms, pure }, missing, leaked })
    }
}

/// The nearest number that a formula can hold.
fn shown(number: Int) -> i64 {
    number.clamp(i64::MIN.into(), i64::MAX.into()) as i64
}

/// The part of an application's body that lies `depth` binders inside it, with the operands that it reads put in.
fn opened(expr: &Expr, depth: u32, operands: &[Expr]) -> Expr {
    match expr {
        Expr::Bound(index) if *index > depth => operands[(index - depth) as usize].clone(),
        Expr::Apply(inner) if inner.function.binds() => {
            let parts = [0, 1].map(|at| opened(&inner.operands[at as usize], depth + at, operands));
            inner.of.apply(inner.function, parts)
        }
        _ => expr.map_operands(|operand| opened(operand, depth, operands)),
    }
}

struct Names<'a> {
    program: &'a Program,
    scene: &'a Scene,
    logicals: IndexVec<LogicalId, Decl>,
    given: FxHashMap<Var, Expr>,
}

impl Names<'_> {
    /// A variable goes by the name of a program variable that holds it, else by that of its first use.
    fn var(&mut self, var: Var, usage: &Decl) -> Expr {
        if let Some(expr) = self.given.get(&var) {
            return expr.clone();
        }
        let scene = self.scene;
        let held = scene.names.iter().find(|(_, value)| value.as_var() == Some(var)).map(|(decl, _)| decl);
        let defined = scene.state.definitions.iter().find(|known| known.1.as_var() == Some(var));
        let registry = scene.state.registry.as_ref();
        if let Some(whole) = registry.and_then(|registry| registry.measured_by(var)) {
            return whole.ty.apply(Function::Size, [self.term(&whole.into(), usage)]);
        }
        let expr = match (held, defined, registry.and_then(|registry| registry.definition(var))) {
            (None, Some(defined), _) => self.definition(&defined.0),
            (None, _, Some(applied)) => self.application(applied),
            _ => {
                let mut decl = held.unwrap_or(usage).clone();
                if held.is_none() {
                    let count =
                        self.logicals.iter().filter(|other| other.name.starts_with(&decl.name)).count();
                    decl.name = format!("{}{}", decl.name, count + 1);
                }
                Expr::Logical(self.logicals.push(decl))
            }
        };
        self.given.insert(var, expr.clone());
        expr
    }

    fn application(&mut self, applied: &Applied) -> Expr {
        let usage = Decl::new("k", applied.of.element.ty());
        let mut operands: Vec<Expr> = applied.operands.iter().map(|it| self.term(it, &usage)).collect();
        if let Some(body) = &applied.body {
            operands = vec![operands[0].clone(), opened(body, 0, &operands)];
        }
        applied.of.apply(applied.function, operands)
    }

    /// The equation of collections that a conjunction starts with. The rest only repeats it for their sizes.
    fn equation(&mut self, parts: &[Constraint]) -> Option<Expr> {
        let [Constraint::Same(a, b), _] = parts else { return None };
        let registry = self.scene.state.registry.as_ref()?;
        let ty = registry.collection(*a).or(registry.collection(*b))?.ty;
        let usage = Decl::new("s", Type::Collection(ty));
        Some(Expr::binary(BinOp::Eq, self.reference(*a, &usage), self.reference(*b, &usage)))
    }

    fn definition(&mut self, definition: &Definition) -> Expr {
        let number = Decl::new("k", Type::Int);
        match definition {
            Definition::Choice(condition, a, b) => {
                let (x, y) = (self.number(a, &number), self.number(b, &number));
                match condition {
                    _ if *condition == Constraint::le(a, b) => Expr::binary(BinOp::Min, x, y),
                    _ if *condition == Constraint::le(b, a) => Expr::binary(BinOp::Max, y, x),
                    _ => Expr::Ite(Box::new(self.constraint(condition)), Box::new(x), Box::new(y)),
                }
            }
            Definition::Quotient(a, divisor) => {
                Expr::binary(BinOp::FloorDiv, self.number(a, &number), Expr::Int(shown(*divisor)))
            }
            Definition::NonLinear(op, a, b) => {
                Expr::binary(*op, self.number(a, &number), self.number(b, &number))
            }
            Definition::Wrapped(whole, width) => self.operation(MachineOp::Narrow, *width, &[whole]),
            Definition::Bits(op, width, a, b) => self.operation(*op, *width, &[a, b]),
        }
    }

    fn operation(&mut self, op: MachineOp, width: Width, operands: &[&Linear]) -> Expr {
        let operands = operands.iter().map(|it| self.number(it, &Decl::new("k", Type::Int))).collect();
        Expr::Machine(Box::new(Operation { op, width, operands }))
    }

    fn terms(&mut self, term: &Linear, usage: &Decl) -> Vec<(Expr, i64)> {
        term.terms().iter().map(|&(var, k)| (self.var(var, usage), shown(k))).collect()
    }

    fn number(&mut self, number: &Linear, usage: &Decl) -> Expr {
        Expr::sum(self.terms(number, usage), shown(number.offset()))
    }

    fn reference(&mut self, reference: Reference, usage: &Decl) -> Expr {
        reference.as_var().map_or(Expr::Null, |var| self.var(var, usage))
    }

    fn term(&mut self, term: &Term, usage: &Decl) -> Expr {
        match term {
            Term::Integer(number) => self.number(number, usage),
            Term::Boolean(number) => match number.as_constant() {
                Some(value) => Expr::Bool(value != 0),
                None => self.number(number, usage),
            },
            Term::Reference(reference) => self.reference(*reference, usage),
            Term::Collection(contents) => match contents.name.as_var() {
                Some(name) => self.var(name, &Decl::new("s", Type::Collection(contents.ty))),
                None => contents.ty.empty(),
            },
        }
    }

    fn constraint(&mut self, constraint: &Constraint) -> Expr {
        match constraint {
            Constraint::True | Constraint::False => Expr::Bool(*constraint == Constraint::True),
            Constraint::And(parts) => self
                .equation(parts)
                .unwrap_or_else(|| Expr::all(parts.iter().map(|part| self.constraint(part)))),
            Constraint::Or(parts) => Expr::any(parts.iter().map(|part| self.constraint(part))),
            Constraint::Same(a, b) => {
                if let Some(equation) = self.equation(&[constraint.clone(), Constraint::True]) {
                    return equation;
                }
                let usage = Decl::new("p", Type::Opaque);
                let (a, b) = (self.reference(*a, &usage), self.reference(*b, &usage));
                if a == Expr::Null {
                    Expr::binary(BinOp::Same, b, a)
                } else {
                    Expr::binary(BinOp::Same, a, b)
                }
            }
            Constraint::Distinct(..) | Constraint::Ne(_) => self.constraint(&constraint.negated()).negated(),
            Constraint::Le(term) | Constraint::Eq(term) => {
                let terms = self.terms(term, &Decl::new("k", Type::Int));
                let op = if matches!(constraint, Constraint::Le(_)) { BinOp::Le } else { BinOp::Eq };
                match &terms[..] {
                    [(flag, k)] if self.is_flag(flag) => {
                        let holds = op.apply(k.saturating_add(shown(term.offset())), 0) == Some(1);
                        if holds { flag.clone() } else { flag.clone().negated() }
                    }
                    _ => Expr::comparison(op, terms, shown(term.offset())),
                }
            }
        }
    }

    fn is_flag(&self, expr: &Expr) -> bool {
        match expr {
            Expr::Logical(id) => self.logicals[*id].ty == Type::Bool,
            Expr::Apply(application) => application.ty() == Type::Bool,
            _ => false,
        }
    }

    fn chunk(&mut self, chunk: &Chunk) -> Atom {
        self.want(&match chunk {
            Chunk::Cell(cell) => {
                let fields = self.program.classes[cell.class]
                    .fields
                    .indices()
                    .zip(cell.fields.iter().cloned())
                    .collect();
                Want::Cell { root: cell.root, class: cell.class, fields }
            }
            Chunk::Instance(instance) => {
                Want::Instance { pred: instance.pred, args: instance.args.clone(), idle: 0 }
            }
        })
    }

    fn want(&mut self, want: &Want) -> Atom {
        let program = self.program;
        match want {
            Want::Cell { root, class, fields } => Atom::Cell {
                root: self.reference(*root, &Decl::new("p", Type::Ref(*class))),
                class: *class,
                fields: fields
                    .iter()
                    .map(|(f, value)| (*f, self.term(value, &program.classes[*class].fields[*f])))
                    .collect(),
            },
            Want::Instance { pred, args, .. } => {
                let args = args
                    .iter()
                    .zip(program.predicates[*pred].params())
                    .map(|(arg, param)| self.term(arg, param));
                Atom::Instance { pred: *pred, args: args.collect() }
            }
        }
    }
}
