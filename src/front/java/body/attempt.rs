//! `try`, with `catch`, `finally` and resources.
//!
//! A handler stands after a block of its own, which the exception leaves. Which statements do so is settled later, by
//! the marks that are made here.

use super::emit::is_null;
use super::{Body, Lowered, Value, unsupported};
use crate::front::java::TypeId;
use crate::front::java::declarations::Declarator;
use crate::front::java::exceptions::{Handler, Mark};
use crate::front::java::repr::Repr;
use crate::front::java::syntax::Syntax;
use crate::front::java::typing::Ty;
use crate::front::loops::{Exit, assigned, exits};
use crate::ir::{BinOp, Expr, Label, Stmt, StmtKind, Width, walk_mut};

const NUMBER: Repr = Repr::Int(Width::Int);

impl Body<'_> {
    pub(super) fn attempt(&mut self, node: &Syntax) -> Lowered<()> {
        self.attempts += 1;
        let done = match node.of_kind("finally_clause").and_then(|clause| clause.of_kind("block")) {
            Some(last) => self.finally(node, |body| body.catching(node), |body, _| body.statement(last)),
            None => self.catching(node),
        };
        self.attempts -= 1;
        done
    }

    /// The statement without its `finally`.
    fn catching(&mut self, node: &Syntax) -> Lowered<()> {
        let resources: Vec<&Syntax> =
            node.all("resources").flat_map(|list| list.parts()).map(|it| &**it).collect();
        let (tried, ()) =
            self.apart(|body| body.scoped(|body| body.with_resources(&resources, node.get("body"))))?;
        let (mut handlers, mut bodies) = (Vec::new(), Vec::new());
        for clause in node.parts().filter(|part| part.kind == "catch_clause") {
            let (stmts, handler) = self.apart(|body| body.scoped(|body| body.handler(clause)))?;
            handlers.push(handler);
            bodies.push(stmts);
        }
        self.emit_try(node, tried, (handlers, false), bodies)
    }

    fn handler(&mut self, clause: &Syntax) -> Lowered<Handler> {
        let Some(param) = clause.of_kind("catch_formal_parameter") else {
            return unsupported(clause, "this `catch`");
        };
        let written: Vec<_> =
            param.of_kind("catch_type").into_iter().flat_map(|types| types.parts()).collect();
        let mut classes = Vec::new();
        for node in &written {
            match self.attribution.tested(node)? {
                Ty::Class(class, _) if self.loader.is_throwable(class) => classes.push(class),
                ty => {
                    return unsupported(
                        node,
                        format!("a `catch` of `{}`, which is not at hand", self.loader.show(&ty)),
                    );
                }
            }
        }
        let failed_cast = self.loader.library_class("java.lang.ClassCastException");
        self.loader.mixing.catches_casts |=
            failed_cast.is_some_and(|it| self.loader.lineage(it).iter().any(|above| classes.contains(above)));
        let Some(first) = written.first() else { return unsupported(clause, "this `catch`") };
        // Annotations cannot name it.
        let var =
            self.scoped(|body| Ok(body.declare_written(&Declarator::new(first, param), Repr::Caught)))?;
        self.statement(clause.get("body"))?;
        Ok(Handler { classes, label: self.fresh_label(), var })
    }

    /// Emits `tried`, and after it the body of each handler.
    fn emit_try(
        &mut self,
        node: &Syntax,
        tried: Vec<Stmt>,
        (handlers, is_transparent): (Vec<Handler>, bool),
        bodies: Vec<Vec<Stmt>>,
    ) -> Lowered<()> {
        if handlers.is_empty() {
            self.out.extend(tried);
            return Ok(());
        }
        let labels: Vec<Label> = handlers.iter().map(|handler| handler.label).collect();
        let (marked, ()) = self.apart(|body| {
            body.emit_marked(node, Mark::Try { handlers, is_transparent }, tried);
            Ok(())
        })?;
        self.emit_branches(node, marked, labels.into_iter().zip(bodies));
        Ok(())
    }

    /// Emits `first`, and for each label the code that a jump to it leads to. All end at the same place.
    fn emit_branches(
        &mut self,
        node: &Syntax,
        first: Vec<Stmt>,
        branches: impl IntoIterator<Item = (Label, Vec<Stmt>)>,
    ) {
        let end = self.fresh_label();
        let at = |kind| Stmt { kind, span: node.span };
        let mut body = first;
        for (label, branch) in branches {
            body.push(at(StmtKind::Break(end)));
            body = vec![at(StmtKind::Block { label, body })];
            body.extend(branch);
        }
        self.emit(node, StmtKind::Block { label: end, body });
    }

    fn every_exception(&mut self) -> Handler {
        let classes: Vec<TypeId> = self.loader.library_class("java.lang.Throwable").into_iter().collect();
        Handler { classes, label: self.fresh_label(), var: self.temporary(&NUMBER) }
    }

    /// Emits the code of `work`, and that of `handle` for whatever it throws.
    pub(super) fn catch_all(
        &mut self,
        node: &Syntax,
        work: impl FnOnce(&mut Self) -> Lowered<()>,
        handle: impl FnOnce(&mut Self),
    ) -> Lowered<()> {
        let (tried, ()) = self.apart(work)?;
        let (handling, ()) = self.apart(|body| {
            handle(body);
            Ok(())
        })?;
        let handler = self.every_exception();
        self.emit_try(node, tried, (vec![handler], false), vec![handling])
    }

    /// Emits the code of `work`, and then once that of `last`, which is told whether an exception is under way. A
    /// variable remembers how `work` was left, and the same jump is made again afterwards.
    fn finally(
        &mut self,
        node: &Syntax,
        work: impl FnOnce(&mut Self) -> Lowered<()>,
        last: impl FnOnce(&mut Self, Expr) -> Lowered<()>,
    ) -> Lowered<()> {
        let (mut tried, ()) = self.apart(work)?;
        let (way, handler) = (self.temporary(&NUMBER), self.every_exception());
        let is_way = |number: usize| Expr::binary(BinOp::Eq, Expr::Var(way), Expr::Int(number as i64));
        let set_way = |number: usize| {
            vec![Stmt {
                kind: StmtKind::Assign { target: way, value: Expr::Int(number as i64) },
                span: node.span,
            }]
        };
        let (closing, ()) = self.apart(|body| last(body, is_way(1)))?;

        let mut jumps = Vec::new();
        for exit in exits(&tried) {
            match exit {
                Exit::End => {}
                Exit::Break(label) => jumps.push((StmtKind::Break(label), self.fresh_label())),
                Exit::Return => jumps.push((StmtKind::Return, self.fresh_label())),
            }
        }
        walk_mut(&mut tried, &mut |stmt| {
            if let Some((_, label)) = jumps.iter().find(|(jump, _)| *jump == stmt.kind) {
                stmt.kind = StmtKind::Break(*label);
            }
        });
        let (thrown, is_transparent) = (handler.var, exits(&closing) == [Exit::End].into());
        tried.extend(set_way(0));
        let (first, ()) =
            self.apart(|body| body.emit_try(node, tried, (vec![handler], is_transparent), vec![set_way(1)]))?;
        self.emit_branches(
            node,
            first,
            jumps.iter().enumerate().map(|(index, jump)| (jump.1, set_way(index + 2))),
        );

        // A `return` in there that is given up must not change the result that is waiting.
        let result = self.result.filter(|result| assigned(&closing).contains(result));
        let saved = result.map(|result| {
            self.copy(node, Value { expr: Expr::Var(result), repr: self.reprs[result].clone() })
        });
        self.out.extend(closing);
        if let (Some(target), Some(saved)) = (result, saved) {
            self.emit(node, StmtKind::Assign { target, value: saved.expr });
        }
        let (then, ()) = self.apart(|body| {
            body.rethrow(node, thrown);
            Ok(())
        })?;
        self.emit(node, StmtKind::If { condition: is_way(1), then, otherwise: Vec::new() });
        for (index, (jump, _)) in jumps.into_iter().enumerate() {
            self.emit_when(node, is_way(index + 2), jump);
        }
        Ok(())
    }

    /// Opens each resource in turn, and closes it after all that follows. If both throw, the first exception counts.
    fn with_resources(&mut self, resources: &[&Syntax], block: &Syntax) -> Lowered<()> {
        let Some((&node, rest)) = resources.split_first() else { return self.statement(block) };
        let close = self.attribution.closing(node)?;
        let resource = match (node.optional("type"), node.optional("value"), node.parts().next()) {
            (Some(ty), Some(initial), _) => {
                let variable = Declarator::new(ty, node);
                let repr = self.loader.repr(&self.attribution.local(&variable)?);
                let value = self.value_as(initial, &repr)?;
                let target = self.declare_written(&variable, repr.clone());
                self.assign(node, target, value.expr);
                Value { expr: Expr::Var(target), repr }
            }
            (_, _, Some(variable)) => {
                let value = self.value(variable)?;
                self.copy(node, value)
            }
            _ => return unsupported(node, "this resource"),
        };
        let close = |body: &mut Self| body.call_implicitly(node, &resource, &close, &Ty::Void).map(drop);
        self.finally(
            node,
            |body| body.with_resources(rest, block),
            |body, is_throwing| {
                let (then, ()) = body.apart(|body| body.catch_all(node, close, |_| {}))?;
                let (otherwise, ()) = body.apart(close)?;
                let then = vec![Stmt {
                    kind: StmtKind::If { condition: is_throwing, then, otherwise },
                    span: node.span,
                }];
                body.emit(
                    node,
                    StmtKind::If { condition: is_null(&resource).negated(), then, otherwise: Vec::new() },
                );
                Ok(())
            },
        )
    }
}
