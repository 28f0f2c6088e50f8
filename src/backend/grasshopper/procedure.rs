//! Procedures in GRASShopper's syntax.

use super::Writer;
use crate::backend::Written;
use crate::backend::names::Scope;
use crate::backend::plan::{Footprint, Unit};
use crate::backend::terms::{CODE, Terms, is_boolean};
use crate::ir::{ClassId, Expr, FieldId, ProcId, Stmt, StmtKind, VarId};

impl Writer<'_> {
    /// A procedure has one contract here. Calls use the first, and so may fail where another would do.
    pub fn procedure(&mut self, id: ProcId) -> Written<()> {
        let (unit, name) = (&self.plan.units[id], self.units[id].clone());
        let (spec, span) = (&unit.specs[0], unit.goal.span);
        let (mut scope, fixed) = (Scope::of(&self.names, unit).with(&spec.logicals), spec.fixed());
        let mut typed = |variable: &Expr| {
            format!(
                "{}: {}",
                scope.text(variable),
                scope.type_of(variable).map_or("", |ty| self.type_name(ty))
            )
        };
        let mut all = |vars: &[VarId]| vars.iter().map(|&var| typed(&Expr::Var(var))).collect::<Vec<_>>();
        let (mut params, outs, locals) = (all(&unit.params), all(&unit.outs), all(&unit.locals()));
        params.extend(fixed.iter().map(|logical| format!("implicit ghost {}", typed(logical))));
        let returns = if outs.is_empty() { String::new() } else { format!(" returns ({})", outs.join(", ")) };
        let requires = self.formula(&spec.requires, &scope, &fixed, false, span)?;
        let ensures =
            self.formula(&spec.ensures, &scope, &fixed, spec.footprint == Footprint::Leaky, span)?;
        let ensures = match spec.footprint {
            Footprint::Borrowed if ensures == "emp" => requires.clone(),
            Footprint::Borrowed => format!("({requires}) &*& ({ensures})"),
            _ => ensures,
        };
        self.out.section(&unit.purpose(self.program));
        self.out.checked(format!("procedure {name}({}){returns}", params.join(", ")), unit.goal.clone());
        self.out.checked(format!("  requires {requires}"), unit.goal.clone());
        self.out.checked(format!("  ensures {ensures}"), unit.goal.clone());
        self.out.procedures.push((name, unit.goal.clone()));
        self.out.open("{");
        locals.iter().for_each(|local| self.out.line(format!("var {local};")));
        match &unit.body {
            Some(body) => self.last(unit, body.iter().collect(), &mut scope)?,
            None => self.unproved(spec.footprint),
        }
        self.out.close();
        Ok(())
    }

    /// GRASShopper reads from a body what a call may change, so that of a given contract changes everything.
    fn unproved(&mut self, footprint: Footprint) {
        self.out.line("pure assume false;");
        for (&class, (name, fields)) in
            self.layout.classes.iter().filter(|_| footprint != Footprint::Borrowed)
        {
            self.out.line(format!("var {name}_cell := new {name};"));
            for field in fields.iter().cloned().chain(self.ghosts_of(class).into_iter().map(|ghost| ghost.1))
            {
                self.out.line(format!("{name}_cell.{field} := {name}_cell.{field};"));
            }
            self.out.line(format!("free {name}_cell;"));
        }
    }

    /// The statements that end a body. Each branch gets a `return`, because the postcondition is much
    /// harder to prove of joined paths.
    fn last(&mut self, unit: &Unit, stmts: Vec<&Stmt>, scope: &mut Scope) -> Written<()> {
        let at = stmts.iter().rposition(|stmt| !matches!(stmt.kind, StmtKind::Assign { .. }));
        if let Some((at, StmtKind::If { condition, then, otherwise })) = at.map(|at| (at, &stmts[at].kind)) {
            stmts[..at].iter().try_for_each(|stmt| self.statement(stmt, scope))?;
            let rest = || stmts[at + 1..].iter().copied();
            self.out.open(format!("if ({}) {{", Terms::new(scope, CODE, stmts[at].span).value(condition)?));
            self.last(unit, then.iter().chain(rest()).collect(), scope)?;
            self.out.otherwise();
            self.last(unit, otherwise.iter().chain(rest()).collect(), scope)?;
            self.out.close();
            return Ok(());
        }
        stmts.iter().try_for_each(|stmt| self.statement(stmt, scope))?;
        let outs: Vec<String> =
            unit.outs.iter().map(|&out| format!(" {}", scope.text(&Expr::Var(out)))).collect();
        self.out.checked(format!("return{};", outs.join(",")), unit.goal.clone());
        Ok(())
    }

    fn statement(&mut self, stmt: &Stmt, scope: &mut Scope) -> Written<()> {
        let texts = stmt.kind.exprs().into_iter().map(|expr| self.operand(stmt, expr, scope));
        let texts: Vec<String> = texts.collect::<Written<_>>()?;
        let targets: Vec<String> =
            stmt.kind.targets().into_iter().map(|var| scope.text(&Expr::Var(var))).collect();
        let target = targets.join(", ");
        let lines = match &stmt.kind {
            StmtKind::If { then, otherwise, .. } => {
                self.out.open(format!("if ({}) {{", texts[0]));
                then.iter().try_for_each(|stmt| self.statement(stmt, scope))?;
                if !otherwise.is_empty() {
                    self.out.otherwise();
                    otherwise.iter().try_for_each(|stmt| self.statement(stmt, scope))?;
                }
                self.out.close();
                return Ok(());
            }
            StmtKind::Assign { .. } => vec![format!("{target} := {};", texts[0])],
            StmtKind::Load { class, field, .. } => {
                vec![format!("{target} := {}.{};", texts[0], self.layout.field(*class, *field))]
            }
            StmtKind::Store { class, field, .. } => self.store(&texts[0], *class, *field, &texts[1]),
            StmtKind::New { class, .. } => {
                let stores = texts
                    .iter()
                    .enumerate()
                    .flat_map(|(at, value)| self.store(&target, *class, at.into(), value));
                [format!("{target} := new {};", self.layout.class(*class))]
                    .into_iter()
                    .chain(stores)
                    .collect()
            }
            StmtKind::Free { class, .. } => {
                let cleared = self
                    .ghosts_of(*class)
                    .into_iter()
                    .map(|(_, ghost)| format!("{}.{ghost} := null;", texts[0]));
                cleared.chain([format!("free {};", texts[0])]).collect()
            }
            StmtKind::Call { callee, .. } => {
                let sign = if targets.is_empty() { "" } else { " := " };
                vec![format!("{target}{sign}{}({});", self.units[*callee], texts.join(", "))]
            }
            StmtKind::Assume { .. } => vec![format!("pure assume {};", texts[0])],
            StmtKind::Havoc { .. } => vec![format!("havoc {target};")],
            _ => {
                self.out.comment(&format!("Proves {}.", self.plan.goal(self.program, stmt).goal));
                vec!["pure assert false;".into()]
            }
        };
        lines.iter().for_each(|line| self.out.checked(line, self.plan.goal(self.program, stmt)));
        Ok(())
    }

    /// GRASShopper reads comparisons and connectives only as conditions, so elsewhere they go through a variable.
    fn operand(&mut self, stmt: &Stmt, expr: &Expr, scope: &mut Scope) -> Written<String> {
        let text = Terms::new(scope, CODE, stmt.span).value(expr)?;
        let is_condition = matches!(stmt.kind, StmtKind::If { .. } | StmtKind::Assume { .. });
        if is_condition || matches!(expr, Expr::Bool(_)) || !is_boolean(expr, &|_| None) {
            return Ok(text);
        }
        let flag = scope.fresh("holds");
        self.out.line(format!("var {flag} := false;"));
        self.out.line(format!("if ({text}) {{ {flag} := true; }}"));
        Ok(flag)
    }

    /// A store to a link of a tree also sets the ghost field of the child.
    fn store(&self, object: &str, class: ClassId, field: FieldId, value: &str) -> Vec<String> {
        let ghosts =
            self.ghosts_of(class).into_iter().filter(|(links, _)| links.contains(&field) && value != "null");
        let updates =
            ghosts.map(|(_, ghost)| format!("if ({value} != null) {{ {value}.{ghost} := {object}; }}"));
        [format!("{object}.{} := {value};", self.layout.field(class, field))]
            .into_iter()
            .chain(updates)
            .collect()
    }
}
