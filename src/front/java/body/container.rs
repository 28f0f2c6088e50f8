//! Calls on the collections of `java.util`: which contract is meant, and what its arguments are.

use super::class::NOT_OVERRIDDEN;
use super::emit::{Operand, is_null};
use super::operation::Invocation;
use super::{Body, Lowered, Value, unsupported};
use crate::front::boxing;
use crate::front::java::containers::stock::{self, NEW, Operation, Takes};
use crate::front::java::containers::{Container, Family};
use crate::front::java::repr::Repr;
use crate::front::java::syntax::Syntax;
use crate::front::java::typing::{Call, Meaning, Ty};
use crate::ir::{ELEMENTS, StmtKind};

pub const STANDARD: &str = "each collection is an `ArrayList`, `LinkedList`, `Stack` or `ArrayDeque`, or a hash set or map \
                            of `java.util`, a `List` is no `Stack`, and none holds null for a boxed integer";

impl Body<'_> {
    pub(super) fn container(&mut self, repr: &Repr) -> Option<Container> {
        let Repr::Container(family, ty) = repr else { return None };
        Some(self.loader.container(*family, ty))
    }

    /// A call whose receiver is a container. It is `None` for any other call.
    pub(super) fn call_on_container(&mut self, node: &Syntax) -> Lowered<Option<Value>> {
        let typed = self.typed(node)?;
        let (Meaning::Call(call), Some(object)) = (&typed.meaning, node.optional("object")) else {
            return Ok(None);
        };
        let Ok(receiver) = self.typed(object) else { return Ok(None) };
        let repr = self.loader.repr(&receiver.ty);
        let Some(container) = self.container(&repr) else { return Ok(None) };
        let receiver = self.value_as(object, &repr)?;
        let result = self.loader.repr(&typed.ty);
        self.operate(node, call, container, Some(receiver), result).map(Some)
    }

    /// Calls a method, or with no receiver a constructor.
    pub(super) fn operate(
        &mut self,
        node: &Syntax,
        call: &Call,
        container: Container,
        receiver: Option<Value>,
        result: Repr,
    ) -> Lowered<Value> {
        let name =
            if receiver.is_some() { self.loader.methods[call.method].name.clone() } else { NEW.into() };
        let declared = self.loader.signature(call.method);
        let mut operations = stock::operations(&container.name, &name).into_iter();
        let Some(operation) = operations.find(|it| self.takes(it, &declared.params)) else {
            let what = if receiver.is_some() {
                format!("a call of `{name}` on")
            } else {
                "this constructor of".into()
            };
            return unsupported(node, format!("{what} `{}`", container.name));
        };
        let compares =
            |(takes, _): &(Takes, String)| *takes == Takes::Key || container.family != Family::Sequence;
        if operation.params.iter().filter(|it| it.0 != Takes::Number).any(compares) {
            self.require_plain_equality(node, &container.held[0])?;
        }
        self.assuming(STANDARD);

        let mut operands = Vec::from_iter(receiver.clone().map(|value| Operand::ready(node, value)));
        for (arg, (takes, _)) in node.get("arguments").parts().zip(&operation.params) {
            let operand = self.operand(arg)?;
            operands.push(self.argument_for(operand, *takes, &container)?);
        }
        let mut values = self.sequence(operands);
        let receiver = receiver.map(|_| values.remove(0).expr);
        let mut args = Vec::new();
        for (value, (takes, _)) in values.into_iter().zip(&operation.params) {
            args.push(match self.container(&value.repr) {
                Some(other) if *takes == Takes::Sequence => {
                    self.load_field(node, &value.expr, other.class, ELEMENTS)
                }
                _ => self.variable_with(node, value),
            });
        }
        self.follow_contract(node, operation, Invocation { container, receiver, args, result })
    }

    /// Whether an operation is the overload whose parameters the JDK declares so.
    fn takes(&self, operation: &Operation, declared: &[Ty]) -> bool {
        let fits = |((takes, _), ty): (&(Takes, String), &Ty)| match takes {
            Takes::Number => *ty == Ty::INT,
            Takes::Sequence => self.loader.is_named(ty, "java.util.Collection"),
            _ => matches!(ty, Ty::Variable(_)) || self.loader.is_object(ty),
        };
        operation.params.len() == declared.len() && operation.params.iter().zip(declared).all(fits)
    }

    fn argument_for<'n>(
        &mut self,
        operand: Operand<'n>,
        takes: Takes,
        container: &Container,
    ) -> Lowered<Operand<'n>> {
        let (node, given) = (operand.node, operand.value.repr.clone());
        let held = &container.held[usize::from(takes == Takes::Value)];
        let fits = match takes {
            Takes::Number => return self.coerced(operand, &super::array::INDEX),
            Takes::Sequence => self
                .container(&given)
                .is_some_and(|other| other.family == Family::Sequence && other.held[0] == *held),
            // Java takes any object as a key. One of another class equals no element, but may have the rank of one.
            Takes::Key if held.width().is_some() => given.width() == held.width(),
            Takes::Key if held.is_opaque() => given == *held || given == Repr::Null,
            _ => held.width().is_none() || given.width() == held.width(),
        };
        if !fits {
            let what =
                format!("{} as an argument for this `{}`", self.loader.describe(&given), container.name);
            return unsupported(node, what);
        }
        if takes == Takes::Sequence {
            return Ok(operand);
        }
        let (stmts, value) = self.continuing(operand.stmts, |body| {
            let mut value = operand.value;
            if matches!(given, Repr::Boxed(_))
                && held.width().is_some()
                && boxing::number_in(&value.expr).is_none()
            {
                value = body.atomic(node, value);
                let null = StmtKind::Unsupported("null in a collection of boxed integers".into());
                body.emit_when(node, is_null(&value), null);
            }
            body.convert(node, value, held)
        })?;
        Ok(Operand { node, stmts, value })
    }

    /// Refuses elements of which `equals` may say something else than `==` does in the IR.
    fn require_plain_equality(&mut self, node: &Syntax, held: &Repr) -> Lowered<()> {
        let is_plain = match held {
            Repr::Int(_) | Repr::Str | Repr::Array(_) => true,
            &Repr::Cell(class) => {
                if self.loader.is_open_class(class) {
                    self.assuming(NOT_OVERRIDDEN);
                }
                self.loader.has_identity_only(class)
            }
            other => self.loader.enum_of(other).is_some(),
        };
        if is_plain {
            return Ok(());
        }
        unsupported(node, format!("a collection that calls `equals` on {}", self.loader.describe(held)))
    }
}
