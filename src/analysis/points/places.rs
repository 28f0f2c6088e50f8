//! Where invariants stand, and the variables that they speak of.

use crate::facts::{Graph, Vocabulary};
use crate::ir::{Contract, Decl, Expr, ProcId, ProcKind, Program, Stmt, StmtKind, Type, VarId, print, walk};
use crate::rules::relevant_variables;
use crate::run::{Cell, Snapshot, Status};

/// An entry with the contract that it is to meet.
#[derive(Clone, Copy)]
pub struct Entry<'p> {
    pub program: &'p Program,
    pub id: ProcId,
    pub contract: &'p Contract,
}

/// A learning point.
pub struct Place {
    /// The index of the next statement of the entry's outermost block.
    pub before: usize,
    pub line: u32,
    /// Whether `line` is that of the statement before the point.
    pub after: bool,
    /// Program variables, then logical ones.
    pub roots: Vec<(Expr, Decl)>,
    /// A parameter whose value at entry the postcondition needs, and that no invariant can name since the
    /// body assigns to it.
    pub overwritten: Option<String>,
}

impl Place {
    /// One between each two statements that contain calls, where the fewest temporaries matter.
    pub fn between_calls(entry: Entry) -> Vec<Place> {
        let procedure = &entry.program.procedures[entry.id];
        let calls = calling_statements(entry.program, entry.id);
        if calls.len() < 2 {
            return Vec::new();
        }
        let relevant = relevant_variables(entry.program, entry.id, entry.contract);
        let temporaries = |&at: &usize| {
            relevant[at].iter().filter(|&&var| procedure.vars[var].name.starts_with('$')).count()
        };
        let best = calls.windows(2).filter_map(|pair| (pair[0] + 1..=pair[1]).min_by_key(temporaries));
        best.map(|before| Place::new(entry, before, &relevant[before])).collect()
    }

    pub fn at_start(entry: Entry) -> Place {
        Place::new(entry, 0, &relevant_variables(entry.program, entry.id, entry.contract)[0])
    }

    fn new(entry: Entry, before: usize, relevant: &[VarId]) -> Place {
        let Entry { program, contract, .. } = entry;
        let procedure = &program.procedures[entry.id];
        let (stmts, names) = (procedure.stmts(), print::variables(procedure));
        let is_promised =
            |var: &VarId| procedure.params.contains(var) && contract.ensures.mentions(&Expr::Var(*var));
        let vars = names.indices().filter(|var| relevant.contains(var) || is_promised(var));
        let logicals =
            contract.logicals.iter_enumerated().map(|(id, decl)| (Expr::Logical(id), decl.clone()));
        let logicals =
            logicals.filter(|(id, _)| contract.requires.mentions(id) && contract.ensures.mentions(id));
        let overwritten = names
            .indices()
            .filter(is_promised)
            .find(|var| contains(stmts, |kind| kind.targets().contains(var)));
        let previous = stmts[..before].last().filter(|stmt| match stmt.kind {
            StmtKind::Call { callee, .. } => !matches!(program.procedures[callee].kind, ProcKind::Loop(_)),
            StmtKind::If { .. } | StmtKind::Block { .. } => false,
            _ => true,
        });
        Place {
            before,
            line: previous.or(stmts.get(before)).map_or(procedure.span, |stmt| stmt.span).line,
            after: previous.is_some(),
            roots: vars.map(|var| (Expr::Var(var), names[var].clone())).chain(logicals).collect(),
            overwritten: overwritten.map(|var| names[var].name.clone()),
        }
    }

    pub fn vocabulary(&self, program: &Program, depth: usize) -> Vocabulary {
        Vocabulary::new(program, self.roots.iter().cloned(), depth)
    }

    pub fn graph(&self, snapshot: &Snapshot) -> Graph {
        let value = |root: &(Expr, Decl)| match root.0 {
            Expr::Var(var) => snapshot.vars[var],
            Expr::Logical(logical) => snapshot.logicals[logical],
            _ => 0,
        };
        Graph { heap: snapshot.heap.clone(), roots: self.roots.iter().map(value).collect() }
    }

    /// The state with this graph in which all that does not matter is 0. There is none in which `this` is null.
    pub fn snapshot(&self, entry: Entry, graph: Graph) -> Option<Snapshot> {
        let procedure = &entry.program.procedures[entry.id];
        let mut snapshot = Snapshot {
            before: self.before,
            heap: graph.heap,
            vars: procedure.vars.iter().map(|_| 0).collect(),
            args: Vec::new(),
            logicals: entry.contract.logicals.iter().map(|_| 0).collect(),
        };
        let this = procedure
            .params
            .first()
            .filter(|_| matches!(procedure.kind, ProcKind::Instance | ProcKind::Constructor));
        if let Some(&this) = this
            && let Type::Ref(class) = procedure.vars[this].ty
            && self.roots.iter().all(|root| root.0 != Expr::Var(this))
        {
            let fields = entry.program.classes[class].fields.iter().map(|_| 0).collect();
            snapshot.vars[this] = snapshot.heap.allocate(Cell { class, status: Status::Foreign, fields });
        }
        for (root, value) in self.roots.iter().zip(graph.roots) {
            match root.0 {
                Expr::Var(var) => snapshot.vars[var] = value,
                Expr::Logical(logical) => snapshot.logicals[logical] = value,
                _ => {}
            }
        }
        snapshot.args = procedure.params.iter().map(|&param| snapshot.vars[param]).collect();
        this.is_none_or(|&this| snapshot.vars[this] != 0).then_some(snapshot)
    }
}

/// The statements of an entry's outermost block that call anything but a constructor. A loop is such a call.
pub fn calling_statements(program: &Program, entry: ProcId) -> Vec<usize> {
    let is_call = |kind: &StmtKind| match kind {
        StmtKind::Call { callee, .. } => program.procedures[*callee].kind != ProcKind::Constructor,
        _ => false,
    };
    let stmts = program.procedures[entry].stmts();
    (0..stmts.len()).filter(|&at| contains(&stmts[at..=at], is_call)).collect()
}

fn contains(stmts: &[Stmt], is_wanted: impl Fn(&StmtKind) -> bool) -> bool {
    let mut found = false;
    walk(stmts, &mut |stmt| found |= is_wanted(&stmt.kind));
    found
}
