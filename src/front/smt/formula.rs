//! Names, binders and the connectives that may be spatial.

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::cases::{Case, Conjunction, Room, size};
use super::sexp::{Form, Outcome, Sexp};
use super::sorts::Sorts;
use crate::front::source::{MAX_NESTING, MAX_VARIABLES};
use crate::ir::{Atom, BinOp, Decl, Expr, LogicalId, PredId, Type};

/// The symbols in a term that gets a name. This bounds how deep terms become when names are replaced.
const NAMED_SYMBOLS: usize = 2000;

/// What a script has declared under a name.
pub enum Global<'t> {
    Constant(LogicalId, Type),
    Predicate(PredId, Vec<Type>),
    /// The parameters and the body of a `define-fun`, which is read again at each use.
    Macro(Vec<(&'t str, Type)>, &'t Sexp<'t>),
}

/// What a part of a script means.
pub enum Meaning {
    /// A value. One of sort `Bool` holds of any heap or of none.
    Term(Expr, Type),
    Spatial(Vec<Case>),
}

impl Meaning {
    pub fn fact(fact: Expr) -> Meaning {
        Meaning::Term(fact, Type::Bool)
    }

    /// The cases of something that is known to be a formula.
    pub fn cases(self) -> Vec<Case> {
        match self {
            Meaning::Term(fact, _) => vec![Case::pure(fact)],
            Meaning::Spatial(cases) => cases,
        }
    }
}

/// Translates one assertion or definition.
pub struct Translator<'a, 't> {
    pub sorts: &'a Sorts<'t>,
    pub globals: &'a FxHashMap<&'t str, Global<'t>>,
    pub room: &'a mut Room,
    pub logicals: &'a mut IndexVec<LogicalId, Decl>,
    /// Whether the constants are in `logicals`, which is not so in a recursive definition.
    pub has_constants: bool,
    /// Innermost last.
    pub bound: Vec<(&'t str, Expr, Type)>,
    pub depth: usize,
}

/// Adds a variable to a table that is not full.
pub fn declare(logicals: &mut IndexVec<LogicalId, Decl>, decl: Decl, at: &Sexp) -> Outcome<LogicalId> {
    if logicals.len() == MAX_VARIABLES {
        return Err(at.unsupported(format!("a formula with over {MAX_VARIABLES} variables")));
    }
    Ok(logicals.push(decl))
}

impl<'t> Translator<'_, 't> {
    /// Puts a new variable in scope for each of `decls`.
    pub fn bind(&mut self, decls: &[(&'t str, Type)], at: &Sexp) -> Outcome<()> {
        for &(name, ty) in decls {
            let id = declare(self.logicals, Decl::new(name, ty), at)?;
            self.bound.push((name, Expr::Logical(id), ty));
        }
        Ok(())
    }

    pub fn meaning(&mut self, sexp: &Sexp<'t>) -> Outcome<Meaning> {
        self.room.take(1 + self.bound.len() / 64, sexp)?;
        if self.depth == MAX_NESTING {
            return Err(sexp.unsupported(format!("a formula that expands to a depth over {MAX_NESTING}")));
        }
        let scope = self.bound.len();
        self.depth += 1;
        let meaning = self.dispatch(sexp);
        self.depth -= 1;
        self.bound.truncate(scope);
        meaning
    }

    /// The meaning of something that has to be of sort `Bool`.
    pub fn formula(&mut self, sexp: &Sexp<'t>) -> Outcome<Meaning> {
        match self.meaning(sexp)? {
            Meaning::Term(_, ty) if ty != Type::Bool => Err(self.mismatch(sexp, Type::Bool, ty)),
            meaning => Ok(meaning),
        }
    }

    fn dispatch(&mut self, sexp: &Sexp<'t>) -> Outcome<Meaning> {
        if let Form::Numeral(digits) = sexp.form {
            let number = digits.parse().map_err(|_| sexp.unsupported("a number of over 64 bits"))?;
            return Ok(Meaning::Term(Expr::Int(number), Type::Int));
        }
        match &sexp.form {
            Form::Text(_) => return Err(sexp.unsupported("a string")),
            Form::List(items) if items.first().is_some_and(|head| head.list().is_ok()) => {
                return self.indexed(&items[0], &items[1..]).map(Meaning::fact);
            }
            _ => {}
        }
        let (name, args) = sexp.call()?;
        if let Some((_, value, ty)) = self.bound.iter().rfind(|local| local.0 == name && args.is_empty()) {
            self.room.take(size(value), sexp)?;
            return Ok(Meaning::Term(value.clone(), *ty));
        }
        if let Some(global) = self.globals.get(name) {
            return self.global(global, sexp);
        }
        match (name, args) {
            ("and", _) => self.conjunction(Conjunction::Plain, args),
            ("sep", _) => self.conjunction(Conjunction::Separating, args),
            ("or", _) => self.disjunction(&[], args),
            ("=>", [premises @ .., _]) => self.disjunction(premises, &args[premises.len()..]),
            ("ite", _) => self.choice(sexp),
            ("exists", _) => {
                let [variables, body] = sexp.arguments()?;
                self.bind(&self.sorts.decls(variables.list()?)?, sexp)?;
                Ok(Meaning::Spatial(self.formula(body)?.cases()))
            }
            ("let", _) => self.abbreviation(sexp),
            ("!", [inner, ..]) => self.meaning(inner),
            ("pto", _) => self.points_to(sexp),
            ("emp" | "sep.emp", []) => Ok(Meaning::Spatial(vec![Case::default()])),
            ("_" | "as", [name, sorts @ ..]) if self.is_emp(name) => {
                sorts.iter().try_for_each(|sort| sort.symbol().map(drop))?;
                Ok(Meaning::Spatial(vec![Case::default()]))
            }
            ("wand" | "forall" | "match" | "_", _) => Err(sexp.unsupported(format!("`{name}`"))),
            _ => self.operation(sexp).map(|(expr, ty)| Meaning::Term(expr, ty)),
        }
    }

    fn is_emp(&self, name: &Sexp) -> bool {
        let Form::Symbol(name @ ("emp" | "sep.emp")) = name.form else { return false };
        !self.globals.contains_key(name) && self.bound.iter().all(|local| local.0 != name)
    }

    fn global(&mut self, global: &Global<'t>, sexp: &Sexp<'t>) -> Outcome<Meaning> {
        match global {
            Global::Constant(..) if !self.has_constants => {
                Err(sexp.unsupported("a constant in a recursive definition"))
            }
            Global::Constant(id, ty) => sexp.counted(0).map(|_| Meaning::Term(Expr::Logical(*id), *ty)),
            Global::Predicate(pred, types) => {
                let args = self.typed_arguments(sexp, types.iter().copied())?;
                Ok(Meaning::Spatial(vec![Case::atom(Atom::Instance { pred: *pred, args })]))
            }
            Global::Macro(params, body) => {
                let args = self.typed_arguments(sexp, params.iter().map(|param| param.1))?;
                args.iter().try_for_each(|arg| may_be_named(arg, sexp))?;
                let scope = params.iter().zip(args).map(|(&(name, ty), arg)| (name, arg, ty)).collect();
                let outer = std::mem::replace(&mut self.bound, scope);
                let meaning = self.meaning(body);
                self.bound = outer;
                meaning
            }
        }
    }

    fn typed_arguments(
        &mut self,
        call: &Sexp<'t>,
        types: impl ExactSizeIterator<Item = Type>,
    ) -> Outcome<Vec<Expr>> {
        call.counted(types.len())?.iter().zip(types).map(|(arg, ty)| self.typed(arg, ty)).collect()
    }

    fn abbreviation(&mut self, sexp: &Sexp<'t>) -> Outcome<Meaning> {
        let [bindings, body] = sexp.arguments()?;
        let mut named = Vec::new();
        for binding in bindings.list()? {
            let [name, value] = binding.tuple()?;
            let (expr, ty) = self.term(value)?;
            may_be_named(&expr, value)?;
            named.push((name.symbol()?, expr, ty));
        }
        self.bound.extend(named);
        self.meaning(body)
    }

    fn conjunction(&mut self, kind: Conjunction, args: &[Sexp<'t>]) -> Outcome<Meaning> {
        let parts = args.iter().map(|arg| self.formula(arg)).collect::<Outcome<Vec<_>>>()?;
        if kind == Conjunction::Plain && are_pure(&parts) {
            return Ok(joined(BinOp::And, parts));
        }
        let mut cases = kind.unit();
        for (part, arg) in parts.into_iter().zip(args) {
            cases = kind.of(cases, &part.cases(), self.room, arg)?;
        }
        Ok(Meaning::Spatial(cases))
    }

    /// One of `denied` is false, or one of `args` is true.
    fn disjunction(&mut self, denied: &[Sexp<'t>], args: &[Sexp<'t>]) -> Outcome<Meaning> {
        let mut parts = Vec::new();
        for premise in denied {
            parts.push(Meaning::fact(self.typed(premise, Type::Bool)?.negated()));
        }
        for arg in args {
            parts.push(self.formula(arg)?);
        }
        if are_pure(&parts) {
            return Ok(joined(BinOp::Or, parts));
        }
        Ok(Meaning::Spatial(parts.into_iter().flat_map(Meaning::cases).collect()))
    }

    fn choice(&mut self, sexp: &Sexp<'t>) -> Outcome<Meaning> {
        let [condition, first, second] = sexp.arguments()?;
        let condition = self.typed(condition, Type::Bool)?;
        let then = self.meaning(first)?;
        let otherwise = match then {
            Meaning::Term(_, Type::Ref(_)) => return Err(sexp.unsupported("`ite` of locations")),
            Meaning::Term(_, Type::Int) => Meaning::Term(self.typed(second, Type::Int)?, Type::Int),
            _ => self.formula(second)?,
        };
        let (then, otherwise) = match (then, otherwise) {
            (Meaning::Term(then, ty), Meaning::Term(otherwise, _)) => {
                return Ok(Meaning::Term(Expr::Ite(condition.into(), then.into(), otherwise.into()), ty));
            }
            branches => branches,
        };
        let mut cases = Vec::new();
        for (branch, guard) in [(then, condition.clone()), (otherwise, condition.negated())] {
            cases.extend(Conjunction::Plain.of(branch.cases(), &[Case::pure(guard)], self.room, sexp)?);
        }
        Ok(Meaning::Spatial(cases))
    }

    fn points_to(&mut self, sexp: &Sexp<'t>) -> Outcome<Meaning> {
        let [address, data] = sexp.arguments()?;
        let (root, ty) = self.term(address)?;
        let (sorts, head) = (self.sorts, data.call().ok().map(|(name, _)| name));
        let holding = |constructor| {
            sorts
                .records
                .iter()
                .position(|kind| Type::Ref(kind.class) == ty && kind.constructor == constructor)
        };
        let (position, values) = match (head.and_then(|_| holding(head)), holding(None)) {
            (Some(at), _) => (at, self.typed_arguments(data, sorts.records[at].fields.iter().map(|f| f.1))?),
            (None, Some(at)) => (at, vec![self.typed(data, sorts.records[at].fields[0].1)?]),
            (None, None) => {
                let sort = sorts.name(ty);
                return Err(data.invalid(format!("`declare-heap` does not let a `{sort}` point to this")));
            }
        };
        let cell = Case::atom(sorts.cell(root, position, values));
        self.room.take(cell.size() + sorts.records.len() / 64, sexp)?;
        Ok(Meaning::Spatial(vec![cell]))
    }
}

fn may_be_named(term: &Expr, at: &Sexp) -> Outcome<()> {
    if size(term) > NAMED_SYMBOLS {
        return Err(at.unsupported(format!("a name for a term of over {NAMED_SYMBOLS} symbols")));
    }
    Ok(())
}

fn are_pure(parts: &[Meaning]) -> bool {
    parts.iter().all(|part| matches!(part, Meaning::Term(..)))
}

/// The pure parts, joined by `And` or `Or`.
fn joined(op: BinOp, parts: Vec<Meaning>) -> Meaning {
    let facts = parts
        .into_iter()
        .filter_map(|part| if let Meaning::Term(fact, _) = part { Some(fact) } else { None });
    Meaning::fact(balanced(op, facts.collect()).unwrap_or(Expr::Bool(op == BinOp::And)))
}

/// The parts joined by an associative operator, in a tree whose depth is logarithmic.
pub fn balanced(op: BinOp, mut parts: Vec<Expr>) -> Option<Expr> {
    if parts.len() < 2 {
        return parts.pop();
    }
    let second = parts.split_off(parts.len() / 2);
    Some(Expr::binary(op, balanced(op, parts)?, balanced(op, second)?))
}
