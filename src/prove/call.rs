//! Calls: through a contract, or by executing the callee in place.

use super::consume::{Match, Purpose, Target};
use super::execute::{Claim, Executor, Outcome};
use super::facts::Origin;
use super::failure::Obligation;
use super::path::{Frame, Path};
use super::site::Site;
use super::sizes::total;
use super::state::{Chunk, Lineage};
use super::termination::ContractId;
use super::terms::Env;
use crate::arith::{Constraint, Term};
use crate::ir::{Atom, Contract, Expr, ProcId, ProcKind, Span, SymbolicHeap, VarId};

/// A contract that a call may use.
#[derive(Clone, Copy)]
struct Choice<'a> {
    contract: &'a Contract,
    /// Among the callee's own contracts, or among the learned ones.
    index: usize,
    learned: bool,
    /// The case of its precondition that a call was seen to meet.
    case: usize,
}

impl Choice<'_> {
    fn site(&self, case: Option<usize>) -> Option<Site> {
        self.learned.then_some(Site { contract: self.index, case })
    }

    fn id(&self, callee: ProcId) -> ContractId {
        if self.learned { ContractId::Learned(self.index) } else { ContractId::Written(callee, self.index) }
    }

    /// Whether a case of the postcondition says no more of the heap than the precondition.
    fn repeats_heap(&self, case: &SymbolicHeap) -> bool {
        case.atoms.iter().all(|atom| self.contract.requires.cases.iter().all(|pre| pre.atoms.contains(atom)))
    }

    /// Whether a case of the postcondition only points out one cell.
    fn points_out(&self, case: &SymbolicHeap) -> bool {
        self.learned && matches!(case.atoms[..], [Atom::Cell { .. }])
    }
}

impl<'a> Executor<'a, '_> {
    pub fn call(
        &mut self,
        mut path: Path<'a>,
        callee: ProcId,
        args: &[Expr],
        targets: &'a [Option<VarId>],
        span: Span,
    ) -> Outcome {
        let procedure = &self.job.theory.program.procedures[callee];
        let types = procedure.params.iter().map(|&param| procedure.vars[param].ty);
        let args: Vec<Term> = args.iter().zip(types).map(|(arg, ty)| path.term(arg, ty)).collect();
        let choices = self.strengthen(&path, callee, &args, span)?;
        let unrolled = self.unrolling.is_some() && procedure.body.is_some();
        if !choices.is_empty() {
            for (choice, found) in self.meet_precondition(&path, callee, &choices, &args, span)? {
                if !unrolled {
                    self.apply_contract(&path, callee, choice, found, targets, span)?;
                }
            }
            if !unrolled {
                return Ok(());
            }
        }
        let depth = path.callers.iter().chain([&path.frame]).filter(|frame| frame.proc == callee).count();
        let mut is_tail_call = false;
        match self.unrolling {
            Some(limit) if depth > limit => return Ok(()),
            None if depth > 0 && self.claim == Claim::Finite => {
                is_tail_call = self.recur_in_place(&path, callee, targets, span)?;
            }
            None if depth > 0 => return self.refute(&path, Obligation::Contract(callee), span),
            _ => {}
        }
        let frame = self.frame(callee, args, &mut path.state, targets, span)?;
        if is_tail_call {
            path.frame = Frame { targets: path.frame.targets, call: path.frame.call, ..frame };
        } else {
            path.callers.push(std::mem::replace(&mut path.frame, frame));
        }
        let entered = self.bind_ghosts(path);
        self.paths.extend(entered);
        Ok(())
    }

    /// **Strengthen.** Gives the contracts that a call may go through, in the order in which to try them.
    ///
    /// A written contract may be true and yet too weak to be its own induction hypothesis, so learned
    /// contracts come first. That is sound because each one that is used is proved against the callee's body.
    /// A written precondition is also a duty of every caller, so one has to hold even if the call then goes
    /// through a learned contract. Checking it consumes nothing. A loop has no verdict of its own, so its
    /// written contract counts as used, and has to be proved with its method's.
    fn strengthen(
        &mut self,
        path: &Path<'a>,
        callee: ProcId,
        args: &[Term],
        span: Span,
    ) -> Outcome<Vec<Choice<'a>>> {
        let procedure = &self.job.theory.program.procedures[callee];
        let written = self.written_choices(callee);
        if procedure.body.is_none() {
            return Ok(written);
        }
        let mut choices = self.learned_choices(callee);
        if self.job.ignore_contracts {
            return Ok(choices);
        }
        if !choices.is_empty() && !written.is_empty() {
            let met = self.meet_precondition(path, callee, &written, args, span)?;
            if matches!(procedure.kind, ProcKind::Loop(_)) {
                self.usage.written.extend(met.iter().map(|(choice, _)| (callee, choice.index)));
            }
        }
        // A call in a cycle could not lower the rank through a contract that has none.
        let is_ranked = |choice: &Choice| !procedure.ranking(choice.contract).is_empty();
        if choices.is_empty() || !self.cycle.contains(&callee) {
            choices.extend(written);
        } else {
            choices.extend(written.into_iter().filter(is_ranked));
        }
        Ok(choices)
    }

    fn written_choices(&self, callee: ProcId) -> Vec<Choice<'a>> {
        let contracts = self.job.theory.program.procedures[callee].contracts.iter().enumerate();
        let own = contracts.filter(|(_, contract)| contract.within.is_none());
        let mut choices: Vec<_> =
            own.map(|(index, contract)| Choice { contract, index, learned: false, case: 0 }).collect();
        // Of several written contracts, a recursive call most likely needs the one that is being proved.
        choices.sort_by_key(|choice| !std::ptr::eq(choice.contract, self.triple.contract));
        choices
    }

    fn learned_choices(&self, callee: ProcId) -> Vec<Choice<'a>> {
        let learned = self.job.learned.contracts.iter().enumerate().filter(|(_, (proc, _))| *proc == callee);
        learned.map(|(index, (_, contract))| Choice { contract, index, learned: true, case: 0 }).collect()
    }

    fn meet_precondition(
        &mut self,
        path: &Path<'a>,
        callee: ProcId,
        choices: &[Choice<'a>],
        args: &[Term],
        span: Span,
    ) -> Outcome<Vec<(Choice<'a>, Match<'a>)>> {
        let procedure = &self.job.theory.program.procedures[callee];
        let (mut targets, mut owners) = (Vec::new(), Vec::new());
        for choice in choices {
            self.readable(&choice.contract.requires, span)?;
            self.readable(&choice.contract.ensures, span)?;
            let mut env = Env::new(&procedure.vars.raw, &choice.contract.logicals.raw);
            procedure.params.iter().zip(args).for_each(|(&param, value)| env.set(param, value.clone()));
            targets.extend(Target::cases(&choice.contract.requires, &env));
            owners.extend((0..choice.contract.requires.cases.len()).map(|case| Choice { case, ..*choice }));
        }
        let matches =
            self.establish(path, &targets, Purpose::Call, Obligation::Precondition(callee), span)?;
        Ok(matches.into_iter().map(|found| (owners[found.target], found)).collect())
    }

    /// **Call.** From `{P} f {Q}`, get `{P ** F} f {Q ** F}`. That the contract holds is a task of its own,
    /// or another entry's verdict; a recursive call may use it because the contract speaks of runs that end.
    ///
    /// **No growth.** A callee that never allocates gives back no more cells than it got.
    ///
    /// **Read-only call.** A callee that never writes, allocates or frees leaves the heap as it was, so the
    /// caller may keep its chunks and take only the pure facts of `Q`. A cell of `Q` is then somewhere among
    /// them: it becomes a view, which can be read until the heap changes.
    fn apply_contract(
        &mut self,
        path: &Path<'a>,
        callee: ProcId,
        choice: Choice<'a>,
        mut found: Match<'a>,
        targets: &[Option<VarId>],
        span: Span,
    ) -> Outcome {
        let (theory, procedure) = (self.job.theory, &self.job.theory.program.procedures[callee]);
        if choice.learned {
            self.usage.learned.insert(choice.index);
        } else {
            self.usage.written.insert((callee, choice.index));
        }
        self.report(choice.site(None), &found, span)?;
        self.decrease(path, choice.id(callee), &choice.contract.requires.cases[choice.case], &found, span)?;
        let frame = found.frame();
        let keeps_size = found.state.strict && !theory.program.may_allocate(callee);
        let before = std::mem::replace(&mut found.state.heap, frame);
        let read_only = self.is_read_only(callee);
        if !read_only {
            found.state.views.clear();
        }
        for var in procedure.vars.indices().filter(|var| !procedure.params.contains(var)) {
            found.env.vars[var.index()] = None;
        }
        for (index, case) in choice.contract.ensures.cases.iter().enumerate() {
            let (mut path, mut env) = (path.in_state(found.state.clone()), found.env.clone());
            theory.produce(&mut path.state, case, &mut env, &Lineage::default());
            self.assume_guesses(choice.site(Some(index)), &mut path.state, &mut env);
            if keeps_size {
                path.state.assume(Constraint::le(&total(&path.state.heap), &total(&before)), Origin::Implied);
            } else {
                self.bound_heap(&mut path.state);
            }
            if read_only && choice.repeats_heap(case) {
                path.state.heap.clone_from(&before);
            } else if read_only && choice.points_out(case) {
                path.state.views.extend(path.state.heap.last().and_then(Chunk::as_cell).cloned());
                path.state.heap.clone_from(&before);
            } else {
                path.state.leaky |= !choice.contract.exact;
                let given = found.taken.ones().map(|at| &before[at]);
                path.state
                    .heap
                    .extend(given.filter(|chunk| self.is_only_lent(callee, choice, case, chunk)).cloned());
            }
            let results: Vec<Term> =
                procedure.outs.iter().map(|&out| env.var(out, &mut path.state)).collect();
            for (&out, result) in procedure.outs.iter().zip(&results) {
                path.state.assume_range(&procedure.vars[out], result);
            }
            if procedure.body.is_none() {
                path.state.choices.extend(results.iter().cloned());
            }
            path.receive(targets, results);
            self.paths.push(path);
        }
        Ok(())
    }

    /// **Lend.** If the callee changes no cell of the classes that a chunk may have, the chunk still holds after the
    /// call. If a case of the postcondition has no cell of those classes either, the two are disjoint, and the caller may
    /// keep the chunk. It is used for learned contracts over a worklist, which cannot name what they have visited.
    fn is_only_lent(&self, callee: ProcId, choice: Choice, case: &SymbolicHeap, chunk: &Chunk) -> bool {
        let program = self.job.theory.program;
        if !choice.learned
            || !choice.contract.requires.predicates().any(|pred| program.predicates[pred].is_each())
        {
            return false;
        }
        let classes = match chunk {
            Chunk::Cell(cell) => vec![cell.class],
            Chunk::Instance(instance) => program.classes_under(instance.pred),
        };
        let returned: Vec<_> = case.atoms.iter().flat_map(|atom| program.classes_in(atom)).collect();
        !choice.contract.exact
            && classes.iter().all(|class| !returned.contains(class) && !program.may_change(callee, *class))
    }

    fn is_read_only(&mut self, proc: ProcId) -> bool {
        *self.read_only.entry(proc).or_insert_with(|| self.job.theory.program.is_read_only(proc))
    }
}
