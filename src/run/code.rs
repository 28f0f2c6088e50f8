//! Procedure bodies as flat lists of operations, so that a run needs no recursion of its own.

use crate::ir::{Expr, Label, Span, Stmt, StmtKind};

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
    /// For each enclosing block, the jumps that wait for its end.
    blocks: Vec<(Label, Vec<usize>)>,
}

impl<'p> Code<'p> {
    /// Only an entry's code needs `points`.
    pub fn new(body: &'p [Stmt], points: bool) -> Code<'p> {
        let mut code = Code::default();
        for index in 0..=body.len() {
            code.starts.push(code.ops.len());
            code.ops.extend(points.then_some(Op::Point(index)));
            match body.get(index) {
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
