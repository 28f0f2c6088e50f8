//! The commands of a script.

use index_vec::IndexVec;
use rustc_hash::{FxHashMap, FxHashSet};

use super::cases::{Aliases, Case, Conjunction, Room, without_aliases};
use super::formula::{Global, Meaning, Translator, declare};
use super::sexp::{Form, Outcome, Sexp};
use super::sorts::Sorts;
use crate::ir::{
    Atom, Decl, Expr, Formula, Lemma, LogicalId, PredId, Predicate, Program, Span, SymbolicHeap, Type,
};

/// The predicate that holds of every heap. It stands for the cells that a pure formula leaves open.
const ANYTHING: PredId = PredId::from_raw_unchecked(0);

/// All that the commands so far have declared and asserted.
pub struct Context<'t> {
    sorts: Sorts<'t>,
    globals: FxHashMap<&'t str, Global<'t>>,
    predicates: IndexVec<PredId, Predicate>,
    room: Room,
    /// The constants, and the variables that assertions bind.
    logicals: IndexVec<LogicalId, Decl>,
    constants: FxHashSet<LogicalId>,
    /// One of these holds,
    asserted: Vec<Case>,
    /// and none of these.
    denied: Vec<Case>,
}

/// A predicate whose definition is still to come.
fn predicate(name: &str, params: &[(&str, Type)]) -> Predicate {
    Predicate {
        name: name.into(),
        logicals: params.iter().map(|&(name, ty)| Decl::new(name, ty)).collect(),
        arity: params.len(),
        body: Formula::emp(),
        claims: Vec::new(),
        unsupported: None,
        span: Span::NONE,
    }
}

impl<'t> Context<'t> {
    pub fn new() -> Self {
        Context {
            sorts: Sorts::default(),
            globals: FxHashMap::default(),
            predicates: vec![predicate("$anything", &[])].into(),
            room: Room::default(),
            logicals: IndexVec::new(),
            constants: FxHashSet::default(),
            asserted: Conjunction::Plain.unit(),
            denied: Vec::new(),
        }
    }

    /// Carries out a command that asks no question.
    pub fn execute(&mut self, command: &'t Sexp<'t>) -> Outcome<()> {
        let (name, args) = command.call()?;
        match name {
            "declare-sort" => {
                command.arguments().and_then(|[name, arity]| self.sorts.declare_sort(name, arity))
            }
            "declare-datatype" => {
                let [name, constructors] = command.arguments()?;
                self.sorts.declare_datatypes(&[(name, None, constructors)])
            }
            "declare-datatypes" if matches!(args, [sorts, all] if sorts.list()?.is_empty() && !all.list()?.is_empty()) => {
                Err(command.invalid("this is the form of SMT-LIB 2.5; write `(declare-datatypes ((Name 0)) ((constructors)))`"))
            }
            "declare-datatypes" => {
                let pairs = paired(command)?.map(|(head, constructors)| {
                    head.tuple().map(|[name, arity]| (name, Some(arity), constructors))
                });
                self.sorts.declare_datatypes(&pairs.collect::<Outcome<Vec<_>>>()?)
            }
            "declare-heap" if self.sorts.records.is_empty() => self.sorts.declare_heap(args),
            "declare-heap" => Err(command.invalid("the heap is already declared")),
            "declare-const" => command.arguments().and_then(|[name, sort]| self.constant(name, sort)),
            "declare-fun" => match command.arguments()? {
                [name, params, sort] if params.list()?.is_empty() => self.constant(name, sort),
                _ => Err(command.unsupported("an uninterpreted function")),
            },
            "define-fun" => {
                let [name, params, sort, body] = command.arguments()?;
                self.define_macro(name, params.list()?, sort, body)
            }
            "define-const" => {
                let [name, sort, body] = command.arguments()?;
                self.define_macro(name, &[], sort, body)
            }
            "define-fun-rec" => {
                let [name, params, sort, body] = command.arguments()?;
                self.define_predicates(&[([name, params, sort], body)])
            }
            "define-funs-rec" => {
                let pairs = paired(command)?.map(|(head, body)| Ok((head.tuple()?.each_ref(), body)));
                self.define_predicates(&pairs.collect::<Outcome<Vec<_>>>()?)
            }
            "assert" => {
                let [claim] = command.arguments()?;
                self.assert(claim, true)?;
                self.name_parts(claim)
            }
            "set-logic" | "set-info" => Ok(()),
            "push" | "pop" | "reset" | "reset-assertions" | "define-sort" => {
                Err(command.unsupported(format!("`{name}`")))
            }
            _ => Err(command.invalid(format!("`{name}` is not a command"))),
        }
    }

    fn name(&mut self, sexp: &Sexp<'t>, global: Global<'t>) -> Outcome<()> {
        let name = sexp.symbol()?;
        match self.globals.insert(name, global) {
            Some(_) => Err(sexp.invalid(format!("`{name}` is already declared"))),
            None => Ok(()),
        }
    }

    fn constant(&mut self, name: &Sexp<'t>, sort: &Sexp) -> Outcome<()> {
        let ty = self.sorts.ty(sort)?;
        let id = declare(&mut self.logicals, Decl::new(name.symbol()?, ty), name)?;
        self.constants.insert(id);
        self.name(name, Global::Constant(id, ty))
    }

    /// A translator for an assertion, or for a definition that has this table of variables.
    fn translator<'a>(&'a mut self, own: Option<&'a mut IndexVec<LogicalId, Decl>>) -> Translator<'a, 't> {
        Translator {
            sorts: &self.sorts,
            globals: &self.globals,
            room: &mut self.room,
            has_constants: own.is_none(),
            logicals: own.unwrap_or(&mut self.logicals),
            bound: Vec::new(),
            depth: 0,
        }
    }

    /// Reads the body once to check it, and throws the result away.
    fn define_macro(
        &mut self,
        name: &Sexp<'t>,
        params: &[Sexp<'t>],
        sort: &Sexp,
        body: &'t Sexp<'t>,
    ) -> Outcome<()> {
        let (params, ty) = (self.sorts.decls(params)?, self.sorts.ty(sort)?);
        let variables = self.logicals.len();
        let mut translator = self.translator(None);
        translator.bind(&params, name)?;
        if ty == Type::Bool {
            translator.formula(body)?;
        } else {
            translator.typed(body, ty)?;
        }
        self.logicals.truncate(variables);
        self.name(name, Global::Macro(params, body))
    }

    /// Lets later commands use `n` for the `term` of each `(! term :named n)`.
    fn name_parts(&mut self, sexp: &'t Sexp<'t>) -> Outcome<()> {
        match sexp.call() {
            // A part under a binder might mean something else outside it.
            Ok(("exists" | "let", _)) | Err(_) => Ok(()),
            Ok((head, args)) => {
                for pair in args.windows(2) {
                    if head == "!" && matches!(pair[0].form, Form::Symbol(":named")) {
                        self.name(&pair[1], Global::Macro(Vec::new(), &args[0]))?;
                    }
                }
                args.iter().try_for_each(|arg| self.name_parts(arg))
            }
        }
    }

    /// Each definition is a name, parameters and a sort, with a body that may use them all.
    fn define_predicates(&mut self, definitions: &[([&Sexp<'t>; 3], &Sexp<'t>)]) -> Outcome<()> {
        let mut declared = Vec::new();
        for &([name, params, sort], body) in definitions {
            if self.sorts.ty(sort)? != Type::Bool {
                return Err(sort.unsupported("a recursive function that is not a predicate"));
            }
            let params = self.sorts.decls(params.list()?)?;
            let pred = self.predicates.push(predicate(name.symbol()?, &params));
            self.name(name, Global::Predicate(pred, params.iter().map(|param| param.1).collect()))?;
            declared.push((pred, params, body));
        }
        for (pred, params, body) in declared {
            let mut logicals = IndexVec::new();
            let mut translator = self.translator(Some(&mut logicals));
            translator.bind(&params, body)?;
            let cases = translator.formula(body)?.cases().into_iter();
            let cases = cases.map(|case| without_aliases(&case.closed(ANYTHING), |id| id >= params.len()));
            self.predicates[pred].body = Formula { cases: cases.collect() };
            self.predicates[pred].logicals = logicals;
        }
        Ok(())
    }

    /// Adds the claim that `sexp` has this truth value. Only here can a spatial formula be negated.
    fn assert(&mut self, sexp: &Sexp<'t>, truth: bool) -> Outcome<()> {
        match sexp.call().ok().filter(|(name, _)| !self.globals.contains_key(name)) {
            Some(("not", [inner])) => return self.assert(inner, !truth),
            Some(("!", [inner, ..])) => return self.assert(inner, truth),
            Some(("and", parts)) if truth => {
                return parts.iter().try_for_each(|part| self.assert(part, true));
            }
            Some(("or", parts)) if !truth => {
                return parts.iter().try_for_each(|part| self.assert(part, false));
            }
            Some(("=>", [premise, conclusion])) if !truth => {
                return self.assert(premise, true).and_then(|()| self.assert(conclusion, false));
            }
            _ => {}
        }
        let cases = match self.translator(None).formula(sexp)? {
            Meaning::Term(fact, _) if !truth => vec![Case::pure(fact.negated())],
            Meaning::Spatial(cases) if !truth => {
                self.denied.extend(cases);
                return Ok(());
            }
            meaning => meaning.cases(),
        };
        self.asserted =
            Conjunction::Plain.of(std::mem::take(&mut self.asserted), &cases, &mut self.room, sexp)?;
        Ok(())
    }

    /// The entailments that are all valid exactly if the assertions so far have no model.
    pub fn entailments(&mut self, at: &Sexp) -> Outcome<Vec<Lemma>> {
        let shared = self.logicals.len() + self.denied.iter().map(Case::size).sum::<usize>();
        self.room.take(self.asserted.iter().map(|case| shared + case.size()).sum(), at)?;
        Ok(self.asserted.iter().map(|case| self.entailment(case.clone().closed(ANYTHING))).collect())
    }

    /// Every constant is put in the premise, since that makes it stand for every value.
    fn entailment(&self, mut premise: SymbolicHeap) -> Lemma {
        let aliases = Aliases::new(&premise.pure, |_| true);
        premise.atoms =
            premise.atoms.iter().map(|atom| atom.map(&mut |expr| aliases.resolve(expr))).collect();
        let cases = self.denied.iter().map(|case| {
            let heap = case.clone().closed(ANYTHING).map(&mut |expr| aliases.resolve(expr));
            without_aliases(&heap, |id| !self.constants.contains(&id))
        });
        let conclusion = Formula { cases: cases.collect() };
        let mut lemma = Lemma { logicals: self.logicals.clone(), premise, conclusion, span: Span::NONE };
        lemma.make_universal(|id| self.constants.contains(&id));
        lemma
    }

    /// The classes and the predicates. A heap is empty, or a record beside a heap.
    pub fn program(mut self) -> Program {
        let anything = &mut self.predicates[ANYTHING];
        for (position, record) in self.sorts.records.iter().enumerate() {
            let mut any = |ty| Expr::Logical(anything.logicals.push(Decl::new("_", ty)));
            let root = any(Type::Ref(record.class));
            let cell =
                self.sorts.cell(root, position, record.fields.iter().map(|field| any(field.1)).collect());
            let atoms = vec![cell, Atom::Instance { pred: ANYTHING, args: Vec::new() }];
            anything.body.cases.push(SymbolicHeap { atoms, pure: Vec::new() });
        }
        Program { classes: self.sorts.classes, predicates: self.predicates, ..Program::default() }
    }
}

/// The items of a command's two lists, side by side.
fn paired<'t>(command: &'t Sexp<'t>) -> Outcome<impl Iterator<Item = (&'t Sexp<'t>, &'t Sexp<'t>)>> {
    let [heads, bodies] = command.arguments()?;
    let (heads, bodies) = (heads.list()?, bodies.list()?);
    if heads.len() != bodies.len() {
        return Err(command.invalid(format!(
            "{} are declared, but {} are defined",
            heads.len(),
            bodies.len()
        )));
    }
    Ok(heads.iter().zip(bodies))
}
