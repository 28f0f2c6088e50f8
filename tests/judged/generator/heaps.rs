//! Small heaps: short lists with aliases, and a generic holder.

use super::Generator;
use super::expr::Expr;
use super::scope::{Callable, Variable};
use super::types::{INT, Ty};

/// Its `toString` counts, so that a call that is lost or made twice shows.
const NODE: &str = "static final class Node { int v; Node next; Node(int v, Node next) { this.v = v; this.next = next; } \
                    public String toString() { «Checked.notGreatest(»v++«)»; return next == null ? \"\" : null; } }";

const HOLDER: &str =
    "static final class Holder<T> { T item; Holder(T item) { this.item = item; } T get() { return item; } }";

impl Generator {
    pub(super) fn has_nodes(&self) -> bool {
        self.members.iter().any(|member| member == NODE)
    }

    fn new_node(&mut self) -> Expr {
        self.declare_once(NODE);
        let value = self.passed(INT, 0).text;
        let next = if self.chance(50) { self.some_node().text } else { "null".into() };
        Expr::primary(format!("new Node({value}, {next})"), Ty::Node)
    }

    pub(super) fn some_node(&mut self) -> Expr {
        match self.variable(|variable| variable.ty == Ty::Node) {
            Some(variable) if self.chance(80) => variable.read(),
            _ => self.new_node(),
        }
    }

    fn add_node(&mut self, name: &str) {
        self.scope.add(Variable { is_assignable: false, ..Variable::new(name, Ty::Node) });
        self.scope.add(Variable::new("v", INT).of(name));
    }

    /// A parameter that holds a list of two nodes. Gives its part of the precondition, and its argument.
    pub(super) fn list_parameter(&mut self, name: &str) -> (String, String) {
        self.declare_once(NODE);
        let [first, second] = [(); 2].map(|()| self.rng.i32(-3..9));
        self.add_node(name);
        self.scope.add(Variable::new("next.v", INT).of(name));
        let formula = format!(
            "{name} |-> Node{{v: {first}, next: ?second}} ** second |-> Node{{v: {second}, next: null}}"
        );
        (formula, format!("new Node({first}, new Node({second}, null))"))
    }

    pub(super) fn heap_statement(&mut self) {
        if self.chance(25) {
            return self.holder();
        }
        let head = self.fresh("n");
        let rest = self.some_node().text;
        let value = self.passed(INT, 0).text;
        self.line(format!("Node {head} = new Node({value}, {rest});"));
        self.add_node(&head);
        let other = self.fresh("n");
        match self.rng.u8(..6) {
            0 => {
                self.line(format!("for (Node {other} = {head}; {other} != null; {other} = {other}.next)"));
                self.observe(Expr::primary(format!("{other}.v"), INT));
            }
            1 => {
                self.declare_once("static int length(Node n) { return n == null ? 0 : 1 + length(n.next); }");
                self.observe(Expr::primary(format!("length({head})"), INT));
            }
            2 => {
                // The object on the left is found before the right side changes the variable.
                let op = self.pick(&["=", "=", "%="]);
                self.line(format!("Node {other} = {head}; {other}.v {op} ({other} = {other}.next).v;"));
                self.add_node(&other);
            }
            3 => {
                self.line(format!("Node {other} = {head}.next; {other}.next = {head}; {head}.next = null;"));
                self.add_node(&other);
                self.scope.add(Variable::new("next.v", INT).of(&other));
            }
            _ => {
                let condition = self.boolean(0);
                let next = Expr::primary(format!("{head}.next"), Ty::Node);
                let either = Expr::conditional(condition, Expr::primary(&head, Ty::Node), next);
                self.line(format!("Node {other} = {};", either.text));
                self.add_node(&other);
                self.effect();
            }
        }
    }

    fn holder(&mut self) {
        self.declare_once(HOLDER);
        let name = self.fresh("h");
        let ty = Ty::Boxed(self.integer_type());
        let item = self.passed(ty, 1).text;
        let arguments = if self.chance(60) { String::new() } else { ty.to_string() };
        self.line(format!("Holder<{ty}> {name} = new Holder<{arguments}>({item});"));
        self.scope.add(Variable::new("item", ty).of(&name));
        self.scope.callables.push(Callable { text: format!("{name}.get"), params: Vec::new(), result: ty });
    }
}
