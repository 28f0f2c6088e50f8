//! Gives predicates one more parameter, for a measure that they lack.
//!
//! With the keys as the measure, `pred nodes(Node x) = x == null || x |-> Node{next: ?q} ** nodes(q)` becomes
//!
//! ```text
//! pred nodes_key(Node x, \seq<int> s) =
//!     x == null && s == []
//!  || x |-> Node{next: ?q, key: ?key} ** nodes_key(q, ?t) && s == [key] ++ t;
//! ```
//!
//! That each instance of the one is an instance of the other is a lemma, which the prover conjectures and proves.

use super::define::Invention;
use crate::ir::{
    Atom, BinOp, Collection, Decl, Expr, FieldId, Function, Kind, LogicalId, PredId, Predicate, Program,
    SymbolicHeap, Type,
};
use crate::prove::{Theory, Variance};
use crate::tables::{Field, Measured, Measures};

/// What the new parameter holds.
#[derive(Clone)]
pub enum Measure {
    /// The values of a field in all cells. In a node with two children, its own comes between theirs.
    Contents(Field),
    /// The number of cells in a case, plus this fold of the children's numbers.
    Depth(Expr),
}

impl Measure {
    /// Those of the tables that some of `preds` lacks, the likeliest first. `loaded` are the fields that the code reads.
    pub fn lacking(theory: &Theory, preds: &[PredId], tables: &Measures, loaded: &[Field]) -> Vec<Measure> {
        let program = theory.program;
        let mut fields = loaded.to_vec();
        fields.retain(|&(class, field)| tables.fields.contains(&program.classes[class].fields[field].name));
        fields.sort_unstable();
        fields.dedup();
        let mut found: Vec<Measure> = fields.into_iter().map(Measure::Contents).collect();
        found.extend(tables.depths.iter().cloned().map(Measure::Depth));
        found.retain(|measure| preds.iter().any(|&pred| measure.is_lacked_by(theory, pred)));
        found
    }

    /// Whether it is the one that a table speaks of.
    pub fn is(&self, measured: &Measured, program: &Program) -> bool {
        match (self, measured) {
            (&Measure::Contents((class, field)), Measured::Field(name)) => {
                program.classes[class].fields[field].name == *name
            }
            (Measure::Depth(own), Measured::Depth(fold)) => own == fold,
            _ => false,
        }
    }

    fn is_lacked_by(&self, theory: &Theory, pred: PredId) -> bool {
        let predicate = &theory.program.predicates[pred];
        let children = |case: &SymbolicHeap| case.predicates().filter(|&used| used == pred).count();
        let widest = predicate.body.cases.iter().map(children).max().unwrap_or(0);
        let Some(root) = theory.root(pred).filter(|_| widest > 0 && predicate.unsupported.is_none()) else {
            return false;
        };
        let params = predicate.params();
        match self {
            &Measure::Contents(field) => {
                let has_it = |ty| params.iter().any(|param| param.ty == Type::Collection(ty));
                let is_named = predicate.body.fields().contains(&field);
                let ty = contents_type(theory.program, field);
                params[root].ty == Type::Ref(field.0) && ty.is_some_and(|ty| !(is_named && has_it(ty)))
            }
            // In a list all depths are its length, which a number that it has already is likely to be.
            Measure::Depth(fold) if widest == 1 => {
                let counts = |at: usize| {
                    let is_exact = theory.summary(pred).variance[at] == Variance::EXACT;
                    matches!(params[at].ty, Type::Int | Type::Collection(_))
                        && is_exact
                        && !theory.is_passed_on(pred, at)
                };
                matches!(fold, Expr::Binary(BinOp::Add, ..)) && !(0..params.len()).any(counts)
            }
            Measure::Depth(_) => true,
        }
    }

    /// Each of `preds` that lacks this measure, with a parameter for it.
    pub fn extend(&self, theory: &Theory, preds: &[PredId]) -> Invention {
        let program = theory.program;
        let mut invention = Invention { predicates: Vec::new(), favoured: Vec::new(), hidden: Vec::new() };
        for &pred in preds.iter().filter(|&&pred| self.is_lacked_by(theory, pred)) {
            let id = program.predicates.next_idx() + invention.predicates.len();
            invention.predicates.push(self.extended(program, pred, id));
            invention.favoured.push(id);
            // Its segments have its span.
            let is_replaced =
                |other: &PredId| program.predicates[*other].span == program.predicates[pred].span;
            invention.hidden.extend(program.predicates.indices().filter(is_replaced));
        }
        invention
    }

    fn extended(&self, program: &Program, pred: PredId, id: PredId) -> Predicate {
        let old = &program.predicates[pred];
        let (suffix, parameter, part) = match *self {
            Measure::Contents(field @ (class, index)) => {
                let ty = contents_type(program, field).map_or(Type::Int, Type::Collection);
                (program.classes[class].fields[index].name.as_str(), Decl::new("s", ty), Decl::new("t", ty))
            }
            Measure::Depth(ref fold) => {
                let suffix = match fold {
                    Expr::Binary(BinOp::Add, ..) => "size",
                    Expr::Binary(BinOp::Max, ..) => "height",
                    _ => "depth",
                };
                (suffix, Decl::new("n", Type::Int), Decl::new("m", Type::Int))
            }
        };
        let mut new =
            Predicate { name: format!("{}_{suffix}", old.name), arity: old.arity + 1, ..old.clone() };
        new.logicals.raw.insert(old.arity, parameter);
        let shifted = (0..old.logicals.len())
            .map(|at| Expr::Logical(LogicalId::new(at + usize::from(at >= old.arity))));
        let shifted: Vec<Expr> = shifted.collect();
        new.body = old.body.map(&mut |expr| expr.with_logicals(&shifted));
        for case in &mut new.body.cases {
            let (mut own, mut children) = (Vec::new(), Vec::new());
            for atom in &mut case.atoms {
                match (atom, self) {
                    (Atom::Instance { pred: used, args }, _) if *used == pred => {
                        children.push(Expr::Logical(new.logicals.push(part.clone())));
                        args.extend(children.last().cloned());
                        *used = id;
                    }
                    (Atom::Cell { class, fields, .. }, &Measure::Contents((of, field))) if *class == of => {
                        let decl = &program.classes[of].fields[field];
                        let name = || Expr::Logical(new.logicals.push(Decl::new(&decl.name, decl.ty)));
                        own.push(value_of(fields, field, name));
                    }
                    (Atom::Cell { .. }, Measure::Depth(_)) => own.push(Expr::Int(1)),
                    _ => {}
                }
            }
            let value = self.of_case(part.ty, own, children);
            case.pure.push(Expr::binary(BinOp::Eq, Expr::Logical(old.arity.into()), value));
        }
        // A local that was `_` may now be read twice.
        new.logicals.iter_mut().filter(|decl| decl.name == "_").for_each(|decl| decl.name = "v".into());
        new
    }

    /// The measure of a case, from what its own cells have and from the measures of its children.
    fn of_case(&self, ty: Type, own: Vec<Expr>, mut children: Vec<Expr>) -> Expr {
        match (self, ty) {
            (Measure::Depth(fold), _) => {
                let folded = children.into_iter().reduce(|a, b| fold.with_logicals(&[a, b]));
                Expr::sum(folded.map(|depth| (depth, 1)), own.len() as i64)
            }
            (_, Type::Collection(of)) => {
                if !own.is_empty() {
                    children.insert(usize::from(children.len() == 2), of.apply(Function::Literal, own));
                }
                of.join(children)
            }
            _ => Expr::Int(0),
        }
    }
}

fn contents_type(program: &Program, (class, field): Field) -> Option<Collection> {
    let ty = program.classes[class].fields[field].ty;
    Some(Collection { kind: Kind::Seq, element: ty.element().filter(|_| !ty.is_ref())? })
}

/// The value that a cell has in a field, which gets a `name` if it has none.
fn value_of(fields: &mut Vec<(FieldId, Expr)>, field: FieldId, name: impl FnOnce() -> Expr) -> Expr {
    if let Some((_, value)) = fields.iter().find(|known| known.0 == field) {
        return value.clone();
    }
    let value = name();
    fields.push((field, value.clone()));
    fields.sort_by_key(|known| known.0);
    value
}
