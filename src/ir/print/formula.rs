//! Prints formulas, and the declarations that hold them.

use std::cell::RefCell;

use index_vec::IndexVec;

use super::names::{self, class_name, predicate_name, type_name, variables};
use crate::ir::{
    Atom, BinOp, Contract, Decl, EACH, Each, Expr, Formula, Lemma, LogicalId, PredId, ProcId, ProcKind,
    Program, SymbolicHeap, Type, VarId,
};

/// How tightly an operator binds, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    Choice,
    Or,
    And,
    Not,
    Compare,
    Sum,
    Product,
    Prefix,
    Primary,
}

/// Prints the formulas of one declaration, and remembers which logical variables they have introduced.
pub struct Printer<'p> {
    pub(super) program: &'p Program,
    pub(super) vars: IndexVec<VarId, Decl>,
    pub(super) logicals: IndexVec<LogicalId, Decl>,
    /// The variables of the forms such as `\forall` that are being printed, the innermost last.
    pub(super) bound: RefCell<Vec<Decl>>,
    known: IndexVec<LogicalId, bool>,
    /// Those that a later formula mentions.
    awaited: IndexVec<LogicalId, bool>,
    /// `this != null` in an instance method or its loops, which goes without saying.
    implicit: Option<Expr>,
}

impl<'p> Printer<'p> {
    pub fn new(program: &'p Program, proc: Option<ProcId>, logicals: &IndexVec<LogicalId, Decl>) -> Self {
        let proc = proc.map(|proc| &program.procedures[proc]);
        let vars = proc.map(variables).unwrap_or_default();
        let this = proc.and_then(|proc| proc.receiver());
        let none: IndexVec<LogicalId, bool> = logicals.iter().map(|_| false).collect();
        Printer {
            program,
            logicals: names::logicals(logicals, &vars, proc),
            vars,
            bound: RefCell::default(),
            known: none.clone(),
            awaited: none,
            implicit: this.map(|this| Expr::binary(BinOp::Same, Expr::Var(this), Expr::Null).negated()),
        }
    }

    /// Marks a logical variable as already introduced.
    pub fn known(&mut self, logical: LogicalId) {
        self.known[logical] = true;
    }

    /// Announces a formula that will be printed later, so that no variable of it is printed as `_` before.
    pub fn ahead(&mut self, formula: &Formula) {
        formula.exprs().flat_map(logicals_in).for_each(|logical| self.awaited[logical] = true);
    }

    pub fn expr(&self, expr: &Expr) -> String {
        self.at(expr, Level::Choice)
    }

    /// The `decreases` clause with these terms.
    pub fn ranking(&self, terms: &[Expr]) -> String {
        format!("decreases {};", commas(terms.iter().map(|term| self.typed(term, Type::Int, Level::Choice))))
    }

    /// The formula, with `?n` where a logical variable first occurs and `_` if it occurs only once.
    pub fn formula(&mut self, formula: &Formula) -> String {
        self.cases(formula).join(" || ")
    }

    fn cases(&mut self, formula: &Formula) -> Vec<String> {
        let mut fresh: Vec<LogicalId> =
            formula.exprs().flat_map(logicals_in).filter(|&l| !self.known[l]).collect();
        fresh.sort();
        fresh.dedup();
        let alone = formula.cases.len() == 1;
        let cases: Vec<String> = formula.cases.iter().map(|case| self.case(case, &fresh, alone)).collect();
        fresh.into_iter().for_each(|logical| self.known(logical));
        if cases.is_empty() { vec!["false".into()] } else { cases }
    }

    /// One alternative. Variables that cannot be introduced by `?` are declared by `exists` in front of it.
    fn case(&self, case: &SymbolicHeap, fresh: &[LogicalId], alone: bool) -> String {
        let mut first = Introductions {
            uses: self.logicals.iter().map(|_| 0).collect(),
            seen: self.known.clone(),
            declared: Vec::new(),
        };
        case.exprs().flat_map(logicals_in).for_each(|logical| first.uses[logical] += 1);
        let atoms: Vec<String> = case.atoms.iter().map(|atom| self.atom(atom, &mut first)).collect();
        let facts: Vec<&Expr> =
            case.pure.iter().filter(|&fact| Some(fact) != self.implicit.as_ref()).collect();
        first.declare(facts.iter().flat_map(|fact| logicals_in(fact)));
        first.declare(fresh.iter().copied().filter(|&logical| self.awaited[logical]));

        let level = if alone && atoms.is_empty() && facts.len() == 1 { Level::Or } else { Level::And };
        let heap = (!atoms.is_empty()).then(|| atoms.join(" ** "));
        let parts: Vec<String> =
            heap.into_iter().chain(facts.iter().map(|fact| self.at(fact, level))).collect();
        let body = if parts.is_empty() { "emp".into() } else { parts.join(" && ") };
        match (self.declarations(first.declared).as_str(), alone) {
            ("", _) => body,
            (names, true) => format!("exists {names} :: {body}"),
            (names, false) => format!("(exists {names} :: {body})"),
        }
    }

    fn declarations(&self, logicals: impl IntoIterator<Item = LogicalId>) -> String {
        let decls = logicals.into_iter().map(|logical| &self.logicals[logical]);
        commas(decls.map(|decl| format!("{} {}", type_name(self.program, decl.ty), decl.name)))
    }

    fn atom(&self, atom: &Atom, first: &mut Introductions) -> String {
        match atom {
            Atom::Cell { class, fields, .. } if self.program.is_static(Type::Ref(*class)) => {
                let ty = self.program.classes[*class].fields.raw[0].ty;
                let value = fields.first().map_or("_".into(), |(_, value)| self.argument(value, ty, first));
                format!("{} |-> {value}", self.program.classes[*class].name)
            }
            Atom::Cell { root, class, fields } => {
                let root = self.argument(root, Type::Ref(*class), first);
                if let Some(of) = self.program.classes[*class].array() {
                    let named =
                        fields.first().map(|(_, all)| self.argument(all, Type::Collection(of), first));
                    return format!("\\array({root}, {})", named.as_deref().unwrap_or("_"));
                }
                if self.program.classes[*class].contents().is_some() {
                    let count = fields.iter().map(|(field, _)| field.index() + 1).max().unwrap_or(1);
                    let decls = self.program.classes[*class].fields.iter_enumerated().take(count);
                    let args = decls.map(|(id, decl)| match fields.iter().find(|(field, _)| *field == id) {
                        Some((_, value)) => self.argument(value, decl.ty, first),
                        None => "_".into(),
                    });
                    return format!("\\collection({root}, {})", commas(args));
                }
                let fields = commas(fields.iter().map(|(field, value)| {
                    let field = &self.program.classes[*class].fields[*field];
                    format!("{}: {}", field.name, self.argument(value, field.ty, first))
                }));
                format!("{root} |-> {}{{{fields}}}", class_name(self.program, *class))
            }
            Atom::Instance { pred, args } => {
                if let Some(each) = self.program.predicates[*pred].each() {
                    first.declare(args.iter().flat_map(logicals_in));
                    return self.each(*pred, &each, args);
                }
                let params = self.program.predicates[*pred].params();
                let written = args.iter().zip(params).filter(|(_, param)| !self.program.is_static(param.ty));
                let args = commas(written.map(|(arg, param)| self.argument(arg, param.ty, first)));
                format!("{}({args})", predicate_name(self.program, *pred))
            }
        }
    }

    /// `(\each x \in s; F)`. The variables of `F` get names that hide no other.
    fn each(&self, pred: PredId, each: &Each, args: &[Expr]) -> String {
        let predicate = &self.program.predicates[pred];
        let mut inner = Printer::new(self.program, None, &predicate.logicals);
        inner.vars = self.vars.iter().chain(&self.logicals).cloned().collect();
        inner.logicals = names::logicals(&predicate.logicals, &inner.vars, None);
        for (param, arg) in inner.logicals.iter_mut().zip(args).skip(1) {
            param.name = self.typed(arg, param.ty, Level::Primary);
        }
        inner.known.iter_mut().take(each.element + 1).for_each(|known| *known = true);
        let (all, body) = (self.at(&args[0], Level::Sum), inner.formula(&each.body));
        format!("({EACH} {} \\in {all}; {body})", inner.logicals[each.element].name)
    }

    fn argument(&self, arg: &Expr, ty: Type, first: &mut Introductions) -> String {
        if let Expr::Logical(logical) = *arg
            && !first.seen[logical]
            && self.logicals[logical].ty == ty
        {
            first.seen[logical] = true;
            let named = first.uses[logical] > 1 || self.awaited[logical];
            return if named { format!("?{}", self.logicals[logical].name) } else { "_".into() };
        }
        first.declare(logicals_in(arg));
        self.typed(arg, ty, Level::Choice)
    }
}

/// The logical variables of one alternative, as far as it has been printed.
struct Introductions {
    uses: IndexVec<LogicalId, u32>,
    seen: IndexVec<LogicalId, bool>,
    declared: Vec<LogicalId>,
}

impl Introductions {
    fn declare(&mut self, logicals: impl IntoIterator<Item = LogicalId>) {
        let unseen =
            logicals.into_iter().filter(|&logical| !std::mem::replace(&mut self.seen[logical], true));
        self.declared.extend(unseen);
    }
}

/// Every occurrence of a logical variable.
fn logicals_in(expr: &Expr) -> Vec<LogicalId> {
    let mut found = Vec::new();
    expr.visit(&mut |e| {
        if let Expr::Logical(logical) = e {
            found.push(*logical);
        }
    });
    found
}

pub(super) fn commas(parts: impl Iterator<Item = String>) -> String {
    parts.collect::<Vec<_>>().join(", ")
}

/// `requires ...; ensures ...;` on one line, and `decreases ...;` if there is a ranking function.
pub fn contract(program: &Program, proc: ProcId, contract: &Contract) -> String {
    clauses(program, proc, contract).join(" ")
}

/// The clauses of a contract, each with its `;`.
pub fn clauses(program: &Program, proc: ProcId, contract: &Contract) -> Vec<String> {
    let mut printer = Printer::new(program, Some(proc), &contract.logicals);
    printer.ahead(&contract.ensures);
    contract.ghosts.iter().for_each(|&(logical, _)| printer.awaited[logical] = true);
    contract.decreases.iter().flat_map(logicals_in).for_each(|logical| printer.awaited[logical] = true);
    let mut clauses = vec![format!("requires {};", printer.formula(&contract.requires))];
    printer.awaited.iter_mut().for_each(|awaited| *awaited = false);
    clauses.push(match (printer.formula(&contract.ensures).as_str(), contract.exact) {
        (ensures, true) => format!("ensures_exact {ensures};"),
        ("emp", false) => "ensures true;".into(),
        (ensures, false) => format!("ensures {ensures};"),
    });
    if !contract.decreases.is_empty() {
        clauses.push(printer.ranking(&contract.decreases));
    }
    clauses
}

/// The `pred` clause, with a line for each case if there are several.
pub fn predicate(program: &Program, pred: PredId) -> String {
    let predicate = &program.predicates[pred];
    let mut printer = Printer::new(program, None, &predicate.logicals);
    let params = || predicate.logicals.indices().take(predicate.arity);
    params().for_each(|param| printer.known(param));
    let cases = printer.cases(&predicate.body);
    let gap = if cases.len() > 1 { "\n    " } else { " " };
    let written = params().filter(|&param| !program.is_static(predicate.logicals[param].ty));
    format!("pred {}({}) ={gap}{};", predicate.name, printer.declarations(written), cases.join("\n || "))
}

/// The `lemma` clause.
pub fn lemma(program: &Program, lemma: &Lemma) -> String {
    let mut printer = Printer::new(program, None, &lemma.logicals);
    printer.ahead(&lemma.conclusion);
    let premise = printer.formula(&lemma.premise.clone().into());
    printer.awaited.iter_mut().for_each(|awaited| *awaited = false);
    let premise = if premise.starts_with("exists ") { format!("({premise})") } else { premise };
    format!("lemma {premise} ==> {};", printer.formula(&lemma.conclusion))
}

/// `Class.method(Type name, ...)`, or `the loop at line 7 of Class.method`.
pub fn signature(program: &Program, proc: ProcId) -> String {
    let proc = &program.procedures[proc];
    let class = proc.class.map(|class| format!("{}.", program.classes[class].name)).unwrap_or_default();
    if let ProcKind::Loop(_) = proc.kind {
        return format!("the loop at line {} of {class}{}", proc.span.line, proc.name);
    }
    let declared = proc.params.iter().skip(usize::from(proc.kind != ProcKind::Static));
    let params = declared.filter(|&&param| !program.is_static(proc.vars[param].ty)).map(|&param| {
        let Decl { name, ty, written, .. } = &proc.vars[param];
        format!("{} {name}", if written.is_empty() { type_name(program, *ty) } else { written.clone() })
    });
    format!("{class}{}({})", proc.name, commas(params))
}
