//! From features to separation logic.

use index_vec::IndexVec;

use super::features::{Catalogue, Feature, Number};
use super::shape::Shape;
use super::simplify::{Oracle, Simplifier};
use crate::facts::TermId;
use crate::ir::liveness::variables;
use crate::ir::{
    Assertion, Atom, BinOp, Decl, Expr, FieldId, Function, LogicalId, ProcId, Program, Stmt, StmtKind,
    SymbolicHeap, Type, VarId, print, walk,
};
use crate::tables::{Meanings, Slack, Tables, Tuple};

/// The most cases that the meanings of features may multiply one region into.
const MAX_CASES: usize = 16;

/// The longest piece of source text in a note.
const MAX_QUOTED: usize = 60;

pub struct Translation {
    pub assertion: Assertion,
    /// The features that the formula leaves out, since they have no meaning.
    pub unproved: Vec<String>,
}

impl Translation {
    pub fn text(&self, tables: &Tables, proc: ProcId) -> String {
        let mut printer = print::Printer::new(tables.program, Some(proc), &self.assertion.logicals);
        for (variable, _) in tables.vocabulary.roots() {
            if let Expr::Logical(logical) = variable {
                printer.known(*logical);
            }
        }
        let mut notes = self.temporaries(tables.program, proc);
        if !self.unproved.is_empty() {
            notes.push(format!("unproved: {}", self.unproved.join(", ")));
        }
        match printer.formula(&self.assertion.formula) {
            text if notes.is_empty() => text,
            text => format!("{text} /* {} */", notes.join("; ")),
        }
    }

    /// Says of each temporary in the formula which call or field it holds the value of.
    fn temporaries(&self, program: &Program, proc: ProcId) -> Vec<String> {
        let procedure = &program.procedures[proc];
        let names = print::variables(procedure);
        let note = |var: VarId| {
            let mut sources = Vec::new();
            walk(procedure.stmts(), &mut |stmt| {
                sources.extend(stmt.kind.targets().contains(&var).then_some(stmt))
            });
            let [Stmt { kind: StmtKind::Call { .. } | StmtKind::Load { .. }, span }] = sources[..] else {
                return None;
            };
            let text = program.files[span.file].text.get(span.start as usize..span.end as usize)?;
            let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
            (text.len() <= MAX_QUOTED && !text.contains("*/"))
                .then(|| format!("{} is {text}", names[var].name))
        };
        let used = variables(self.assertion.formula.exprs()).into_iter();
        used.filter(|&var| names[var].name.starts_with('$')).filter_map(note).collect()
    }
}

/// Writes the features of a catalogue beside their shape.
pub struct Writer<'a> {
    catalogue: &'a Catalogue,
    tables: &'a Tables<'a>,
    meanings: &'a Meanings,
    pub logicals: IndexVec<LogicalId, Decl>,
    /// How many of `logicals` keep their numbers and their place in the formula.
    fixed: usize,
    /// The shape, its terms and the catalogue's numbers, over `logicals`.
    heap: SymbolicHeap,
    terms: Vec<Expr>,
    numbers: Vec<Expr>,
}

impl<'a> Writer<'a> {
    /// The shape's logical variables, but for the first `fixed`, are numbered anew after `logicals`.
    pub fn new(
        (shape, catalogue): (&Shape, &'a Catalogue),
        tables: &'a Tables<'a>,
        meanings: &'a Meanings,
        mut logicals: IndexVec<LogicalId, Decl>,
        fixed: usize,
    ) -> Self {
        let renumber = |(id, decl): (LogicalId, &Decl)| {
            Expr::Logical(if id.index() < fixed { id } else { logicals.push(decl.clone()) })
        };
        let ids: Vec<Expr> = shape.logicals.iter_enumerated().map(renumber).collect();
        let heap = shape.heap.map(&mut |expr| expr.with_logicals(&ids));
        let terms: Vec<Expr> = catalogue.terms.iter().map(|term| term.expr.with_logicals(&ids)).collect();
        let number = |number: &Number| match number {
            Number::Term(at) => terms[*at].clone(),
            Number::Size(at, of) => of.apply(Function::Size, [terms[*at].clone()]),
            Number::Formula(expr, _) => expr.clone(),
            Number::Rule(_) => Expr::Logical(logicals.push(Decl::new("_", Type::Int))),
        };
        let numbers = catalogue.numbers.iter().map(number).collect();
        Writer { catalogue, tables, meanings, logicals, fixed, heap, terms, numbers }
    }

    /// One that writes over the shape's own logical variables.
    pub fn beside(
        shape: &Shape,
        catalogue: &'a Catalogue,
        tables: &'a Tables<'a>,
        meanings: &'a Meanings,
    ) -> Self {
        Writer::new((shape, catalogue), tables, meanings, shape.logicals.clone(), shape.logicals.len())
    }

    fn fresh(&mut self, ty: Type) -> Expr {
        Expr::Logical(self.logicals.push(Decl::new("_", ty)))
    }

    fn simplifier<'s>(&'s self, oracle: Oracle<'s>) -> Simplifier<'s> {
        let slacks = self.catalogue.quantities.iter().map(|quantity| quantity.1);
        let mut slack: Vec<(Expr, Slack)> = self.numbers.iter().cloned().zip(slacks).collect();
        slack.retain(|number| !number.1.is_exact());
        Simplifier { logicals: &self.logicals, fixed: self.fixed, slack, oracle }
    }

    /// The cases of some regions. A feature that no formula expresses is left out, and named in `unproved`.
    pub fn regions(
        &mut self,
        regions: &[Vec<usize>],
        oracle: Oracle,
        unproved: &mut Vec<String>,
    ) -> Vec<SymbolicHeap> {
        let mut all = Vec::new();
        for region in regions {
            let mut cases = vec![self.heap.clone()];
            for &feature in region {
                match self.conjoin(cases.clone(), feature).filter(|longer| longer.len() <= MAX_CASES) {
                    Some(longer) => cases = longer,
                    None => unproved.push(self.catalogue.name(feature, self.tables)),
                }
            }
            all.extend(cases);
        }
        self.simplifier(oracle).cases(all)
    }

    /// Whether some formula says that the shape and a feature both hold.
    pub fn can_write(&mut self, feature: usize) -> bool {
        self.conjoin(vec![self.heap.clone()], feature).is_some()
    }

    /// A feature as a pure fact about the shape's terms, unless its meaning needs more atoms or variables.
    pub fn fact(&mut self, feature: usize) -> Option<Expr> {
        let bare = SymbolicHeap { atoms: self.heap.atoms.clone(), pure: Vec::new() };
        let mut alternatives = Vec::new();
        for case in self.conjoin(vec![bare], feature)? {
            let case = self.simplifier(&|_| false).substitute(case);
            let is_closed = case.pure.iter().flat_map(Expr::logicals).all(|id| id.index() < self.fixed);
            if case.atoms.len() > self.heap.atoms.len() || !is_closed {
                return None;
            }
            alternatives.push(Expr::all(case.pure));
        }
        Some(Expr::any(alternatives))
    }

    fn conjoin(&mut self, mut cases: Vec<SymbolicHeap>, feature: usize) -> Option<Vec<SymbolicHeap>> {
        let catalogue = self.catalogue;
        let fact = match &catalogue.features[feature] {
            Feature::Same(a, b, wanted) => {
                let other = b.map_or(Expr::Null, |b| self.terms[b].clone());
                let fact = Expr::binary(BinOp::Same, self.terms[*a].clone(), other);
                if *wanted { fact } else { fact.negated() }
            }
            Feature::LacksNull(at, of) => {
                of.apply(Function::Contains, [self.terms[*at].clone(), Expr::Null]).negated()
            }
            Feature::Holds(_, tuple) => return self.with_meaning(&cases, tuple, None),
            Feature::Compare(comparison) => {
                for &(at, _) in &comparison.sum {
                    if let Number::Rule(tuple) = &catalogue.numbers[at] {
                        cases = self.with_meaning(&cases, tuple, Some(self.numbers[at].clone()))?;
                    }
                }
                comparison.expr(catalogue.quantities[comparison.sum[0].0].0, |at| self.numbers[at].clone())
            }
        };
        cases.iter_mut().for_each(|case| case.pure.push(fact.clone()));
        Some(cases)
    }

    /// Each case joined with each alternative of a declared feature's meaning.
    fn with_meaning(
        &mut self,
        cases: &[SymbolicHeap],
        tuple: &Tuple,
        value: Option<Expr>,
    ) -> Option<Vec<SymbolicHeap>> {
        let meaning = self.meanings.get(tuple)?;
        let term = |&path: &TermId| Some(self.terms[self.catalogue.term_at(path)?].clone());
        let mut values: Vec<Expr> = tuple.1.iter().map(term).collect::<Option<_>>()?;
        values.extend(value);
        let own = self.logicals.next_idx();
        let locals: Vec<Expr> =
            meaning.logicals.iter().skip(values.len()).map(|decl| self.fresh(decl.ty)).collect();
        values.extend(locals);
        let mut replace = |variable: &Expr| {
            if let Expr::Logical(id) = variable { Some(values[id.index()].clone()) } else { None }
        };
        let formula = meaning.formula.map(&mut |expr| expr.substitute(&mut replace));
        let pairs = cases.iter().flat_map(|case| formula.cases.iter().map(move |meant| (case, meant)));
        pairs.map(|(case, meant)| self.overlay(case.clone(), meant.clone(), own)).collect()
    }

    /// Both heaps at once. An atom of `meant` has to be one of `case` again, or to have a root that `case`
    /// leaves alone. The logical variables from `own` on are those of `meant`.
    fn overlay(
        &self,
        mut case: SymbolicHeap,
        mut meant: SymbolicHeap,
        own: LogicalId,
    ) -> Option<SymbolicHeap> {
        while !meant.atoms.is_empty() {
            let atom = meant.atoms.remove(0);
            let Some(old) = case.atoms.iter().find(|old| self.root(old) == self.root(&atom)) else {
                case.atoms.push(atom);
                continue;
            };
            for (old, new, ty) in self.corresponding(old, &atom)? {
                match new {
                    _ if new == old => {}
                    Expr::Logical(id) if id >= own && !case.exprs().any(|expr| expr.mentions(&new)) => {
                        meant = meant.map(&mut |expr| {
                            expr.substitute(&mut |variable| (*variable == new).then(|| old.clone()))
                        });
                    }
                    _ => meant.pure.push(Expr::binary(
                        if ty.is_ref() { BinOp::Same } else { BinOp::Eq },
                        new,
                        old,
                    )),
                }
            }
        }
        case.pure.extend(meant.pure);
        Some(case)
    }

    fn root<'e>(&self, atom: &'e Atom) -> Option<&'e Expr> {
        match atom {
            Atom::Cell { root, .. } => Some(root),
            Atom::Instance { pred, args } => {
                self.tables.checker.inputs(*pred).first().map(|&root| &args[root])
            }
        }
    }

    /// The values that have to be equal for two atoms at one root to be the same, with their types.
    fn corresponding(&self, old: &Atom, new: &Atom) -> Option<Vec<(Expr, Expr, Type)>> {
        let program = self.tables.program;
        match (old, new) {
            (Atom::Instance { pred, args }, Atom::Instance { pred: other, args: others })
                if pred == other =>
            {
                let types = program.predicates[*pred].params().iter().map(|param| param.ty);
                Some(
                    args.iter()
                        .zip(others)
                        .zip(types)
                        .map(|((old, new), ty)| (old.clone(), new.clone(), ty))
                        .collect(),
                )
            }
            (Atom::Cell { class, fields, .. }, Atom::Cell { fields: others, .. }) => {
                let pair = |(field, new): &(FieldId, Expr)| {
                    let old = fields.iter().find(|old| old.0 == *field)?;
                    Some((old.1.clone(), new.clone(), program.classes[*class].fields[*field].ty))
                };
                others.iter().map(pair).collect()
            }
            _ => None,
        }
    }
}
