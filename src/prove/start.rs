//! The states in which tasks and calls start.

use std::rc::Rc;

use super::execute::{Executor, Outcome};
use super::failure::{Failure, Obligation};
use super::path::{Block, Frame, Path, invariant_env};
use super::site::Site;
use super::state::{Chunk, Lineage, State};
use super::task::Triple;
use super::terms::{Env, Namer, initial};
use crate::arith::Term;
use crate::ir::{Expr, Invariant, ProcId, Procedure, Span, VarId, walk};

impl<'a> Executor<'a, '_> {
    /// A path for each case of the precondition, and of the invariant that the task starts from.
    pub fn starts(&mut self) -> Outcome<Vec<Path<'a>>> {
        let Triple { proc, contract, from, .. } = self.triple;
        let procedure = &self.job.theory.program.procedures[proc];
        self.readable(&contract.requires, contract.span)?;
        self.readable(&contract.ensures, contract.span)?;
        let mut paths = Vec::new();
        for case in &contract.requires.cases {
            let (mut state, mut entry) =
                (State::default(), Env::new(&procedure.vars.raw, &contract.logicals.raw));
            state.strict = self.job.theory.program.strict;
            let args: Vec<Term> =
                procedure.params.iter().map(|&param| state.any(&procedure.vars[param])).collect();
            procedure.params.iter().zip(&args).for_each(|(&param, value)| entry.set(param, value.clone()));
            for logical in
                contract.logicals.indices().filter(|&l| contract.requires.mentions(&Expr::Logical(l)))
            {
                entry.logical(logical, &mut state);
            }
            let lineage = Lineage { initial: from.is_none(), ..Lineage::default() };
            self.job.theory.produce(&mut state, case, &mut entry, &lineage);
            if state.strict {
                let sizes: Vec<_> = state.heap.iter().map(Chunk::size).collect();
                entry.cells = self.job.theory.count_cells(case, &sizes);
            }
            self.bound_heap(&mut state);
            self.assume_guesses(
                self.triple.learned().map(|contract| Site { contract, case: None }),
                &mut state,
                &mut entry,
            );
            let mut frame = self.frame(proc, args, &mut state, &[], Span::NONE)?;
            for &(logical, ghost) in &contract.ghosts {
                frame.env.set(ghost, entry.logical(logical, &mut state));
            }
            frame.blocks = vec![Block { rest: self.triple.stmts, label: None }];
            let (entry, start) = (Rc::new(entry), Rc::new(frame.env.clone()));
            let path = Path { state, frame, callers: Vec::new(), entry, start, decisions: 0 };
            match from {
                Some(invariant) => paths.extend(self.resume(path, procedure, invariant)?),
                None if self.triple.learned().is_some() => paths.extend(self.bind_ghosts(path)),
                None => paths.push(path),
            }
        }
        Ok(paths)
    }

    /// The paths that go on from an invariant. Of the precondition only pure facts stay, which speak of
    /// values at entry; every variable that the body assigns is forgotten.
    fn resume(
        &mut self,
        mut path: Path<'a>,
        procedure: &Procedure,
        invariant: &'a Invariant,
    ) -> Outcome<Vec<Path<'a>>> {
        self.readable(&invariant.assertion.formula, self.triple.contract.span)?;
        path.state.heap.clear();
        walk(procedure.stmts(), &mut |stmt| {
            for target in stmt.kind.targets() {
                path.frame.env.set(target, path.state.any(&procedure.vars[target]));
            }
        });
        path.start = Rc::new(path.frame.env.clone());
        let cases = invariant.assertion.formula.cases.iter().map(|case| {
            let mut path = path.clone();
            let lineage = Lineage { initial: true, ..Lineage::default() };
            let mut env = invariant_env(&path, invariant);
            self.job.theory.produce(&mut path.state, case, &mut env, &lineage);
            self.bound_heap(&mut path.state);
            path
        });
        Ok(cases.collect())
    }

    /// A frame at the start of a procedure's body. Ghost variables are unknown, other locals 0.
    pub fn frame(
        &mut self,
        proc: ProcId,
        args: Vec<Term>,
        state: &mut State,
        targets: &'a [Option<VarId>],
        call: Span,
    ) -> Outcome<Frame<'a>> {
        let procedure = &self.job.theory.program.procedures[proc];
        if procedure.body.is_none() {
            return Err(Failure::bare(Obligation::Contract(proc), procedure.span));
        }
        let body = self.job.theory.program.exact_body(proc);
        self.usage.assumptions.extend(procedure.assumptions.iter().cloned());
        let mut env = Env::new(&procedure.vars.raw, &[]);
        env.wraps = self.job.theory.program.strict;
        env.vars = procedure.vars.iter().map(|decl| Some(initial(decl.ty))).collect();
        for &(_, ghost) in procedure.contracts.iter().flat_map(|contract| &contract.ghosts) {
            env.set(ghost, state.fresh(procedure.vars[ghost].ty));
        }
        procedure.params.iter().zip(args).for_each(|(&param, value)| env.set(param, value));
        Ok(Frame { proc, env, blocks: vec![Block { rest: body, label: None }], targets, call })
    }
}
