//! The facts about a program from which `rules/relevance.rs` computes the slice.

use rustc_hash::FxHashMap;

use crate::ir::liveness::variables;
use crate::ir::{Contract, Expr, Label, ProcId, Program, Stmt, StmtKind, VarId};
use crate::system::limits;

type Node = usize;

#[allow(clippy::all)]
mod rules {
    use super::{Node, VarId};

    include!("../../rules/relevance.rs");
}

/// For each statement of the entry's outermost block, and for its end, the variables whose values there
/// matter to memory safety, an assertion or the postcondition. A parameter that only the postcondition
/// mentions is not among them, since that speaks of its value at entry.
pub fn relevant_variables(program: &Program, entry: ProcId, contract: &Contract) -> Vec<Vec<VarId>> {
    // A procedure starts at twice its number, and ends at the node after that.
    let (facts, nodes) = (rules::Relevance::default(), 2 * program.procedures.len());
    let mut flow = Flow { program, facts, nodes, proc: entry, exits: FxHashMap::default() };
    let mut places = Vec::new();
    for proc in program.reachable(entry) {
        let starts = flow.procedure(proc);
        if proc == entry {
            places = starts;
        }
    }
    let procedure = &program.procedures[entry];
    let results =
        variables(contract.ensures.exprs()).into_iter().filter(|var| !procedure.params.contains(var));
    flow.facts.checks.extend(results.map(|var| (end(entry), var)));
    flow.facts.run();

    let mut relevant = vec![Vec::new(); flow.nodes];
    flow.facts.relevant.sort_unstable();
    flow.facts.relevant.iter().for_each(|&(node, var)| relevant[node].push(var));
    places.into_iter().map(|node| relevant[node].clone()).collect()
}

fn start(proc: ProcId) -> Node {
    2 * proc.index()
}

fn end(proc: ProcId) -> Node {
    start(proc) + 1
}

/// Builds the control-flow graph.
struct Flow<'p> {
    program: &'p Program,
    facts: rules::Relevance,
    nodes: usize,
    proc: ProcId,
    /// Where each block of the current procedure leads.
    exits: FxHashMap<Label, Node>,
}

impl Flow<'_> {
    /// Adds a procedure, and gives the nodes of its outermost statements and of its end.
    fn procedure(&mut self, proc: ProcId) -> Vec<Node> {
        self.proc = proc;
        let nodes = self.block(self.program.procedures[proc].stmts(), end(proc));
        self.facts.next.push((start(proc), nodes[0]));
        nodes
    }

    /// The nodes of the statements, then `after`.
    fn block(&mut self, stmts: &[Stmt], after: Node) -> Vec<Node> {
        let nodes: Vec<Node> = (self.nodes..self.nodes + stmts.len()).chain([after]).collect();
        self.nodes += stmts.len();
        for (stmt, pair) in stmts.iter().zip(nodes.windows(2)) {
            self.data(&stmt.kind, pair[0]);
            let next = self.successors(&stmt.kind, pair[0], pair[1]);
            self.facts.next.extend(next.into_iter().map(|to| (pair[0], to)));
        }
        nodes
    }

    fn successors(&mut self, kind: &StmtKind, node: Node, after: Node) -> Vec<Node> {
        limits::poll();
        match kind {
            StmtKind::If { then, otherwise, .. } => {
                vec![self.block(then, after)[0], self.block(otherwise, after)[0]]
            }
            StmtKind::Block { label, body } => {
                self.exits.insert(*label, after);
                vec![self.block(body, after)[0]]
            }
            StmtKind::Loop { body } => vec![self.block(body, node)[0]],
            StmtKind::Break(label) => self.exits.get(label).copied().into_iter().collect(),
            StmtKind::Return => vec![end(self.proc)],
            StmtKind::Fail(_) => Vec::new(),
            _ => vec![after],
        }
    }

    fn data(&mut self, kind: &StmtKind, node: Node) {
        self.facts.assigns.extend(kind.targets().into_iter().map(|var| (node, var)));
        let read = variables(kind.exprs()).into_iter();
        match kind {
            StmtKind::Assign { target, .. } | StmtKind::Havoc { target, .. } => {
                self.facts.flows.extend(read.map(|from| (node, *target, from)));
            }
            StmtKind::Call { callee, args, targets } => self.call(node, *callee, args, targets),
            _ => self.facts.checks.extend(read.map(|var| (node, var))),
        }
    }

    fn call(&mut self, node: Node, callee: ProcId, args: &[Expr], targets: &[Option<VarId>]) {
        let procedure = &self.program.procedures[callee];
        let specified = procedure
            .written()
            .flat_map(|contract| contract.requires.exprs().chain(contract.ensures.exprs()));
        let specified = variables(specified);
        for (arg, &param) in args.iter().zip(&procedure.params) {
            for var in variables([arg]) {
                self.facts.passes.push((node, var, start(callee), param));
                self.facts.checks.extend(specified.contains(&param).then_some((node, var)));
            }
        }
        let received =
            targets.iter().zip(&procedure.outs).filter_map(|(target, &out)| Some(((*target)?, out)));
        self.facts.receives.extend(received.map(|(target, out)| (node, target, end(callee), out)));
    }
}
