//! Procedures in HIP's syntax. The first out is the result, and the others are passed by reference.

use super::formula::Place;
use super::{Primitive, Writer};
use crate::backend::Written;
use crate::backend::listing::Origin;
use crate::backend::names::Scope;
use crate::backend::plan::{Footprint, Spec, Unit};
use crate::backend::terms::{CODE, HIP_FORMULA, Terms};
use crate::ir::liveness::variables;
use crate::ir::{Expr, ProcId, Stmt, StmtKind, Type, VarId};

impl Writer<'_> {
    pub fn procedure(&mut self, id: ProcId) -> Written<()> {
        let (unit, name) = (&self.plan.units[id], self.units[id].clone());
        let mut scope = Scope::of(&self.names, unit);
        let mut typed =
            |&var: &VarId| format!("{} {}", self.type_name(unit.vars[var].ty), scope.text(&Expr::Var(var)));
        let mut params: Vec<String> = unit.params.iter().map(&mut typed).collect();
        params.extend(unit.outs.iter().skip(1).map(|out| format!("ref {}", typed(out))));
        let locals: Vec<String> = unit.outs.iter().take(1).chain(&unit.locals()).map(typed).collect();
        let result = unit.outs.first().map_or("void", |&out| self.type_name(unit.vars[out].ty));
        let header = format!("{result} {name}({})", params.join(", "));
        self.out.section(&unit.purpose(self.program));
        self.out.checked(header, unit.goal.clone());
        unit.specs.iter().try_for_each(|spec| self.contract(unit, spec, &scope))?;
        if let Some(body) = &unit.body {
            self.out.procedures.push((name, unit.goal.clone()));
            self.out.open("{");
            locals.iter().for_each(|local| self.out.line(format!("{local};")));
            body.iter().try_for_each(|stmt| self.statement(unit, stmt, &mut scope))?;
            let result = unit.outs.first().map(|&out| format!(" {}", scope.text(&Expr::Var(out))));
            self.out.checked(format!("return{};", result.unwrap_or_default()), unit.goal.clone());
            self.out.close();
        }
        Ok(())
    }

    fn contract(&mut self, unit: &Unit, spec: &Spec, scope: &Scope) -> Written<()> {
        let (mut scope, fixed, span) = (scope.with(&spec.logicals), spec.fixed(), unit.goal.span);
        let place = if spec.footprint == Footprint::Borrowed { Place::Borrowed } else { Place::Premise };
        let requires = self.cases(&spec.requires, &mut scope, &fixed, place, span)?;
        for (index, out) in unit.outs.iter().map(|&out| Expr::Var(out)).enumerate() {
            let text = if index == 0 { "res".into() } else { scope.text(&out) + "'" };
            scope.define(&out, text);
        }
        let ensures = self.cases(&spec.ensures, &mut scope, &fixed, Place::Conclusion, span)?;
        let keyword = if spec.footprint == Footprint::Exact { "ensures_exact" } else { "ensures" };
        self.clause("requires", &requires, "", &unit.goal);
        self.clause(keyword, &ensures, ";", &unit.goal);
        Ok(())
    }

    fn clause(&mut self, keyword: &str, cases: &[String], end: &str, origin: &Origin) {
        for (index, case) in cases.iter().enumerate() {
            let (start, end) =
                (if index == 0 { keyword } else { "  or" }, if index + 1 == cases.len() { end } else { "" });
            self.out.checked(format!("  {start} {case}{end}"), origin.clone());
        }
    }

    /// HIP does not read an empty block.
    fn branch(&mut self, unit: &Unit, stmts: &[Stmt], scope: &mut Scope) -> Written<()> {
        if stmts.is_empty() {
            self.out.line(";");
        }
        stmts.iter().try_for_each(|stmt| self.statement(unit, stmt, scope))
    }

    fn statement(&mut self, unit: &Unit, stmt: &Stmt, scope: &mut Scope) -> Written<()> {
        let texts: Vec<String> = match &stmt.kind {
            StmtKind::Assume { condition, .. } => {
                let mut current = scope.clone();
                for var in variables([condition]).into_iter().map(Expr::Var) {
                    current.define(&var, scope.text(&var) + "'");
                }
                vec![Terms::new(&mut current, HIP_FORMULA, stmt.span).value(condition)?]
            }
            kind => kind
                .exprs()
                .into_iter()
                .map(|expr| Terms::new(scope, CODE, stmt.span).value(expr))
                .collect::<Written<_>>()?,
        };
        let targets: Vec<String> =
            stmt.kind.targets().into_iter().map(|var| scope.text(&Expr::Var(var))).collect();
        let value = match &stmt.kind {
            StmtKind::If { then, otherwise, .. } => {
                self.out.open(format!("if ({}) {{", texts[0]));
                self.branch(unit, then, scope)?;
                if !otherwise.is_empty() {
                    self.out.otherwise();
                    self.branch(unit, otherwise, scope)?;
                }
                self.out.close();
                return Ok(());
            }
            StmtKind::Assign { .. } => texts[0].clone(),
            StmtKind::Load { class, field, .. } => {
                format!("{}.{}", texts[0], self.layout.field(*class, *field))
            }
            StmtKind::Store { class, field, .. } => {
                format!("{}.{} = {}", texts[0], self.layout.field(*class, *field), texts[1])
            }
            StmtKind::New { class, .. } => format!("new {}({})", self.layout.class(*class), texts.join(", ")),
            StmtKind::Free { class, .. } => {
                format!("{}({})", self.primitive(Primitive::Free(Type::Ref(*class))), texts[0])
            }
            StmtKind::Call { callee, .. } => {
                let args = [&texts[..], targets.get(1..).unwrap_or_default()].concat();
                format!("{}({})", self.units[*callee], args.join(", "))
            }
            StmtKind::Assume { .. } => format!("assume {}", texts[0]),
            StmtKind::Havoc { target, .. } => self.primitive(Primitive::Any(unit.vars[*target].ty)) + "()",
            _ => {
                self.out.comment(&format!("Proves {}.", self.plan.goal(self.program, stmt).goal));
                self.primitive(Primitive::Unreachable) + "()"
            }
        };
        let target = targets.first().map(|target| format!("{target} = ")).unwrap_or_default();
        self.out.checked(format!("{target}{value};"), self.plan.goal(self.program, stmt));
        Ok(())
    }
}
