//! Procedure bodies as flat lists of operations, so that a run needs no recursion of its own.

use index_vec::IndexVec;

use crate::ir::{Decl, Expr, Label, Procedure, Program, Span, Stmt, StmtKind, VarId, walk};

#[derive(Clone, Copy)]
pub enum Op<'p> {
    /// A statement that has no other in it.
    Do(&'p Stmt),
    /// Goes to `otherwise` if the condition is false.
    Branch {
        condition: &'p Expr,
        span: Span,
        otherwise: usize,
    },
    Jump(usize),
    Return,
    /// Stands before the statement of the outermost block with this index.
    Point(usize),
}

#[derive(Default)]
pub struct Code<'p> {
    pub ops: Vec<Op<'p>>,
    /// Where each statement of the outermost block starts, and then where the block ends.
    pub starts: Vec<usize>,
    /// The variables that hold a `long`.
    pub long: IndexVec<VarId, bool>,
    /// For each enclosing block, the jumps that wait for its end.
    blocks: Vec<(Label, Vec<usize>)>,
}

impl<'p> Code<'p> {
    /// Only an entry's code needs `points`.
    pub fn new(program: &Program, proc: &'p Procedure, points: bool) -> Code<'p> {
        let mut code = Code { long: long_variables(program, proc), ..Code::default() };
        for index in 0..=proc.stmts().len() {
            code.starts.push(code.ops.len());
            code.ops.extend(points.then_some(Op::Point(index)));
            match proc.stmts().get(index) {
                Some(stmt) => code.add(stmt),
                None => code.ops.push(Op::Return),
            }
        }
        code
    }

    fn add(&mut self, stmt: &'p Stmt) {
        let start = self.ops.len();
        match &stmt.kind {
            StmtKind::If { condition, then, otherwise } => {
                self.reserve();
                self.add_all(then);
                let skip = self.reserve();
                self.ops[start] = Op::Branch { condition, span: stmt.span, otherwise: self.ops.len() };
                self.add_all(otherwise);
                self.ops[skip] = Op::Jump(self.ops.len());
            }
            StmtKind::Block { label, body } => {
                self.blocks.push((*label, Vec::new()));
                self.add_all(body);
                for jump in self.blocks.pop().into_iter().flat_map(|block| block.1) {
                    self.ops[jump] = Op::Jump(self.ops.len());
                }
            }
            StmtKind::Break(label) => {
                self.reserve();
                if let Some(block) = self.blocks.iter_mut().rfind(|block| block.0 == *label) {
                    block.1.push(start);
                }
            }
            StmtKind::Loop { body } => {
                self.add_all(body);
                self.ops.push(Op::Jump(start));
            }
            StmtKind::Return => self.ops.push(Op::Return),
            _ => self.ops.push(Op::Do(stmt)),
        }
    }

    fn add_all(&mut self, body: &'p [Stmt]) {
        body.iter().for_each(|stmt| self.add(stmt));
    }

    /// Makes room for a jump whose target is not known yet.
    fn reserve(&mut self) -> usize {
        self.ops.push(Op::Return);
        self.ops.len() - 1
    }
}

pub fn is_long(decl: &Decl) -> bool {
    matches!(decl.written.as_str(), "long" | "Long" | "java.lang.Long")
}

/// Whether Java computes `expr` in 64 bits.
pub fn has_long(expr: &Expr, long: &IndexVec<VarId, bool>) -> bool {
    let mut found = false;
    expr.visit(&mut |part| match *part {
        Expr::Var(var) => found |= long[var],
        Expr::Int(n) => found |= i32::try_from(n).is_err(),
        _ => {}
    });
    found
}

/// Those declared `long`, and those without a written type that are given a `long`.
fn long_variables(program: &Program, proc: &Procedure) -> IndexVec<VarId, bool> {
    let mut long: IndexVec<VarId, bool> = proc.vars.iter().map(is_long).collect();
    walk(proc.stmts(), &mut |stmt| {
        let gives_long = match &stmt.kind {
            StmtKind::Assign { value, .. } => has_long(value, &long),
            StmtKind::Load { class, field, .. } => is_long(&program.classes[*class].fields[*field]),
            StmtKind::Call { callee, .. } => {
                let callee = &program.procedures[*callee];
                callee.outs.first().is_some_and(|&out| is_long(&callee.vars[out]))
            }
            _ => false,
        };
        for target in stmt.kind.targets() {
            long[target] |= gives_long && matches!(proc.vars[target].written.as_str(), "" | "var");
        }
    });
    long
}
