//! Random terms that are well typed, and small changes to them.

use fastrand::Rng;

use super::vocabulary::Vocabulary;
use crate::ir::{Application, BinOp, Collection, Element, Expr, Function, Kind, LogicalId, Type};

pub struct Random<'v> {
    pub vocabulary: &'v Vocabulary,
    pub rng: Rng,
    /// Integers and references.
    elements: [Element; 2],
    /// Most collections have these elements, so that the terms of one case have to do with each other.
    usual: Element,
    /// The types of the enclosing bound variables, the innermost last.
    binders: Vec<Type>,
}

impl<'v> Random<'v> {
    pub fn new(vocabulary: &'v Vocabulary, seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let class = vocabulary.variables.iter().find_map(|decl| match decl.ty {
            Type::Ref(class) => Some(class),
            _ => None,
        });
        let elements = [Element::Int, Element::Ref(class.unwrap())];
        let usual = elements[usize::from(rng.u8(..5) == 0)];
        Random { vocabulary, rng, elements, usual, binders: Vec::new() }
    }

    pub fn one_in(&mut self, count: u32) -> bool {
        self.rng.u32(..count) == 0
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())].clone()
    }

    pub fn collection_type(&mut self) -> Collection {
        let element = if self.one_in(5) { self.elements[self.rng.usize(..2)] } else { self.usual };
        Collection { kind: self.pick(&[Kind::Seq, Kind::Seq, Kind::Bag, Kind::Set]), element }
    }

    /// A term with at most `depth` nested operators, apart from a comparison of two variables.
    pub fn term(&mut self, ty: Type, depth: u32) -> Expr {
        if depth == 0 || ty != Type::Bool && self.one_in(4) {
            return self.leaf(ty);
        }
        if !ty.is_ref() && self.one_in(14) {
            let [condition, a, b] = [Type::Bool, ty, ty].map(|ty| Box::new(self.term(ty, depth - 1)));
            return Expr::Ite(condition, a, b);
        }
        match (ty, self.rng.u32(..10)) {
            (Type::Bool, 0) => Expr::Not(Box::new(self.term(ty, depth))),
            (Type::Bool, 1) => self.operation(&[BinOp::And, BinOp::Or, BinOp::Or, BinOp::Eq], ty, depth - 1),
            (Type::Bool, 2 | 3) => self.comparison(depth - 1),
            (Type::Bool, 4 | 5) => {
                let ty = Type::Collection(self.collection_type());
                self.operation(&[BinOp::Eq], ty, depth - 1)
            }
            (Type::Int, 0..3) => self.operation(&[BinOp::Add, BinOp::Sub, BinOp::Min], ty, depth - 1),
            _ => self.application(ty, depth - 1),
        }
    }

    fn operation(&mut self, operators: &[BinOp], operands: Type, depth: u32) -> Expr {
        Expr::binary(self.pick(operators), self.term(operands, depth), self.term(operands, depth))
    }

    fn comparison(&mut self, depth: u32) -> Expr {
        match self.binders.last().copied().unwrap_or(self.usual.ty()) {
            ty if ty.is_ref() && !self.one_in(3) => self.operation(&[BinOp::Same], ty, depth),
            _ => self.operation(&[BinOp::Eq, BinOp::Lt, BinOp::Le], Type::Int, depth),
        }
    }

    fn leaf(&mut self, ty: Type) -> Expr {
        let innermost_first = self.binders.iter().rev().zip(0..);
        let bound: Vec<u32> = innermost_first.filter(|it| *it.0 == ty).map(|it| it.1).collect();
        if !bound.is_empty() && self.rng.bool() {
            return Expr::Bound(self.pick(&bound));
        }
        match ty {
            Type::Bool if !self.one_in(6) => self.comparison(0),
            Type::Int if self.one_in(3) => Expr::Int(self.rng.i64(-1..=2)),
            Type::Ref(_) if self.one_in(5) => Expr::Null,
            _ => Expr::Logical(self.pick(&self.vocabulary.of_type(ty))),
        }
    }

    /// Any function whose value has this type, with random operands.
    fn application(&mut self, ty: Type, depth: u32) -> Expr {
        let (function, of) = loop {
            let of = self.collection_type();
            let function = self.pick(&functions(of, self.elements));
            if function.result(of) == ty {
                break (function, of);
            }
        };
        use Function::*;
        let count = match function {
            Literal => self.rng.usize(..=2),
            Reverse | ToBag | ToSet | Size | Sorted | Distinct | Least | Greatest => 1,
            _ => 2,
        };
        let operand = |index| match function.operand(of, index) {
            Some(ty) => self.term(ty, depth),
            None => self.body(function, of, depth),
        };
        of.apply(function, (0..count).map(operand).collect::<Vec<_>>())
    }

    fn body(&mut self, function: Function, of: Collection, depth: u32) -> Expr {
        let ty = match function {
            Function::Sum => Type::Int,
            Function::Map(element) => element.ty(),
            _ => Type::Bool,
        };
        self.binders.push(of.element.ty());
        let body = self.term(ty, depth.max(u32::from(ty == Type::Int)));
        self.binders.pop();
        body
    }

    /// A term for each variable. Most stand for themselves.
    pub fn substitution(&mut self) -> Vec<Expr> {
        let mut terms = Vec::new();
        for (variable, decl) in self.vocabulary.variables.iter_enumerated() {
            let depth = self.pick(&[0, 1, 1, 1, 2]);
            terms.push(if self.one_in(3) { self.term(decl.ty, depth) } else { Expr::Logical(variable) });
        }
        terms
    }

    /// The formula with one small change, which mostly makes a law false.
    pub fn near_miss(&mut self, formula: &Expr) -> Expr {
        let all = self.changes(formula);
        if all.is_empty() { formula.clone().negated() } else { self.pick(&all) }
    }

    /// Every term that differs from this one by one small change, at any depth.
    pub fn changes(&self, term: &Expr) -> Vec<Expr> {
        let mut found = self.replacements(term);
        let mut operands = Vec::new();
        term.map_operands(|operand| {
            operands.push(operand.clone());
            Expr::Null
        });
        for (at, operand) in operands.iter().enumerate() {
            for changed in self.changes(operand) {
                let mut new = operands.clone();
                new[at] = changed;
                let mut new = new.into_iter();
                found.push(term.map_operands(|_| new.next().unwrap()));
            }
        }
        found
    }

    /// Terms of the same type that differ from this one at the top.
    fn replacements(&self, term: &Expr) -> Vec<Expr> {
        match term {
            Expr::Int(n) => vec![Expr::Int(n - 1), Expr::Int(n + 1)],
            Expr::Logical(own) => {
                let alike = self.vocabulary.of_type(self.vocabulary.variables[*own].ty);
                alike
                    .into_iter()
                    .filter(|other: &LogicalId| other != own)
                    .take(1)
                    .map(Expr::Logical)
                    .collect()
            }
            Expr::Binary(op, a, b) => {
                let with = |op| Expr::Binary(op, a.clone(), b.clone());
                match op {
                    BinOp::Lt => vec![with(BinOp::Le), Expr::Binary(*op, b.clone(), a.clone())],
                    BinOp::Le => vec![with(BinOp::Lt), Expr::Binary(*op, b.clone(), a.clone())],
                    BinOp::And | BinOp::Or | BinOp::Add | BinOp::Sub | BinOp::Min | BinOp::Max => {
                        vec![(**a).clone(), (**b).clone()]
                    }
                    _ => Vec::new(),
                }
            }
            Expr::Apply(application) => similar_applications(application),
            _ => Vec::new(),
        }
    }
}

/// The functions on a collection of this type. `elements` are the types that a map may give.
fn functions(of: Collection, elements: [Element; 2]) -> Vec<Function> {
    use Function::*;
    let mut all = vec![Literal, Join, Join, Size, Count, Contains, ForAll, Exists, Sum, Filter];
    all.extend(elements.map(Map));
    all.extend_from_slice(match of.kind {
        Kind::Seq => &[At, Find, Take, Drop, Reverse, ToBag, ToSet, Distinct],
        Kind::Bag => &[Without, Subset, ToSet],
        Kind::Set => &[Without, Subset],
    });
    if of.element == Element::Int {
        all.extend([Least, Greatest]);
        all.extend((of.kind == Kind::Seq).then_some(Sorted));
    }
    all
}

/// The application with a kindred function, with its operands exchanged, or left out for its first operand.
fn similar_applications(application: &Application) -> Vec<Expr> {
    use Function::*;
    let Application { function, of, ref operands } = *application;
    let mut kindred = vec![(Take, Drop), (ForAll, Exists), (Least, Greatest)];
    kindred.push(if of.kind == Kind::Seq { (Count, Find) } else { (Join, Without) });
    kindred.extend((of.element == Element::Int).then_some((Sorted, Distinct)));
    let both_ways = kindred.into_iter().flat_map(|(a, b)| [(a, b), (b, a)]);
    let mut found: Vec<Expr> =
        both_ways.filter(|pair| pair.0 == function).map(|pair| of.apply(pair.1, &operands[..])).collect();
    if matches!(function, Join | Without | Subset) {
        found.push(of.apply(function, [operands[1].clone(), operands[0].clone()]));
    }
    if function != Literal && application.ty() == Type::Collection(of) {
        found.push(operands[0].clone());
    }
    found
}
