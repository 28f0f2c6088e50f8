//! Guesses a lemma from a state in which a proof is stuck, by forgetting how the state came about.

use index_vec::IndexVec;

use super::sequent::{Bindings, Sequent};
use crate::arith::{Constraint, Int, Linear, Reference, Term, Var};
use crate::ir::{Atom, BinOp, Decl, Expr, Lemma, LogicalId, Span, SymbolicHeap, Type};
use crate::prove::budget::Limit;
use crate::prove::engine::Engine;
use crate::prove::facts::Origin;
use crate::prove::state::{Chunk, State};

/// The variables of a new lemma, and the terms of the state that they stand for.
struct Naming<'a, 'e> {
    engine: &'a mut Engine<'e>,
    state: &'a State,
    logicals: IndexVec<LogicalId, Decl>,
    bindings: Bindings,
}

/// The lemma that the chunks and the simple facts of `state` entail the sequent's conclusion, and the terms
/// that make its premise the state.
pub(super) fn generalise(
    engine: &mut Engine,
    sequent: &Sequent,
    state: &State,
    with_references: bool,
) -> Result<(Lemma, Bindings), Limit> {
    let mut naming = Naming { engine, state, logicals: IndexVec::new(), bindings: Vec::new() };
    let atoms = state.heap.iter().map(|chunk| naming.atom(chunk)).collect::<Result<_, _>>()?;
    let mut values = Vec::new();
    for (id, decl) in sequent.lemma.logicals.iter_enumerated() {
        values.push(match &sequent.env.logicals[id.index()] {
            _ if !sequent.lemma.conclusion.mentions(&Expr::Logical(id)) => Expr::Null,
            Some(term) => naming.expr(term, decl.ty)?,
            None => naming.add(None, decl.ty),
        });
    }
    let conclusion = sequent.lemma.conclusion.map(&mut |expr| expr.with_logicals(&values));
    let premise = SymbolicHeap { atoms, pure: naming.facts(with_references)? };
    let Naming { logicals, bindings, .. } = naming;
    let mut lemma = Lemma { logicals, premise, conclusion, span: Span::NONE };
    lemma.make_universal(|id| bindings[id.index()].is_some());
    Ok((lemma, bindings))
}

impl Naming<'_, '_> {
    fn add(&mut self, term: Option<Term>, ty: Type) -> Expr {
        self.bindings.push(term);
        Expr::Logical(self.logicals.push(Decl::new("", ty)))
    }

    fn known(&self, var: Var) -> Option<Expr> {
        let at = self.bindings.iter().position(|term| term.as_ref().and_then(Term::as_var) == Some(var))?;
        Some(Expr::Logical(LogicalId::new(at)))
    }

    /// Null, or the variable of a reference that is equal throughout the state.
    fn alias(&mut self, reference: Reference) -> Result<Option<Expr>, Limit> {
        let named =
            self.logicals.iter_enumerated().zip(&self.bindings).filter(|((_, decl), _)| decl.ty.is_ref());
        let named = named.filter_map(|((id, _), term)| Some((Expr::Logical(id), term.as_ref()?.reference())));
        for (name, term) in [(Expr::Null, Reference::Null)].into_iter().chain(named) {
            if self.engine.implies(self.state, &Constraint::same(reference, term))? {
                return Ok(Some(name));
            }
        }
        Ok(None)
    }

    fn expr(&mut self, term: &Term, ty: Type) -> Result<Expr, Limit> {
        let known = match term {
            Term::Integer(number) => return self.sum(number),
            Term::Boolean(number) => number.as_var().and_then(|var| self.known(var)),
            Term::Collection(_) => None,
            Term::Reference(reference) => self.alias(*reference)?,
        };
        Ok(known.unwrap_or_else(|| self.add(Some(term.clone()), ty)))
    }

    /// Fails on a number that is too large for a formula.
    fn sum(&mut self, number: &Linear) -> Result<Expr, Limit> {
        let narrow = |wide: Int| i64::try_from(wide).map_err(|_| Limit::Arithmetic);
        let mut parts = Vec::new();
        for &(var, factor) in number.terms() {
            let term = Term::Integer(Linear::var(var));
            let name = self.known(var).unwrap_or_else(|| self.add(Some(term), Type::Int));
            parts.push((name, narrow(factor)?));
        }
        Ok(Expr::sum(parts, narrow(number.offset())?))
    }

    fn atom(&mut self, chunk: &Chunk) -> Result<Atom, Limit> {
        let program = self.engine.theory.program;
        let mut exprs = |terms: &[Term], decls: &[Decl]| -> Result<Vec<Expr>, Limit> {
            terms.iter().zip(decls).map(|(term, decl)| self.expr(term, decl.ty)).collect()
        };
        Ok(match chunk {
            Chunk::Cell(cell) => {
                let decls = &program.classes[cell.class].fields;
                let fields = decls.indices().zip(exprs(&cell.fields, &decls.raw)?).collect();
                Atom::Cell {
                    root: self.expr(&Term::Reference(cell.root), Type::Ref(cell.class))?,
                    class: cell.class,
                    fields,
                }
            }
            Chunk::Instance(instance) => {
                let args = exprs(&instance.args, program.predicates[instance.pred].params())?;
                Atom::Instance { pred: instance.pred, args }
            }
        })
    }

    /// The stated equations of integers, and the stated inequalities of what has a name.
    fn facts(&mut self, with_references: bool) -> Result<Vec<Expr>, Limit> {
        let stated = self.state.facts.iter().filter(|fact| fact.origin == Origin::Stated);
        let mut simple: Vec<&Constraint> = Vec::new();
        for fact in stated {
            match &fact.constraint {
                Constraint::And(parts) => simple.extend(parts),
                constraint => simple.push(constraint),
            }
        }
        simple.sort_by_key(|constraint| !matches!(constraint, Constraint::Eq(_)));
        let mut facts = Vec::new();
        for constraint in simple {
            let fact = match constraint {
                Constraint::Eq(term) => Expr::binary(BinOp::Eq, self.sum(term)?, Expr::Int(0)),
                Constraint::Le(term) if term.terms().iter().all(|&(var, _)| self.known(var).is_some()) => {
                    Expr::binary(BinOp::Le, self.sum(term)?, Expr::Int(0))
                }
                Constraint::Distinct(a, b) if with_references => match (self.alias(*a)?, self.alias(*b)?) {
                    (Some(a), Some(b)) => Expr::binary(BinOp::Same, a, b).negated(),
                    _ => continue,
                },
                _ => continue,
            };
            if !facts.contains(&fact) {
                facts.push(fact);
            }
        }
        Ok(facts)
    }
}
