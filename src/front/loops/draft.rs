//! Gives a loop's procedure variables of its own.

use std::collections::{BTreeMap, BTreeSet};

use index_vec::IndexVec;

use super::region;
use super::written::{LoopSpec, Written};
use crate::ir::{
    Contract, Decl, Expr, Label, ProcId, ProcKind, Procedure, Span, Stmt, StmtKind, VarId, walk_mut,
};

/// A loop's procedure that still uses the variables of its method, so that one may be both parameter and out.
pub struct Draft {
    pub params: Vec<VarId>,
    pub outs: Vec<VarId>,
    /// The names of the outs that tell which exit was taken.
    pub flags: BTreeMap<VarId, String>,
    pub body: Vec<Stmt>,
    /// The label that stands for a return from the method.
    pub returning: Option<Label>,
    pub span: Span,
}

impl Draft {
    /// The procedure. A parameter `x` that the loop assigns is first copied to `x'`, which the body then uses.
    pub fn finish(mut self, id: ProcId, method: &Procedure, written: &Written) -> Procedure {
        let mut table = Table::new(&method.vars);
        let assigned = region::assigned(&self.body);
        let (mut params, mut body) = (BTreeMap::new(), Vec::new());
        for &var in &self.params {
            params.insert(var, table.add(var, table.stem(var), ""));
        }
        for &var in &self.outs {
            let new = match (self.flags.get(&var), &method.vars[var].name) {
                (Some(name), _) => table.add(var, name.clone(), ""),
                (None, name) if name.starts_with('\\') => table.add(var, name.clone(), ""),
                (None, _) => table.add(var, table.stem(var), "'"),
            };
            table.current.insert(var, new);
        }
        for (&var, &param) in &params {
            if assigned.contains(&var) {
                let target = table.rename(var);
                body.push(Stmt {
                    kind: StmtKind::Assign { target, value: Expr::Var(param) },
                    span: self.span,
                });
            } else {
                table.current.insert(var, param);
            }
        }
        walk_mut(&mut self.body, &mut |stmt| table.rename_stmt(&mut stmt.kind));
        body.append(&mut self.body);
        let contracts = written.get(&self.span).map(|spec| table.contracts(spec, &params));
        let ranking = written.get(&self.span).map_or(&[][..], |spec| &spec.decreases);
        let decreases = ranking.iter().map(|term| renamed(term, |var| params[&var])).collect();
        Procedure {
            name: method.name.clone(),
            class: method.class,
            kind: ProcKind::Loop(id),
            params: params.into_values().collect(),
            outs: self.outs.iter().map(|var| table.rename(*var)).collect(),
            vars: table.vars,
            body: Some(body),
            contracts: contracts.unwrap_or_default(),
            decreases,
            unread: Vec::new(),
            assumptions: Vec::new(),
            is_derived: false,
            is_dispatcher: false,
            span: self.span,
        }
    }
}

/// The variables of the new procedure.
struct Table<'a> {
    method: &'a IndexVec<VarId, Decl>,
    vars: IndexVec<VarId, Decl>,
    /// For a variable of the method, the one that holds its current value.
    current: BTreeMap<VarId, VarId>,
    names: BTreeSet<String>,
}

impl<'a> Table<'a> {
    fn new(method: &'a IndexVec<VarId, Decl>) -> Self {
        Table { method, vars: IndexVec::new(), current: BTreeMap::new(), names: BTreeSet::new() }
    }

    /// The plain name of a method's variable, as a contract can write it.
    fn stem(&self, var: VarId) -> String {
        match &self.method[var].name {
            name if name.starts_with('$') => "tmp".into(),
            name => name.trim_start_matches('\\').trim_end_matches('\'').into(),
        }
    }

    /// Adds a variable like `var` under a name that no other has.
    fn add(&mut self, var: VarId, stem: String, mark: &str) -> VarId {
        let mut name = format!("{stem}{mark}");
        let mut count = 1;
        while !self.names.insert(name.clone()) {
            count += 1;
            name = format!("{stem}_{count}{mark}");
        }
        self.vars.push(Decl { name, ..self.method[var].clone() })
    }

    /// The variable that holds the current value of `var`, made on first use.
    fn rename(&mut self, var: VarId) -> VarId {
        if let Some(&new) = self.current.get(&var) {
            return new;
        }
        let decl = &self.method[var];
        let new = match !decl.name.starts_with('$') && self.names.contains(&self.stem(var)) {
            true => self.add(var, self.stem(var), "'"),
            false => self.vars.push(decl.clone()),
        };
        self.current.insert(var, new);
        new
    }

    fn rename_stmt(&mut self, kind: &mut StmtKind) {
        let (targets, exprs): (Vec<&mut VarId>, Vec<&mut Expr>) = match kind {
            StmtKind::Assign { target, value: read }
            | StmtKind::Load { target, object: read, .. }
            | StmtKind::InstanceOf { target, object: read, .. } => (vec![target], vec![read]),
            StmtKind::Store { object, value, .. } => (vec![], vec![object, value]),
            StmtKind::New { target, fields, .. } => (vec![target], fields.iter_mut().collect()),
            StmtKind::Call { args, targets, .. } => {
                (targets.iter_mut().flatten().collect(), args.iter_mut().collect())
            }
            StmtKind::Havoc { target, witness } => (vec![target], witness.iter_mut().collect()),
            StmtKind::Free { object: read, .. }
            | StmtKind::If { condition: read, .. }
            | StmtKind::Assume { condition: read, .. } => (vec![], vec![read]),
            StmtKind::Assert(assertion) => {
                assertion.formula = assertion.formula.map(&mut |e| renamed(e, |var| self.rename(var)));
                return;
            }
            StmtKind::Block { .. }
            | StmtKind::Loop { .. }
            | StmtKind::Break(_)
            | StmtKind::Return
            | StmtKind::Fail(_)
            | StmtKind::Unsupported(_) => return,
        };
        targets.into_iter().for_each(|target| *target = self.rename(*target));
        exprs.into_iter().for_each(|expr| *expr = renamed(expr, |var| self.rename(var)));
    }

    /// The contracts of `spec`. Its marker has made a parameter of every variable that it mentions.
    fn contracts(&mut self, spec: &LoopSpec, params: &BTreeMap<VarId, VarId>) -> Vec<Contract> {
        let at_head = |var: VarId| params[spec.at_head.get(&var).unwrap_or(&var)];
        let contracts = spec.contracts.iter().map(|contract| Contract {
            requires: contract.requires.map(&mut |e| renamed(e, at_head)),
            ensures: contract.ensures.map(&mut |e| {
                renamed(
                    e,
                    |var| if spec.at_head.contains_key(&var) { at_head(var) } else { self.rename(var) },
                )
            }),
            ghosts: contract.ghosts.iter().map(|&(logical, var)| (logical, self.rename(var))).collect(),
            ..contract.clone()
        });
        contracts.collect()
    }
}

fn renamed(expr: &Expr, mut rename: impl FnMut(VarId) -> VarId) -> Expr {
    expr.substitute(&mut |part| match part {
        Expr::Var(var) => Some(Expr::Var(rename(*var))),
        _ => None,
    })
}
