//! The iterators of containers, and the entries of maps.
//!
//! Neither is a value. A local variable that is declared with one, and on which only their own methods are called,
//! becomes a few variables: the container, a position or key, and the count of changes that it expects.

use super::array::{INDEX, less};
use super::view::{Gives, View};
use super::{Body, Lowered, Value, unsupported};
use crate::front::java::containers::{CHANGES, Container, Walk, stock};
use crate::front::java::declarations::Declarator;
use crate::front::java::repr::Repr;
use crate::front::java::syntax::Syntax;
use crate::front::java::typing::{Meaning, Typed};
use crate::ir::{BinOp, Domain, ELEMENTS, Expr, Function, Kind, StmtKind, VarId};

pub const CONCURRENT: &str = "ConcurrentModificationException";

#[derive(Clone)]
pub struct Cursor {
    pub view: View,
    /// A variable with the container.
    pub holder: Expr,
    /// The count of its changes when the walk began, if containers count them.
    pub expected: Option<VarId>,
    pub role: Role,
}

#[derive(Clone)]
pub enum Role {
    /// The position of the next element; whether the one before may be removed; that element; the number of its walk.
    Iterator {
        index: VarId,
        is_removable: VarId,
        last: VarId,
        walk: usize,
    },
    Entry {
        key: VarId,
    },
}

impl Body<'_> {
    /// Makes a cursor of a variable that starts as `c.iterator()` and is never assigned. Returns whether it is one.
    pub(super) fn declare_iterator(&mut self, variable: &Declarator) -> Lowered<bool> {
        let Some(initial) = variable.value.as_ref().filter(|_| self.boxes.is_fixed(&variable.name)) else {
            return Ok(false);
        };
        let Some(cursor) = self.open_iterator(initial, &variable.name)? else { return Ok(false) };
        self.cursors.insert(variable.at, cursor);
        Ok(true)
    }

    /// Evaluates `c.iterator()`, with variables that are named after `stem`. It is `None` for any other expression.
    fn open_iterator(&mut self, node: &Syntax, stem: &str) -> Lowered<Option<Cursor>> {
        let node = node.unbracketed();
        let is_call = node.kind == "method_invocation" && node.get("name").text() == "iterator";
        let object = node.optional("object").filter(|_| is_call);
        let Some((view, holder)) = object.and_then(|object| self.view(object)) else { return Ok(None) };
        let value = self.holder_of(&view, holder)?;
        self.check_not_null(node, &value);
        let mut start = |name: &str, repr: Repr, value: Expr| {
            let target = self.variable(&format!("{stem}_{name}"), repr, String::new());
            self.emit(node, StmtKind::Assign { target, value });
            target
        };
        let holder = Expr::Var(start("source", value.repr, value.expr));
        let (index, is_removable) =
            (start("index", INDEX, Expr::Int(0)), start("removable", Repr::Bool, Expr::Bool(false)));
        let last = self.variable(&format!("{stem}_last"), view.container.held[0].clone(), String::new());
        let expected = self.expect_changes(node, stem, &holder, &view.container);
        let role = Role::Iterator { index, is_removable, last, walk: self.loader.walks.len() };
        let class = view.container.class;
        self.loader.walks.push(Walk { class, span: node.span, is_loop: false, removals: Vec::new() });
        Ok(Some(Cursor { view, holder, expected, role }))
    }

    /// A variable with the present count of a container's changes, if those are counted.
    pub(super) fn expect_changes(
        &mut self,
        node: &Syntax,
        stem: &str,
        holder: &Expr,
        container: &Container,
    ) -> Option<VarId> {
        if !self.loader.opaque.late.counts_changes {
            return None;
        }
        let target = self.variable(&format!("{stem}_changes"), INDEX, String::new());
        self.vars[target].domain = Domain::Any;
        self.emit(
            node,
            StmtKind::Load { target, object: holder.clone(), class: container.class, field: CHANGES },
        );
        Some(target)
    }

    /// Whether the count of a container's changes is no longer the `expected` one.
    pub(super) fn has_changed(
        &mut self,
        node: &Syntax,
        holder: &Expr,
        container: &Container,
        expected: Option<VarId>,
    ) -> Expr {
        let Some(expected) = expected else { return Expr::Bool(false) };
        let count = self.load_field(node, holder, container.class, CHANGES);
        Expr::binary(BinOp::Eq, Expr::Var(count), Expr::Var(expected)).negated()
    }

    /// A call on an iterator of a container, or on an entry of a map. It is `None` for any other call.
    pub(super) fn call_on_cursor(&mut self, node: &Syntax) -> Lowered<Option<Value>> {
        let Some(object) = node.optional("object") else { return Ok(None) };
        let cursor = match self.typed(object) {
            Ok(Typed { meaning: Meaning::Local(at), .. }) => self.cursors.get(&at).cloned(),
            // Nothing can happen between its making and its only use.
            _ => self.open_iterator(object, "first")?.inspect(|_| drop(self.loader.walks.pop())),
        };
        let Some(cursor) = cursor else { return Ok(None) };
        let (name, container) = (node.get("name").text(), &cursor.view.container);
        let result = self.typed(node)?.ty;
        let changed = self.has_changed(node, &cursor.holder, container, cursor.expected);
        // After a change, the classes agree only on what a list does about the next element.
        if !stock::is_list(&container.name) || name == "remove" {
            let what = format!("a `{}` that changes while an iterator over it is in use", container.name);
            self.emit_when(node, changed.clone(), StmtKind::Unsupported(what));
        }
        let value = match (name, &cursor.role, cursor.view.gives) {
            _ if node.get("arguments").parts().next().is_some() => None,
            ("getKey", &Role::Entry { key }, _) => {
                Some(Value { expr: Expr::Var(key), repr: self.reprs[key].clone() })
            }
            ("getValue", &Role::Entry { key }, _) => {
                Some(self.mapped(node, &cursor.holder, container, Expr::Var(key)))
            }
            ("hasNext", &Role::Iterator { index, .. }, _) => Some(self.has_next(node, &cursor, index)),
            ("next", &Role::Iterator { index, is_removable, last, .. }, Gives::Elements | Gives::Values) => {
                self.throw_when(node, changed, CONCURRENT);
                Some(self.next(node, &cursor, [index, is_removable, last]))
            }
            ("remove", &Role::Iterator { index, is_removable, last, walk }, _) => {
                if let Some(walk) = self.loader.walks.get_mut(walk) {
                    walk.removals.push(node.span);
                }
                self.remove(node, &cursor, [index, is_removable, last]);
                return Ok(Some(Value::VOID));
            }
            _ => None,
        };
        let Some(value) = value else {
            return unsupported(node, format!("this call of `{name}` on an iterator or an entry"));
        };
        let repr = self.loader.repr(&result);
        self.convert(node, value, &repr).map(Some)
    }

    /// The contents of the container, and their size.
    fn measured(&mut self, node: &Syntax, Cursor { view, holder, .. }: &Cursor) -> (Expr, Expr) {
        let contents = Expr::Var(self.load_field(node, holder, view.container.class, ELEMENTS));
        (contents.clone(), self.contents_of(&view.container).apply(Function::Size, [contents]))
    }

    fn has_next(&mut self, node: &Syntax, cursor: &Cursor, index: VarId) -> Value {
        let (index, (_, size)) = (Expr::Var(index), self.measured(node, cursor));
        let answer = self.copy(node, Value::boolean(less(&index, &size)));
        // Past the end of a list that has shrunk, the classes differ.
        if let (Expr::Var(target), Some(_)) = (&answer.expr, cursor.expected) {
            self.emit_when(node, less(&size, &index), StmtKind::Havoc { target: *target, witness: None });
        }
        answer
    }

    fn next(&mut self, node: &Syntax, cursor: &Cursor, [index, is_removable, last]: [VarId; 3]) -> Value {
        let (container, (contents, size)) = (&cursor.view.container, self.measured(node, cursor));
        self.throw_when(node, less(&Expr::Var(index), &size).negated(), "NoSuchElementException");
        let member = self.member(node, container, contents, Expr::Var(index));
        self.emit(node, StmtKind::Assign { target: last, value: member.expr.clone() });
        self.step(node, index, BinOp::Add);
        self.emit(node, StmtKind::Assign { target: is_removable, value: Expr::Bool(true) });
        match cursor.view.gives {
            Gives::Values => self.mapped(node, &cursor.holder, container, member.expr),
            _ => member,
        }
    }

    fn remove(&mut self, node: &Syntax, cursor: &Cursor, [index, is_removable, last]: [VarId; 3]) {
        let (class, of) = (cursor.view.container.class, self.contents_of(&cursor.view.container));
        self.throw_when(node, Expr::Var(is_removable).negated(), "IllegalStateException");
        self.emit(node, StmtKind::Assign { target: is_removable, value: Expr::Bool(false) });
        self.step(node, index, BinOp::Sub);
        let (contents, _) = self.measured(node, cursor);
        let value = if of.kind == Kind::Seq {
            let after = Expr::binary(BinOp::Add, Expr::Var(index), Expr::Int(1));
            of.join([
                of.apply(Function::Take, [contents.clone(), Expr::Var(index)]),
                of.apply(Function::Drop, [contents, after]),
            ])
        } else {
            of.apply(Function::Without, [contents, of.apply(Function::Literal, [Expr::Var(last)])])
        };
        self.emit(node, StmtKind::Store { object: cursor.holder.clone(), class, field: ELEMENTS, value });
        if let Some(expected) = cursor.expected {
            self.step(node, expected, BinOp::Add);
            let (object, value) = (cursor.holder.clone(), Expr::Var(expected));
            self.emit(node, StmtKind::Store { object, class, field: CHANGES, value });
        }
    }

    /// Adds or subtracts 1.
    fn step(&mut self, node: &Syntax, target: VarId, op: BinOp) {
        self.emit(
            node,
            StmtKind::Assign { target, value: Expr::binary(op, Expr::Var(target), Expr::Int(1)) },
        );
    }
}
