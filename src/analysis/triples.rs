//! The Hoare triples into which the invariants split a proved entry, with their frames removed.

use index_vec::IndexVec;

use super::present::on_one_line;
use crate::ir::print::Printer;
use crate::ir::{
    Assertion, Atom, Contract, Decl, Expr, Formula, Learned, LogicalId, Procedure, Program, Stmt, StmtKind,
    SymbolicHeap, VarId, walk,
};
use crate::prove::{Job, Task};
use crate::report::Obligation;

/// Steps allowed for proving a triple again without its frame.
const STEPS: u64 = 20_000;

/// The most characters of a triple's statements that are shown.
const QUOTED: usize = 1_000;

#[derive(Clone)]
pub(super) struct Triple<'a> {
    /// The entry contract's, then those of the invariant before, then those of the one after.
    pub logicals: IndexVec<LogicalId, Decl>,
    pub pre: Formula,
    pub stmts: &'a [Stmt],
    pub post: Formula,
    frame: Vec<Atom>,
}

/// The triples of a job that has been proved.
pub(super) fn proved(job: &Job) -> Vec<Obligation> {
    let program = job.theory.program;
    let triples = (0..=job.learned.invariants.len()).map(|index| triple(job, index));
    let show = |triple: Triple| {
        let triple = triple.unframed(job).filter(|smaller| smaller.holds(job)).unwrap_or(triple);
        let printer = || Printer::new(program, Some(job.entry), &triple.logicals);
        let (mut before, mut after) = (printer(), printer());
        let frame = Formula::from(SymbolicHeap { atoms: triple.frame.clone(), pure: Vec::new() });
        let is_fixed = |&logical: &LogicalId| {
            let expr = Expr::Logical(logical);
            let is_outer = triple.pre != job.goal().requires && logical.index() < job.goal().logicals.len();
            is_outer && job.goal().requires.mentions(&expr) && triple.logicals[logical].name != "_"
                || frame.mentions(&expr)
        };
        triple.logicals.indices().filter(is_fixed).for_each(|logical| before.known(logical));
        let is_introduced =
            |logical: &LogicalId| is_fixed(logical) || triple.pre.mentions(&Expr::Logical(*logical));
        triple.logicals.indices().filter(is_introduced).for_each(|logical| after.known(logical));
        before.ahead(&triple.post);
        Obligation {
            line: triple.stmts.first().map_or(program.procedures[job.entry].span.line, |stmt| stmt.span.line),
            pre: before.formula(&triple.pre),
            statement: source(program, triple.stmts),
            post: after.formula(&triple.post),
            frame: (!triple.frame.is_empty()).then(|| after.formula(&frame)),
            proved: true,
        }
    };
    triples.map(show).collect()
}

pub(super) fn triple<'a>(job: &Job<'a>, index: usize) -> Triple<'a> {
    let (goal, invariants) = (job.goal(), &job.learned.invariants);
    let body = job.theory.program.procedures[job.entry].stmts();
    let mut logicals = goal.logicals.clone();
    let mut renumbered = |assertion: &Assertion| {
        let renumber = |(id, decl): (LogicalId, &Decl)| {
            let is_fixed = id.index() < goal.logicals.len() && goal.requires.mentions(&Expr::Logical(id));
            if is_fixed || !assertion.formula.mentions(&Expr::Logical(id)) {
                id
            } else {
                logicals.push(decl.clone())
            }
        };
        let ids: Vec<Expr> = assertion.logicals.iter_enumerated().map(renumber).map(Expr::Logical).collect();
        assertion.formula.map(&mut |expr| expr.with_logicals(&ids))
    };
    let (from, to) = (invariants[..index].last(), invariants.get(index));
    let pre = from.map_or_else(|| goal.requires.clone(), |invariant| renumbered(&invariant.assertion));
    let post = to.map_or_else(|| goal.ensures.clone(), |invariant| renumbered(&invariant.assertion));
    let stmts = &body
        [from.map_or(0, |invariant| invariant.before)..to.map_or(body.len(), |invariant| invariant.before)];
    Triple { logicals, pre, stmts, post, frame: Vec::new() }
}

/// The source text of some statements, on one line.
fn source(program: &Program, stmts: &[Stmt]) -> String {
    let Some(first) = stmts.first() else { return String::new() };
    let spans = || stmts.iter().map(|stmt| stmt.span).filter(|span| span.file == first.span.file);
    let (start, end) =
        (spans().map(|span| span.start).min().unwrap_or(0), spans().map(|span| span.end).max().unwrap_or(0));
    let text = &program.files[first.span.file].text;
    let (Some(before), Some(after)) = (text.get(..start as usize), text.get(end as usize..)) else {
        return String::new();
    };
    // A call's span leaves out the rest of its statement.
    let start = before.rfind([';', '{', '}', '\n']).map_or(0, |at| at + 1);
    let is_whole = text[..end as usize].ends_with([';', '}']);
    let end = end as usize + after.find([';', '\n']).filter(|_| !is_whole).map_or(0, |at| at + 1);
    on_one_line(&text[start..end], QUOTED)
}

impl Triple<'_> {
    fn uses(&self, var: &Expr) -> bool {
        let mut used = false;
        walk(self.stmts, &mut |stmt| {
            used |= stmt.kind.exprs().iter().any(|expr| expr.mentions(var));
            used |= stmt.kind.targets().into_iter().any(|target| Expr::Var(target) == *var);
        });
        used
    }

    /// This triple without the instances that stand on both sides at a variable which the statements do not
    /// use. That is a guess, which [`Triple::holds`] checks.
    pub fn unframed(&self, job: &Job) -> Option<Self> {
        let ([pre], [post]) = (&self.pre.cases[..], &self.post.cases[..]) else { return None };
        let (mut pre, mut post, mut frame) = (pre.clone(), post.clone(), Vec::new());
        for atom in std::mem::take(&mut pre.atoms) {
            let root = |atom: &Atom| match atom {
                Atom::Instance { pred, args } => Some((*pred, args[job.theory.root(*pred)?].clone())),
                Atom::Cell { .. } => None,
            };
            let is_idle =
                root(&atom).is_some_and(|(_, root)| matches!(root, Expr::Var(_)) && !self.uses(&root));
            let Some(at) = post.atoms.iter().position(|other| is_idle && root(other) == root(&atom)) else {
                pre.atoms.push(atom);
                continue;
            };
            for (old, new) in
                atom.exprs().into_iter().zip(post.atoms.remove(at).exprs()).filter(|(old, new)| old != new)
            {
                if !matches!(new, Expr::Logical(_))
                    || self.pre.mentions(new)
                    || job.goal().requires.mentions(new)
                {
                    return None;
                }
                post = post.map(&mut |expr| expr.substitute(&mut |part| (part == new).then(|| old.clone())));
            }
            frame.push(atom);
        }
        (!frame.is_empty()).then(|| Triple { pre: pre.into(), post: post.into(), frame, ..self.clone() })
    }

    /// Whether the prover accepts this triple with the very same frame on both sides.
    fn holds(&self, job: &Job) -> bool {
        let (mut program, mut framed) = (job.theory.program.clone(), self.clone());
        for case in framed.pre.cases.iter_mut().chain(&mut framed.post.cases) {
            case.atoms.extend(self.frame.iter().cloned());
        }
        let entry = program.procedures.push(framed.as_procedure(&program.procedures[job.entry], job.goal()));
        let (theory, budget) = (job.theory.extended(&program), job.budget.part(STEPS));
        let learned = Learned { invariants: Vec::new(), ..job.learned.clone() };
        Job { theory: &theory, entry, contract: 0, learned: &learned, budget: &budget, ..*job }
            .accepts(Task::Segment(0))
    }

    /// A procedure whose parameters are the entry's variables, and whose contract is this triple. The frame's
    /// variables stand for every value.
    pub fn as_procedure(&self, entry: &Procedure, goal: &Contract) -> Procedure {
        let mut procedure = Procedure { params: entry.vars.indices().collect(), ..entry.clone() };
        let (mut body, mut requires) = (Vec::new(), self.pre.clone());
        let mut assigned: Vec<VarId> = Vec::new();
        walk(self.stmts, &mut |stmt| assigned.extend(stmt.kind.targets()));
        for target in entry.vars.indices().filter(|var| assigned.contains(var)) {
            let initial = procedure.vars.push(entry.vars[target].clone());
            procedure.params[target.index()] = initial;
            body.push(Stmt {
                kind: StmtKind::Assign { target, value: Expr::Var(initial) },
                span: entry.span,
            });
            requires = requires.map(&mut |expr| {
                expr.substitute(&mut |part| (*part == Expr::Var(target)).then_some(Expr::Var(initial)))
            });
        }
        for logical in self.logicals.indices().map(|id| (Expr::Logical(id), self.logicals[id].ty)) {
            if goal.requires.mentions(&logical.0)
                || self.frame.iter().flat_map(Atom::exprs).any(|expr| expr.mentions(&logical.0))
            {
                requires.cases[0].pure.push(Expr::equal(logical.1, logical.0.clone(), logical.0));
            }
        }
        let contract = Contract {
            logicals: self.logicals.clone(),
            requires,
            ensures: self.post.clone(),
            ghosts: Vec::new(),
            ..goal.clone()
        };
        Procedure { body: Some([&body[..], self.stmts].concat()), contracts: vec![contract], ..procedure }
    }
}
