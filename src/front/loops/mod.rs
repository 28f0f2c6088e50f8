//! Turns every loop into a tail-recursive procedure.
//!
//! The procedure's parameters are the variables that are live at the loop's head. Its outs are the variables
//! that it assigns and that are read afterwards, then one flag for each exit but the first. [`region`] decides
//! how much of the code after the loop goes with it, and [`draft`] names and numbers the variables.

mod draft;
mod region;
#[cfg(test)]
mod tests;
mod written;

use std::collections::{BTreeMap, VecDeque};

use index_vec::IndexVec;

use crate::ir::liveness::{Liveness, VarSet};
use crate::ir::{Decl, Expr, Label, ProcId, Program, Span, Stmt, StmtKind, Type, VarId, walk, walk_mut};
use draft::Draft;
pub use region::{Exit, assigned, exits};
pub use written::{LoopSpec, Written};

/// Replaces every `Loop` of `program` by a call of a new procedure, added after the existing ones.
pub fn lower(program: &mut Program, written: &Written) {
    for id in program.procedures.indices() {
        lower_method(program, id, written);
    }
}

/// The same for the loops of one procedure.
pub fn lower_method(program: &mut Program, id: ProcId, written: &Written) {
    let next_proc = program.procedures.next_idx();
    let method = &mut program.procedures[id];
    let Some(mut body) = method.body.take_if(|body| has_loop(body)) else { return };
    let liveness = Liveness::of(method);
    let mut lowering = Lowering {
        next_label: first_free_label(&body),
        vars: &mut method.vars,
        written,
        next_proc,
        pending: VecDeque::new(),
        returning: None,
    };
    region::expose_loops(&mut body);
    lowering.mark(&mut body);
    method.body = Some(lowering.body(body, liveness));
    let drafts = lowering.nested();
    let loops: Vec<_> = drafts.into_iter().map(|d| d.finish(id, method, written)).collect();
    program.procedures.extend(loops);
}

/// The lowering of one method. Until a [`Draft`] is finished, it shares the method's variables and labels.
struct Lowering<'a> {
    vars: &'a mut IndexVec<VarId, Decl>,
    written: &'a Written,
    next_label: Label,
    next_proc: ProcId,
    /// Procedures whose own bodies may still hold loops.
    pending: VecDeque<Draft>,
    /// The label that stands for a return from the method in the body being lowered.
    returning: Option<Label>,
}

impl Lowering<'_> {
    fn fresh_label(&mut self) -> Label {
        self.next_label += 1;
        self.next_label - 1
    }

    /// Puts its marker into each loop that has a specification.
    fn mark(&mut self, body: &mut [Stmt]) {
        walk_mut(body, &mut |stmt| {
            if let (StmtKind::Loop { body }, Some(spec)) = (&mut stmt.kind, self.written.get(&stmt.span)) {
                body.insert(0, spec.marker(self.fresh_label(), stmt.span));
            }
        });
    }

    /// Lowers the loops inside the pending procedures, which keep their order.
    fn nested(mut self) -> Vec<Draft> {
        let mut done = Vec::new();
        while let Some(mut draft) = self.pending.pop_front() {
            self.returning = draft.returning;
            let at_return = draft.outs.iter().copied().collect();
            draft.body = self.body(draft.body, Liveness { at_return, ..Liveness::default() });
            done.push(draft);
        }
        done
    }

    fn body(&mut self, body: Vec<Stmt>, mut liveness: Liveness) -> Vec<Stmt> {
        let after = liveness.at_return.clone();
        self.block(body, &after, &mut liveness)
    }

    /// Replaces the outermost loops of `body`, at whose end `after` is live.
    fn block(&mut self, body: Vec<Stmt>, after: &VarSet, liveness: &mut Liveness) -> Vec<Stmt> {
        if !has_loop(&body) {
            return body;
        }
        let live = liveness.before_each(&body, after.clone());
        let mut rest = body.into_iter();
        let mut lowered = Vec::new();
        while let Some(mut stmt) = rest.next() {
            let live = &live[live.len() - 1 - rest.len()..];
            if let Some(span) = region::loop_span(&stmt) {
                let taken = match self.written.get(&span).is_some_and(LoopSpec::describes_exit) {
                    true => 0,
                    false => region::absorbed(&stmt, span, rest.as_slice(), live, self.vars),
                };
                let code = [stmt].into_iter().chain(rest.by_ref().take(taken)).collect();
                lowered.extend(self.extract(code, span, &live[taken], liveness));
                continue;
            }
            let after = &live[0];
            match &mut stmt.kind {
                StmtKind::If { then, otherwise, .. } => {
                    *then = self.block(std::mem::take(then), after, liveness);
                    *otherwise = self.block(std::mem::take(otherwise), after, liveness);
                }
                StmtKind::Block { label, body } => {
                    *body = liveness
                        .in_block(*label, after.clone(), |l| self.block(std::mem::take(body), after, l));
                }
                _ => {}
            }
            lowered.push(stmt);
        }
        lowered
    }

    /// Moves `code`, a loop and what it absorbs, to a new procedure. Gives the statements that take its place.
    fn extract(&mut self, mut code: Vec<Stmt>, span: Span, after: &VarSet, outer: &Liveness) -> Vec<Stmt> {
        let spec = self.written.get(&span);
        let exits = self.exits(&code, spec, after, outer);
        let params: Vec<VarId> = live_at_head(&code, &exits).into_iter().collect();
        let results: VarSet = exits.iter().flat_map(|way| &way.live).copied().collect();
        let flags: Vec<VarId> = exits.iter().filter_map(|way| way.flag).collect();
        let outs: Vec<VarId> = results.iter().chain(&flags).copied().collect();

        let callee = self.next_proc;
        self.next_proc += 1;
        let args = params.iter().map(|var| Expr::Var(*var)).collect();
        let call = StmtKind::Call { callee, args, targets: outs.iter().copied().map(Some).collect() };
        let returning = self.redirect_returns(&mut code, &exits);
        let at = |kind| Stmt { kind, span };
        region::unroll(&mut code, spec.is_some(), [at(call.clone()), at(StmtKind::Return)]);

        for way in &exits {
            let label = match way.exit {
                Exit::End => None,
                Exit::Break(label) => Some(label),
                Exit::Return => returning,
            };
            if let Some(label) = label {
                code = vec![at(StmtKind::Block { label, body: code })];
            }
            code.extend(self.leave(way, &outs).map(at));
        }
        let flags = self.flag_names(&exits);
        self.pending.push_back(Draft { params, outs, flags, body: code, returning, span });
        [at(call)].into_iter().chain(exits.iter().rev().filter_map(|way| way.follow(span))).collect()
    }

    /// The ways out of `code`, with the variables that each must hand back. All but the first get a flag.
    fn exits(
        &mut self,
        code: &[Stmt],
        spec: Option<&LoopSpec>,
        after: &VarSet,
        outer: &Liveness,
    ) -> Vec<Way> {
        let assigned = region::assigned(code);
        let mentioned = spec.map(LoopSpec::mentioned).unwrap_or_default();
        let ways = region::exits(code).into_iter().enumerate().map(|(index, exit)| {
            let read = match exit {
                Exit::End => Some(after),
                Exit::Break(label) => outer.at_label.get(&label),
                Exit::Return => Some(&outer.at_return),
            };
            let live = read.into_iter().flatten().chain(&mentioned).filter(|var| assigned.contains(var));
            let flag = (index > 0).then(|| self.vars.push(Decl::new("$exit", Type::Bool)));
            Way { exit, live: live.copied().collect(), flag }
        });
        ways.collect()
    }

    /// Turns the returns of `code` into breaks, so that all leave through the same assignments. Gives the
    /// label that stands for a return in the new procedure.
    fn redirect_returns(&mut self, code: &mut [Stmt], exits: &[Way]) -> Option<Label> {
        if exits.iter().all(|way| way.exit != Exit::Return) {
            return self.returning;
        }
        let label = self.fresh_label();
        walk_mut(code, &mut |stmt| {
            if stmt.kind == StmtKind::Return {
                stmt.kind = StmtKind::Break(label);
            }
        });
        Some(label)
    }

    /// Sets the flag of `way`, clears the other flags and the outs that nobody reads there, and returns.
    fn leave(&self, way: &Way, outs: &[VarId]) -> impl Iterator<Item = StmtKind> {
        let unread = outs.iter().filter(|out| !way.live.contains(out));
        let assignments = unread.map(|&target| {
            let value = match self.vars[target].ty {
                Type::Bool => Expr::Bool(way.flag == Some(target)),
                Type::Ref(_) => Expr::Null,
                Type::Int | Type::Opaque | Type::Collection(_) => Expr::Int(0),
            };
            StmtKind::Assign { target, value }
        });
        assignments.chain([StmtKind::Return])
    }

    fn flag_names(&self, exits: &[Way]) -> BTreeMap<VarId, String> {
        let mut count = 0;
        let named = exits.iter().filter_map(|way| {
            let flag = way.flag?;
            if way.exit == Exit::Return || Some(way.exit) == self.returning.map(Exit::Break) {
                return Some((flag, "\\returned".into()));
            }
            count += 1;
            Some((flag, format!("\\exit{count}")))
        });
        named.collect()
    }
}

/// One way out of a loop's procedure.
struct Way {
    exit: Exit,
    /// The variables that the loop assigns and that are read once it has left this way.
    live: VarSet,
    flag: Option<VarId>,
}

impl Way {
    /// The statement with which the caller goes on this way.
    fn follow(&self, span: Span) -> Option<Stmt> {
        let kind = match self.exit {
            Exit::End => return None,
            Exit::Break(label) => StmtKind::Break(label),
            Exit::Return => StmtKind::Return,
        };
        let jump = Stmt { kind, span };
        let Some(flag) = self.flag else { return Some(jump) };
        Some(Stmt {
            kind: StmtKind::If { condition: Expr::Var(flag), then: vec![jump], otherwise: vec![] },
            span,
        })
    }
}

/// What `code` needs from its caller. A variable that merely stays live across it is not among that.
fn live_at_head(code: &[Stmt], exits: &[Way]) -> VarSet {
    let mut liveness = Liveness::default();
    let mut after = VarSet::new();
    for way in exits {
        match way.exit {
            Exit::End => after.clone_from(&way.live),
            Exit::Break(label) => liveness.at_label.entry(label).or_default().clone_from(&way.live),
            Exit::Return => liveness.at_return.clone_from(&way.live),
        }
    }
    liveness.before(code, after)
}

/// Whether control may reach the end of `body`.
pub fn falls_through(body: &[Stmt]) -> bool {
    region::exits(body).contains(&Exit::End)
}

fn has_loop(body: &[Stmt]) -> bool {
    let mut found = false;
    walk(body, &mut |stmt| found |= matches!(stmt.kind, StmtKind::Loop { .. }));
    found
}

fn first_free_label(body: &[Stmt]) -> Label {
    let mut free = Label::new(0);
    walk(body, &mut |stmt| {
        if let StmtKind::Block { label, .. } = stmt.kind {
            free = free.max(label + 1);
        }
    });
    free
}
