//! `(\each x \in s; F)`, as an instance of a predicate that is derived from `F`:
//!
//! ```text
//! pred each(s, ...) = s == [] || s == [x] ++ t && F ** each(t, ...);
//! ```
//!
//! Its further parameters are the free variables of `F`. This definition is the meaning. Runs, tables and the prover
//! only have quicker ways with it.

use super::{
    Atom, BinOp, Collection, Decl, Expr, Formula, Function, PredId, Predicate, Span, SymbolicHeap, Type,
};

/// No written predicate can have this name.
pub const EACH: &str = r"\each";

/// The parts of such a predicate. Its variables are the parameters, then `x`, then `t`, then those of `F`.
pub struct Each {
    pub of: Collection,
    /// The position of `x`.
    pub element: usize,
    /// `F`.
    pub body: Formula,
}

impl Each {
    /// The predicate with the number `id`. `variables` start with the free ones and `x`, and `body` already leaves
    /// room for `s` and `t`.
    pub fn predicate(&self, id: PredId, mut variables: Vec<Decl>, span: Span) -> Predicate {
        let (of, name) = (self.of, |at: usize| Expr::Logical(at.into()));
        variables.insert(0, Decl::new("s", Type::Collection(of)));
        variables.insert(self.element + 1, Decl::new("t", Type::Collection(of)));
        let is = |value| Expr::binary(BinOp::Eq, name(0), value);
        let mut cases = vec![SymbolicHeap { atoms: Vec::new(), pure: vec![is(of.empty())] }];
        for mut case in self.body.cases.iter().cloned() {
            case.atoms.push(self.instance(id, self.element + 1));
            case.pure.push(is(
                of.join([of.apply(Function::Literal, [name(self.element)]), name(self.element + 1)])
            ));
            cases.push(case);
        }
        Predicate {
            name: EACH.into(),
            logicals: variables.into(),
            arity: self.element,
            body: Formula { cases },
            claims: Vec::new(),
            unsupported: None,
            span,
        }
    }

    /// The instance over the sequence that is the variable at this position.
    pub fn instance(&self, pred: PredId, sequence: usize) -> Atom {
        let args = [sequence].into_iter().chain(1..self.element).map(|at| Expr::Logical(at.into()));
        Atom::Instance { pred, args: args.collect() }
    }
}

impl Predicate {
    pub fn is_each(&self) -> bool {
        self.name == EACH
    }

    pub fn each(&self) -> Option<Each> {
        if !self.is_each() {
            return None;
        }
        let mut cases = self.body.cases.get(1..)?.to_vec();
        for case in &mut cases {
            case.atoms.pop();
            case.pure.pop();
        }
        Some(Each {
            of: self.params().first()?.ty.collection()?,
            element: self.arity,
            body: Formula { cases },
        })
    }
}
