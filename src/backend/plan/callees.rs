//! The units for procedures that have contracts, and the calls of them.

use std::rc::Rc;

use super::body::Body;
use super::{Footprint, Planner, Spec, Unit, assign, assigned};
use crate::backend::listing::Origin;
use crate::backend::{Written, formulas};
use crate::ir::liveness::variables;
use crate::ir::{
    Atom, BinOp, ClassId, Contract, Decl, Expr, Formula, ProcId, Procedure, Span, StmtKind, SymbolicHeap,
    VarId, print,
};

/// How a procedure is called.
#[derive(Default)]
pub struct Callee {
    /// A call takes the first unit whose condition on the parameters holds, or else the last. HIP does not
    /// split cases to find a contract, and GRASShopper has only one for each procedure.
    units: Vec<(Expr, ProcId)>,
    borrows: bool,
    /// The index of the out that points out a cell. The cell's fields are the last outs.
    view: Option<(usize, ClassId)>,
}

/// What a case of a read-only procedure's postcondition says of the heap.
enum Reading<'a> {
    /// No more than the precondition.
    Repeats,
    /// That this out is a cell with these fields.
    PointsOut(usize, ClassId, &'a [(crate::ir::FieldId, Expr)]),
    More,
}

fn reading<'a>(procedure: &Procedure, contract: &Contract, case: &'a SymbolicHeap) -> Reading<'a> {
    if case.atoms.iter().all(|atom| contract.requires.cases.iter().all(|pre| pre.atoms.contains(atom))) {
        return Reading::Repeats;
    }
    let [Atom::Cell { root, class, fields }] = &case.atoms[..] else { return Reading::More };
    let out = procedure.outs.iter().position(|&out| *root == Expr::Var(out));
    out.map_or(Reading::More, |out| Reading::PointsOut(out, *class, fields))
}

/// The facts of a precondition that a caller can test.
fn condition(contract: &Contract) -> Expr {
    let [case] = &contract.requires.cases[..] else { return Expr::Bool(true) };
    Expr::all(case.pure.iter().filter(|fact| formulas::logicals([*fact]).is_empty()).cloned())
}

impl<'a> Planner<'a> {
    /// Whether calls of a procedure go by its written contracts.
    fn is_declared(&self, proc: ProcId) -> bool {
        let procedure = &self.program.procedures[proc];
        procedure.body.is_none() || procedure.written().next().is_some() && !self.job.ignore_contracts
    }

    fn contracts(&self, proc: ProcId) -> Vec<&'a Contract> {
        if self.is_declared(proc) {
            return self.program.procedures[proc].written().collect();
        }
        self.job
            .learned
            .contracts
            .iter()
            .filter(|(of, _)| *of == proc)
            .map(|(_, contract)| contract)
            .collect()
    }

    /// The cell that the contracts of a read-only procedure point out, if any. `None` if they say more.
    fn view(&self, proc: ProcId) -> Option<Option<(usize, ClassId)>> {
        let mut view = None;
        for contract in self.contracts(proc) {
            for case in &contract.ensures.cases {
                match reading(&self.program.procedures[proc], contract, case) {
                    Reading::Repeats => {}
                    Reading::PointsOut(out, class, _)
                        if !self.is_declared(proc) && *view.get_or_insert((out, class)) == (out, class) => {}
                    _ => return None,
                }
            }
        }
        Some(view)
    }

    fn callee(&mut self, proc: ProcId) -> Rc<Callee> {
        if let Some(callee) = self.callees.get(&proc) {
            return callee.clone();
        }
        let borrows = self.program.is_read_only(proc)
            && self.program.reachable(proc).into_iter().all(|inner| self.view(inner).is_some());
        let mut callee =
            Callee { units: Vec::new(), borrows, view: self.view(proc).flatten().filter(|_| borrows) };
        let mut groups: Vec<(Expr, Vec<&Contract>)> = Vec::new();
        for contract in self.contracts(proc) {
            match groups.iter_mut().find(|group| group.0 == condition(contract)) {
                Some(group) => group.1.push(contract),
                None => groups.push((condition(contract), vec![contract])),
            }
        }
        groups.sort_by_key(|group| group.0 == Expr::Bool(true));
        for (condition, contracts) in groups {
            let unit = self.plan.units.push(self.header(proc, &contracts, &callee));
            self.waiting.extend((!self.is_declared(proc)).then_some((unit, proc)));
            callee.units.push((condition, unit));
        }
        if self.is_declared(proc) {
            let contracts = self.program.procedures[proc].contracts.iter().enumerate();
            self.plan
                .relies_on
                .extend(contracts.filter(|(_, c)| c.within.is_none()).map(|(index, _)| (proc, index)));
        }
        self.callees.entry(proc).or_insert(Rc::new(callee)).clone()
    }

    /// A unit with the variables and contracts of a procedure, and no body yet. A parameter that the body
    /// assigns becomes a local, and a local that a postcondition names becomes an out.
    pub fn unit(&self, proc: ProcId, contracts: &[&Contract]) -> Unit {
        let procedure = &self.program.procedures[proc];
        let (mut vars, changed) = (procedure.vars.clone(), assigned(procedure.stmts()));
        let at_entry =
            |&param: &VarId| if changed.contains(&param) { vars.push(vars[param].clone()) } else { param };
        let params: Vec<VarId> = procedure.params.iter().map(at_entry).collect();
        let spec = |contract: &&Contract| {
            let at_entry = |var: VarId| {
                let ghost =
                    contract.ghosts.iter().find(|ghost| ghost.1 == var).map(|ghost| Expr::Logical(ghost.0));
                ghost.or_else(|| {
                    Some(Expr::Var(params[procedure.params.iter().position(|&param| param == var)?]))
                })
            };
            let mut rename = |expr: &Expr| {
                expr.substitute(&mut |part| if let Expr::Var(var) = part { at_entry(*var) } else { None })
            };
            Spec {
                logicals: contract.logicals.clone(),
                requires: contract.requires.map(&mut rename),
                ensures: contract.ensures.map(&mut rename),
                footprint: if contract.exact { Footprint::Exact } else { Footprint::Leaky },
            }
        };
        let specs: Vec<Spec> = contracts.iter().map(spec).collect();
        let named = variables(specs.iter().flat_map(|spec| spec.ensures.exprs()));
        let locals = named.into_iter().filter(|var| !params.contains(var) && !procedure.outs.contains(var));
        let outs = procedure.outs.iter().copied().chain(locals).collect();
        let suffix = if matches!(procedure.kind, crate::ir::ProcKind::Loop(_)) { "_loop" } else { "" };
        let goal = format!("the postcondition of {}", print::signature(self.program, proc));
        let (name, goal) = ((procedure.name.clone(), suffix.into()), Origin::new(procedure.span, goal));
        Unit { name, goal, vars, params, outs, specs, body: None, source: Some(proc) }
    }

    fn header(&self, proc: ProcId, contracts: &[&Contract], callee: &Callee) -> Unit {
        let mut unit = self.unit(proc, contracts);
        if self.is_declared(proc) {
            unit.name.1 += "_given";
        }
        let fields = callee.view.into_iter().flat_map(|(_, class)| &self.program.classes[class].fields);
        let copies: Vec<VarId> =
            fields.map(|field| unit.vars.push(Decl::new(format!("seen_{}", field.name), field.ty))).collect();
        unit.outs.extend(&copies);
        for (spec, contract) in unit.specs.iter_mut().zip(contracts).filter(|_| callee.borrows) {
            let facts = spec.ensures.cases.iter().map(|case| {
                let mut facts = case.pure.clone();
                let seen = Contract { requires: spec.requires.clone(), ..(*contract).clone() };
                if let Reading::PointsOut(out, _, fields) =
                    reading(&self.program.procedures[proc], &seen, case)
                {
                    facts.push(Expr::binary(BinOp::Same, Expr::Var(unit.outs[out]), Expr::Null).negated());
                    let copied = fields.iter().map(|(field, value)| (copies[field.index()], value.clone()));
                    facts.extend(
                        copied.map(|(copy, value)| Expr::equal(unit.vars[copy].ty, Expr::Var(copy), value)),
                    );
                }
                Expr::all(facts)
            });
            let pure = formulas::conjuncts(&Expr::any(facts));
            (spec.ensures, spec.footprint) =
                (Formula::from(SymbolicHeap { atoms: Vec::new(), pure }), Footprint::Borrowed);
        }
        unit
    }

    pub fn add_body(&mut self, id: ProcId, proc: ProcId) -> Written<()> {
        let (mut unit, procedure) = (self.plan.units[id].clone(), &self.program.procedures[proc]);
        let view = self.callees[&proc]
            .view
            .map(|(out, class)| (out, class, self.program.classes[class].fields.len()));
        let mut body = Body::new(self, &unit, proc);
        body.done = copies_of_parameters(procedure, &unit);
        body.add_procedure(proc)?;
        if let Some((out, class, fields)) = view {
            body.copy_fields(class, unit.outs[out], &unit.outs[unit.outs.len() - fields..], procedure.span);
        }
        body.finish(&mut unit);
        self.plan.units[id] = unit;
        Ok(())
    }
}

/// Starts each parameter that became a local with its value at entry.
pub fn copies_of_parameters(procedure: &Procedure, unit: &Unit) -> Vec<crate::ir::Stmt> {
    let pairs = procedure.params.iter().zip(&unit.params).filter(|(local, param)| local != param);
    pairs.map(|(&local, &param)| assign(local, Expr::Var(param), procedure.span)).collect()
}

impl Body<'_, '_> {
    /// Calls the unit that fits, or copies the callee if it has no contract.
    pub fn call(
        &mut self,
        proc: ProcId,
        args: &[Expr],
        targets: &[Option<VarId>],
        span: Span,
    ) -> Written<()> {
        let callee = self.planner.callee(proc);
        if callee.units.is_empty() {
            return self.inline(proc, args, targets, span);
        }
        if !callee.borrows {
            self.forget_views(span);
        }
        let params = &self.planner.program.procedures[proc].params;
        let argument =
            |part: &Expr| Some(args[params.iter().position(|&param| *part == Expr::Var(param))?].clone());
        let mut chain = Vec::new();
        for (condition, unit) in callee.units.iter().rev() {
            let then = self.branch(|body| {
                let results = body.call_unit(*unit, args, targets, span);
                if let Some((out, class)) = callee.view {
                    let fields = body.planner.program.classes[class].fields.len();
                    body.add_view(class, results[out], &results[results.len() - fields..], span);
                }
                Ok(())
            })?;
            chain = if chain.is_empty() {
                then
            } else {
                let condition = self.value(&condition.substitute(&mut |part| argument(part)), span)?;
                vec![crate::ir::Stmt { kind: StmtKind::If { condition, then, otherwise: chain }, span }]
            };
        }
        self.done.extend(chain);
        Ok(())
    }

    /// Returns the variables that receive the outs. Where there are several they are new, since HIP proves
    /// anything of a variable that is passed by reference twice.
    pub fn call_unit(
        &mut self,
        callee: ProcId,
        args: &[Expr],
        targets: &[Option<VarId>],
        span: Span,
    ) -> Vec<VarId> {
        let unit = &self.planner.plan.units[callee];
        let results: Vec<VarId> = match (&unit.outs[..], targets) {
            ([_], [Some(target)]) => vec![*target],
            (outs, _) => outs.iter().map(|&out| self.vars.push(unit.vars[out].clone())).collect(),
        };
        let received = results.iter().copied().map(Some).collect();
        self.push(StmtKind::Call { callee, args: args.to_vec(), targets: received }, span);
        for (&result, target) in results.iter().zip(targets) {
            self.done.extend(target.filter(|&to| to != result).map(|to| assign(to, Expr::Var(result), span)));
        }
        results
    }
}
