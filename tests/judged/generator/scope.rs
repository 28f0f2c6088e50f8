//! What code can name at the place where it is being written.

use super::Generator;
use super::expr::Expr;
use super::types::Ty;

/// Few enough that fields, constants and local variables often hide each other.
const NAMES: [&str; 8] = ["a", "b", "c", "k", "m", "x", "y", "z"];

/// A variable, or a path to one such as `this.x` or `o.x`, which can be evaluated twice without harm.
#[derive(Clone)]
pub struct Variable {
    pub text: String,
    pub ty: Ty,
    pub is_assignable: bool,
    pub constant: Option<i64>,
}

impl Variable {
    pub fn new(text: impl Into<String>, ty: Ty) -> Variable {
        Variable { text: text.into(), ty, is_assignable: true, constant: None }
    }

    pub fn read(&self) -> Expr {
        Expr { constant: self.constant, ..Expr::primary(&self.text, self.ty) }
    }

    /// The field of an object. That is no constant expression, even if the field is a constant.
    pub fn of(&self, object: &str) -> Variable {
        Variable { text: format!("{object}.{}", self.text), constant: None, ..self.clone() }
    }
}

/// A method that is not overloaded and gives an integer.
#[derive(Clone)]
pub struct Callable {
    /// What stands before the arguments.
    pub text: String,
    pub params: Vec<Ty>,
    pub result: Ty,
}

#[derive(Clone, Default)]
pub struct Scope {
    variables: Vec<Variable>,
    /// The names that no further local variable may have.
    locals: Vec<String>,
    pub callables: Vec<Callable>,
    /// The statements that jump somewhere from here, such as `continue l1;`.
    pub jumps: Vec<String>,
    /// The type of the method's result, where `return` is allowed.
    pub result: Option<Ty>,
    /// Whether the entry's `r`, which sums up what is observed, is in scope.
    pub has_sum: bool,
}

impl Scope {
    /// It hides any variable of the same name.
    pub fn add(&mut self, variable: Variable) {
        self.hide(&variable.text);
        self.variables.push(variable);
    }

    pub fn hide(&mut self, name: &str) {
        self.variables.retain(|variable| variable.text != name);
    }

    pub fn variables(&self) -> &[Variable] {
        &self.variables
    }

    /// For the members of another class, or the body of a method.
    pub fn without_locals(&self) -> Scope {
        Scope { variables: self.variables.clone(), callables: self.callables.clone(), ..Scope::default() }
    }
}

impl Generator {
    /// One of the variables that are wanted, more often a recent one.
    pub(super) fn variable(&mut self, wanted: impl Fn(&Variable) -> bool) -> Option<Variable> {
        let found: Vec<&Variable> = self.scope.variables.iter().filter(|variable| wanted(variable)).collect();
        if found.is_empty() {
            return None;
        }
        let index = self.rng.usize(..found.len()).max(self.rng.usize(..found.len()));
        Some(found[index].clone())
    }

    /// A name for a new variable or field. What it hides is out of scope from now on, as in its own initialiser.
    pub(super) fn claim_name(&mut self) -> String {
        let mut name = self.pick(&NAMES).to_string();
        if self.scope.locals.contains(&name) {
            name = self.fresh(&name);
        }
        self.scope.hide(&name);
        self.scope.locals.push(name.clone());
        name
    }

    /// Does some work in another scope, and comes back to the present one.
    pub(super) fn within<T>(&mut self, scope: Scope, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.scope, scope);
        let result = work(self);
        self.scope = outer;
        result
    }
}
