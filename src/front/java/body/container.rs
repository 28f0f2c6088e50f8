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
use crate::ir::StmtKind;

pub const STANDARD: &str = "each collection is an `ArrayList`, `LinkedList`, `Stack`, `ArrayDeque`, or a hash set or map of \
                            `java.util`, or has integers in their natural order in a `PriorityQueue`, `TreeSet` or \
                            `TreeMap`; a `List` is no `Stack`, a `Queue` no `PriorityQueue`, and none holds null for a \
                            boxed integer";

impl Body<'_> {
    pub(super) fn container(&mut self, repr: &Repr) -> Option<Container> {
        let Repr::Container(family, ty) = repr else { return None };
        Some(self.loader.container(*family, ty))
    }

    /// A call whose receiver is a container, or one of `Collections` on a list. It is `None` for any other call.
    pub(super) fn call_on_container(&mut self, node: &Syntax) -> Lowered<Option<Value>> {
        let typed = self.typed(node)?;
        let Meaning::Call(call) = &typed.meaning else { return Ok(None) };
        let (method, mut args) = (self.loader.methods[call.method].clone(), node.arguments());
        let is_static =
            self.loader.types[method.owner].qualified == "java.util.Collections" && !args.is_empty();
        let object = if is_static { Some(args.remove(0)) } else { node.optional("object").map(|it| &**it) };
        let Some((object, Ok(receiver))) = object.map(|it| (it, self.typed(it))) else { return Ok(None) };
        let repr = self.loader.repr(&receiver.ty);
        let Some(container) = self.container(&repr) else { return Ok(None) };
        let class = if is_static { "Collections" } else { &container.name };
        let declared = self.loader.signature(call.method);
        let operation = self.operation_of(class, &method.name, &declared.params[usize::from(is_static)..]);
        let Some(operation) = operation.filter(|_| !is_static || stock::is_below(&container.name, "List"))
        else {
            return unsupported(node, format!("a call of `{}` on `{}`", method.name, container.name));
        };
        if is_static {
            self.receiver(node)?;
        }
        let receiver = self.value_as(object, &repr)?;
        let result = self.loader.repr(&typed.ty);
        self.operate(node, (operation, &args), container, Some(receiver), result).map(Some)
    }

    pub(super) fn construct_container(
        &mut self,
        node: &Syntax,
        call: &Call,
        container: Container,
        result: Repr,
    ) -> Lowered<Value> {
        let declared = self.loader.signature(call.method);
        let Some(operation) = self.operation_of(&container.name, NEW, &declared.params) else {
            return unsupported(node, format!("this constructor of `{}`", container.name));
        };
        self.operate(node, (operation, &node.arguments()), container, None, result)
    }

    /// Calls a method, or with no receiver a constructor.
    fn operate(
        &mut self,
        node: &Syntax,
        (operation, args): (&Operation, &[&Syntax]),
        container: Container,
        receiver: Option<Value>,
        result: Repr,
    ) -> Lowered<Value> {
        let compares =
            |(takes, _): &(Takes, String)| *takes == Takes::Key || container.family != Family::Sequence;
        if operation.params.iter().filter(|it| it.0 != Takes::Number).any(compares) {
            self.require_plain_equality(node, &container.held[0])?;
        }
        self.assuming(STANDARD);

        let mut operands = Vec::from_iter(receiver.clone().map(|value| Operand::ready(node, value)));
        let mut sources = Vec::new();
        for (arg, (takes, _)) in args.iter().zip(&operation.params) {
            if *takes == Takes::Sequence {
                let (operand, source) = self.source_of_elements(arg, &container)?;
                operands.push(operand);
                sources.push(Some(source));
            } else {
                let operand = self.operand(arg)?;
                operands.push(self.argument_for(operand, *takes, &container)?);
                sources.push(None);
            }
        }
        let mut values = self.sequence(operands);
        let receiver = receiver.map(|_| values.remove(0).expr);
        let mut args = Vec::new();
        for (value, source) in values.into_iter().zip(sources) {
            args.push(match source {
                Some(source) => self.listed(node, &source, value.expr),
                None => self.variable_with(node, value),
            });
        }
        self.follow_contract(node, operation, Invocation { container, receiver, args, result })
    }

    /// The operation that is the overload whose parameters the JDK declares so.
    fn operation_of(&self, class: &str, name: &str, declared: &[Ty]) -> Option<&'static Operation> {
        let fits = |((takes, _), ty): (&(Takes, String), &Ty)| match takes {
            Takes::Number => *ty == Ty::INT,
            Takes::Sequence => self.loader.is_named(ty, "java.util.Collection"),
            _ => matches!(ty, Ty::Variable(_)) || self.loader.is_object(ty),
        };
        let mut operations = stock::operations(class, name).into_iter();
        operations.find(|it| it.params.len() == declared.len() && it.params.iter().zip(declared).all(fits))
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
    pub(super) fn require_plain_equality(&mut self, node: &Syntax, held: &Repr) -> Lowered<()> {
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
