//! From regions to separation logic.

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::regions::Piece;
use super::simplify::{Simplifier, tidy};
use super::study::Study;
use super::{Context, Oracle};
use crate::facts::{Source, TermId};
use crate::ir::liveness::variables;
use crate::ir::{
    Assertion, Atom, BinOp, Decl, Expr, FieldId, Formula, LogicalId, Stmt, StmtKind, SymbolicHeap, Type,
    VarId, print, walk,
};
use crate::tables::{Family, Feature, Link, Meanings, Number, Part, PartKind, Slack, Tables, Tuple};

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
    pub(super) fn text(&self, context: &Context) -> String {
        let mut printer = print::Printer::new(context.program, Some(context.entry), &self.assertion.logicals);
        let fixed = context
            .contract
            .logicals
            .indices()
            .filter(|&id| context.contract.requires.mentions(&Expr::Logical(id)));
        fixed.for_each(|id| printer.known(id));
        let mut notes = self.temporaries(context);
        notes.extend((!self.unproved.is_empty()).then(|| format!("unproved: {}", self.unproved.join(", "))));
        match printer.formula(&self.assertion.formula) {
            text if notes.is_empty() => text,
            text => format!("{text} /* {} */", notes.join("; ")),
        }
    }

    /// Says of each temporary in the formula which call or field it holds the value of.
    fn temporaries(&self, context: &Context) -> Vec<String> {
        let (program, procedure) = (context.program, &context.program.procedures[context.entry]);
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

impl Study<'_> {
    /// The guess as a formula.
    pub(super) fn translate(&self, context: &Context, oracle: Oracle) -> Translation {
        let (mut logicals, mut unproved, mut cases) =
            (context.contract.logicals.clone(), Vec::new(), Vec::new());
        let fixed = logicals.len();
        for piece in self.guess.iter().flatten() {
            let mut writer = Writer::new(piece, &self.tables, &self.meanings, &mut logicals);
            let regions: Vec<_> =
                piece.regions.iter().flat_map(|region| writer.region(region, &mut unproved)).collect();
            let slack = writer.slack();
            cases.extend(Simplifier { logicals: &logicals, fixed, slack, oracle }.cases(regions));
        }
        let taken = &context.program.procedures[context.entry].vars.raw;
        Translation {
            assertion: tidy(Assertion { logicals, formula: Formula { cases } }, fixed, taken),
            unproved,
        }
    }
}

/// Writes the regions of one piece over the same logical variables.
struct Writer<'a> {
    piece: &'a Piece,
    tables: &'a Tables<'a>,
    meanings: &'a Meanings,
    logicals: &'a mut IndexVec<LogicalId, Decl>,
    /// What the shape's cells hold.
    fields: FxHashMap<(TermId, FieldId), Expr>,
    atoms: Vec<Atom>,
    numbers: Vec<Expr>,
}

impl<'a> Writer<'a> {
    fn new(
        piece: &'a Piece,
        tables: &'a Tables<'a>,
        meanings: &'a Meanings,
        logicals: &'a mut IndexVec<LogicalId, Decl>,
    ) -> Self {
        let mut writer = Writer {
            piece,
            tables,
            meanings,
            logicals,
            fields: FxHashMap::default(),
            atoms: Vec::new(),
            numbers: Vec::new(),
        };
        writer.atoms = piece.catalogue.parts.iter().map(|part| writer.atom(part)).collect();
        writer.numbers = piece.catalogue.numbers.iter().map(|number| writer.number(number)).collect();
        writer
    }

    fn fresh(&mut self, ty: Type) -> Expr {
        Expr::Logical(self.logicals.push(Decl::new("_", ty)))
    }

    fn term(&mut self, term: TermId) -> Expr {
        let term = &self.tables.vocabulary.terms[term];
        match term.source {
            Source::Root(ref variable) => variable.clone(),
            Source::Field(parent, field) => self.field(parent, field, term.ty),
        }
    }

    fn field(&mut self, cell: TermId, field: FieldId, ty: Type) -> Expr {
        let is_null = |part: &Part| {
            part.root == cell && matches!(&part.kind, PartKind::Cell { nulls, .. } if nulls.contains(&field))
        };
        if !self.fields.contains_key(&(cell, field)) {
            let value =
                if self.piece.catalogue.parts.iter().any(is_null) { Expr::Null } else { self.fresh(ty) };
            self.fields.insert((cell, field), value);
        }
        self.fields[&(cell, field)].clone()
    }

    fn atom(&mut self, part: &Part) -> Atom {
        let program = self.tables.program;
        match &part.kind {
            PartKind::Cell { class, .. } => {
                let fields = program.classes[*class].fields.iter_enumerated();
                let fields =
                    fields.map(|(field, decl)| (field, self.field(part.root, field, decl.ty))).collect();
                Atom::Cell { root: self.term(part.root), class: *class, fields }
            }
            PartKind::Instance { pred, links } => {
                let args =
                    links.iter().zip(program.predicates[*pred].params()).map(|(link, param)| match *link {
                        Link::Null => Expr::Null,
                        Link::Term(term) => self.term(term),
                        Link::Free => self.fresh(param.ty),
                    });
                Atom::Instance { pred: *pred, args: args.collect() }
            }
        }
    }

    fn number(&mut self, number: &Number) -> Expr {
        match number {
            Number::Term(term) => self.term(*term),
            Number::Formula(expr, _) => expr.clone(),
            Number::Rule(_) => self.fresh(Type::Int),
            Number::Param(part, param) => self.atoms[*part].exprs()[*param].clone(),
        }
    }

    /// The parameters that the heap only bounds.
    fn slack(&self) -> Vec<(Expr, Slack)> {
        let numbers = self
            .numbers
            .iter()
            .cloned()
            .zip(self.piece.catalogue.quantities.iter().map(|quantity| quantity.1));
        numbers.filter(|number| !number.1.is_exact()).collect()
    }

    /// The cases of one region. A feature that no formula expresses is left out, and named in `unproved`.
    fn region(&mut self, features: &[usize], unproved: &mut Vec<String>) -> Vec<SymbolicHeap> {
        let mut cases = vec![SymbolicHeap { atoms: self.atoms.clone(), pure: Vec::new() }];
        let mut features = features.to_vec();
        features.sort_unstable();
        for feature in features {
            match self.conjoin(cases.clone(), feature).filter(|longer| longer.len() <= MAX_CASES) {
                Some(longer) => cases = longer,
                None => unproved.push(self.piece.catalogue.name(feature, self.tables)),
            }
        }
        unproved.sort();
        unproved.dedup();
        cases
    }

    fn conjoin(&mut self, mut cases: Vec<SymbolicHeap>, feature: usize) -> Option<Vec<SymbolicHeap>> {
        let catalogue = &self.piece.catalogue;
        let fact = match &catalogue.features[feature] {
            Feature::Shape(_) => return Some(cases),
            Feature::Tuple(Family::Null | Family::Alias, (_, terms), same) => {
                let other = terms.get(1).map_or(Expr::Null, |&term| self.term(term));
                let fact = Expr::binary(BinOp::Same, self.term(terms[0]), other);
                if *same { fact } else { fact.negated() }
            }
            Feature::Tuple(_, tuple, _) => return self.with_meaning(&cases, tuple, None),
            Feature::Compare(comparison) => {
                for (at, _) in comparison.terms() {
                    if let Number::Rule(tuple) = &catalogue.numbers[at] {
                        cases = self.with_meaning(&cases, tuple, Some(self.numbers[at].clone()))?;
                    }
                }
                comparison.expr(catalogue.quantities[comparison.last.0].0, |at| self.numbers[at].clone())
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
        let mut values: Vec<Expr> = tuple.1.iter().map(|&term| self.term(term)).collect();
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
