//! Procedures: their variables, their contracts, and what becomes of one that cannot be read.

use std::collections::BTreeMap;

use index_vec::IndexVec;

use super::ast::Part;
use super::contract::{Path, paths};
use super::enclosing::Enclosing;
use super::formula::Bindings;
use super::parse::parse;
use super::signature::Source;
use super::specified::Specified;
use super::split::extent;
use super::unit::Unit;
use crate::front::loops;
use crate::front::spec::ast::Place;
use crate::front::spec::{Mistake, mistake};
use crate::ir::{
    Contract, Decl, Expr, Formula, Label, ProcId, ProcKind, Procedure, Stmt, StmtKind, Type, VarId,
};

/// A variable in scope.
#[derive(Clone, Copy)]
pub struct Variable {
    pub current: VarId,
    /// Whether the translation relies on its never being assigned.
    pub fixed: bool,
    /// The parameter that keeps its value at entry.
    pub entry: Option<VarId>,
}

/// A procedure under construction.
#[derive(Default)]
pub struct Frame {
    pub vars: IndexVec<VarId, Decl>,
    params: Vec<VarId>,
    outs: Vec<VarId>,
    pub result: Option<VarId>,
    /// A later name hides an earlier one.
    pub scope: Vec<(String, Variable)>,
    /// The globals by their index, whether hidden or not.
    pub globals: BTreeMap<usize, Variable>,
    /// The specification of the procedure, then those of the enclosing loops that have one.
    pub specified: Vec<Specified>,
    pub enclosing: Vec<Enclosing>,
    pub loops: loops::Written,
    pub assumptions: Vec<String>,
    /// The statements of the innermost block so far.
    pub code: Vec<Stmt>,
    pub labels: usize,
}

/// Translates one procedure.
pub struct Builder<'a, 's> {
    pub unit: &'a mut Unit<'s>,
    pub frame: &'a mut Frame,
}

impl Unit<'_> {
    /// Reads all contracts before any body, since no call may go to a procedure whose contract is lost.
    pub(super) fn procedures(&mut self, sources: &IndexVec<ProcId, Source>) -> loops::Written {
        let mut frames = Vec::new();
        for (id, source) in sources.iter_enumerated() {
            let mut frame = Frame::default();
            let mut builder = Builder { unit: self, frame: &mut frame };
            builder.parameters(id, extent(source.declaration.tokens));
            if let Err(error) = builder.contracts(id, source) {
                self.signatures[id].unreadable = Some(error);
            }
            frames.push(frame);
        }
        let mut written = loops::Written::new();
        for ((id, source), mut frame) in sources.iter_enumerated().zip(frames) {
            let procedure = Builder { unit: self, frame: &mut frame }.procedure(id, source);
            self.program.procedures.push(procedure);
            written.append(&mut frame.loops);
        }
        written
    }
}

impl Builder<'_, '_> {
    fn parameters(&mut self, id: ProcId, whole: Place) {
        let signature = self.unit.signatures[id].clone();
        self.frame.result = signature.result.map(|decl| self.frame.vars.push(decl));
        self.frame.outs.extend(self.frame.result);
        for (decl, by_reference) in &signature.params {
            let assigned = self.unit.may_assign(&decl.name, whole);
            let variable = self.parameter(decl.clone(), *by_reference, assigned, whole);
            self.frame.scope.push((decl.name.clone(), variable));
        }
        for (&index, &assigned) in &signature.globals {
            let mut decl = self.unit.globals[index].clone();
            if self.variable(&decl.name).is_some() {
                decl.name = format!("global_{}", decl.name);
                let variable = self.parameter(decl, assigned, assigned, whole);
                self.frame.globals.insert(index, variable);
            } else {
                let variable = self.parameter(decl.clone(), assigned, assigned, whole);
                self.frame.globals.insert(index, variable);
                self.frame.scope.push((decl.name, variable));
            }
        }
    }

    /// The parameter `x` keeps its value. If it is handed back or assigned, the body works on a copy `x'`.
    fn parameter(&mut self, decl: Decl, by_reference: bool, assigned: bool, whole: Place) -> Variable {
        let copy = Decl { name: format!("{}'", decl.name), ..decl.clone() };
        let param = self.frame.vars.push(decl);
        self.frame.params.push(param);
        let mut current = param;
        if by_reference || assigned {
            current = self.frame.vars.push(copy);
            let start = Place { start: whole.start, end: whole.start };
            self.emit(StmtKind::Assign { target: current, value: Expr::Var(param) }, start);
        }
        self.frame.outs.extend(by_reference.then_some(current));
        Variable { current, fixed: current == param, entry: Some(param) }
    }

    fn contracts(&mut self, id: ProcId, source: &Source) -> Result<(), Mistake> {
        if let Some(error) = &self.unit.signatures[id].unreadable {
            return Err(error.clone());
        }
        let specs = match (source.specs, source.body) {
            ([], []) => {
                return mistake(source.declaration.name, "a procedure with neither a body nor a contract");
            }
            ([], _) => Vec::new(),
            (specs, _) => {
                parse(self.unit.text, specs, |part| if let Part::Specs(s) = part { Some(s) } else { None })?
            }
        };
        let (mut before, mut after) = (Bindings::new(), Bindings::new());
        for (name, variable) in &self.frame.scope {
            let entry = self.binding(variable.entry.unwrap_or(variable.current));
            before.extend([(name.clone(), entry.clone()), (format!("{name}'"), entry.clone())]);
            after.extend([(name.clone(), entry), (format!("{name}'"), self.binding(variable.current))]);
        }
        after.extend(self.frame.result.map(|result| ("res".into(), self.binding(result))));
        self.specify(&paths(&specs)?, &before, &after)
    }

    /// Makes `paths` the specification that the assertions from here on refer to.
    pub(super) fn specify(
        &mut self,
        paths: &[Path],
        before: &Bindings,
        after: &Bindings,
    ) -> Result<(), Mistake> {
        let contracts =
            paths.iter().map(|path| path.read(self.unit, before, after)).collect::<Result<_, _>>()?;
        self.frame.specified.push(Specified::new(contracts));
        if paths.iter().any(Path::speaks_of_termination) && self.frame.assumptions.is_empty() {
            self.frame.assumptions.push("what the specification says of termination is not checked".into());
        }
        Ok(())
    }

    fn procedure(&mut self, id: ProcId, source: &Source) -> Procedure {
        let name = self.unit.written(source.declaration.name);
        let span = self.unit.span(extent(source.declaration.tokens));
        let read = self.unit.signatures[id].unreadable.clone().map_or_else(|| self.body(source), Err);
        let mut body = std::mem::take(&mut self.frame.code);
        if let Err(Mistake { at, message }) = read {
            self.unit.warn(at, format!("`{name}` cannot be analysed: {message}"));
            body = vec![Stmt { kind: StmtKind::Unsupported(message), span: self.unit.span(at) }];
        }
        // A contract that was lost still makes an entry. Every input reaches its `Unsupported`, and no call uses it.
        let lost = Contract {
            logicals: IndexVec::new(),
            requires: Formula::emp(),
            ensures: Formula::emp(),
            exact: false,
            decreases: Vec::new(),
            ghosts: Vec::new(),
            within: None,
            span,
        };
        let contracts = match self.frame.specified.drain(..).next() {
            Some(specified) => specified.into_contracts(),
            None if source.specs.is_empty() || source.body.is_empty() => Vec::new(),
            None => vec![lost],
        };
        Procedure {
            name: name.into(),
            class: None,
            kind: ProcKind::Static,
            vars: std::mem::take(&mut self.frame.vars),
            params: std::mem::take(&mut self.frame.params),
            outs: std::mem::take(&mut self.frame.outs),
            body: (!source.body.is_empty()).then_some(body),
            contracts,
            decreases: Vec::new(),
            unread: Vec::new(),
            assumptions: std::mem::take(&mut self.frame.assumptions),
            is_derived: false,
            is_dispatcher: false,
            span,
        }
    }

    fn body(&mut self, source: &Source) -> Result<(), Mistake> {
        let Some(last) = source.body.last() else { return Ok(()) };
        let body =
            parse(self.unit.text, source.body, |part| if let Part::Body(b) = part { Some(b) } else { None })?;
        self.statement(&body)?;
        if let Some(target) = self.frame.result.filter(|_| loops::falls_through(&self.frame.code)) {
            self.emit(StmtKind::Havoc { target, witness: None }, last.at);
        }
        Ok(())
    }

    pub(super) fn emit(&mut self, kind: StmtKind, at: Place) {
        self.frame.code.push(Stmt { kind, span: self.unit.span(at) });
    }

    /// The statements that `inside` emits, in a scope of their own.
    pub(super) fn nested(
        &mut self,
        inside: impl FnOnce(&mut Self) -> Result<(), Mistake>,
    ) -> Result<Vec<Stmt>, Mistake> {
        let (outer, names) = (std::mem::take(&mut self.frame.code), self.frame.scope.len());
        inside(self)?;
        self.frame.scope.truncate(names);
        Ok(std::mem::replace(&mut self.frame.code, outer))
    }

    pub(super) fn variable(&self, name: &str) -> Option<Variable> {
        self.frame.scope.iter().rev().find(|(known, _)| known == name).map(|(_, variable)| *variable)
    }

    pub(super) fn binding(&self, var: VarId) -> Result<(Expr, Type), String> {
        Ok((Expr::Var(var), self.frame.vars[var].ty))
    }

    pub(super) fn temporary(&mut self, ty: Type) -> VarId {
        self.frame.vars.push(Decl::new(format!("${}", self.frame.vars.len()), ty))
    }

    pub(super) fn label(&mut self) -> Label {
        self.frame.labels += 1;
        Label::new(self.frame.labels - 1)
    }
}
