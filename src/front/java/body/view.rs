//! What gives the elements of a container one by one: the container itself, or a view of a map.
//!
//! The order of a set is not modelled. A proof knows of each element only that it is a member. A run takes the
//! ascending order, which is a guess unless the class is a sorted one.

use super::container::STANDARD;
use super::emit::Operand;
use super::{Body, Lowered, Value, unsupported};
use crate::front::java::containers::{Container, Family, stock};
use crate::front::java::repr::Repr;
use crate::front::java::syntax::Syntax;
use crate::front::java::typing::Meaning;
use crate::ir::{
    BinOp, ClassId, Collection, ELEMENTS, Element, Expr, Function, KEYS, Kind, Routine, StmtKind, Type,
    VALUES, VarId,
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Gives {
    /// For a map, its keys.
    Elements,
    Values,
    Entries,
}

#[derive(Clone)]
pub struct View {
    pub container: Container,
    pub gives: Gives,
}

/// An argument whose elements are copied.
pub enum Source {
    View(View),
    /// `Arrays.asList(a, b)`, whose value is the sequence itself.
    Listed(Collection),
}

impl Body<'_> {
    /// If an expression is a list, queue or set, or a view of a map, that with the expression of its container.
    pub(super) fn view<'n>(&mut self, node: &'n Syntax) -> Option<(View, &'n Syntax)> {
        let node = node.unbracketed();
        let typed = self.typed(node).ok()?;
        let of_map = match (&typed.meaning, node.optional("object")) {
            (Meaning::Call(call), Some(object)) => {
                let method = &self.loader.methods[call.method];
                let gives = match (self.loader.types[method.owner].qualified.as_str(), method.name.as_str()) {
                    ("java.util.Map", "keySet") => Some(Gives::Elements),
                    ("java.util.Map", "values") => Some(Gives::Values),
                    ("java.util.Map", "entrySet") => Some(Gives::Entries),
                    _ => None,
                };
                gives.map(|gives| (gives, object.unbracketed()))
            }
            _ => None,
        };
        let (gives, holder) = of_map.unwrap_or((Gives::Elements, node));
        let ty = self.typed(holder).ok()?.ty;
        let repr = self.loader.repr(&ty);
        let container = self.container(&repr)?;
        let is_walkable = match container.family {
            Family::Sequence | Family::Set => of_map.is_none(),
            Family::Map => of_map.is_some(),
            Family::Bag => false,
        };
        is_walkable.then_some((View { container, gives }, holder))
    }

    /// Evaluates the container of a view. Asking a map for a view fails on null.
    pub(super) fn holder_of(&mut self, view: &View, holder: &Syntax) -> Lowered<Value> {
        self.assuming(STANDARD);
        if view.container.family != Family::Sequence {
            self.require_plain_equality(holder, &view.container.held[0])?;
        }
        let value = self.value(holder)?;
        if self.loader.ir_type(&value.repr) != Type::Ref(view.container.class) {
            return unsupported(
                holder,
                format!("using {} as a collection", self.loader.describe(&value.repr)),
            );
        }
        if view.container.family == Family::Map {
            self.check_not_null(holder, &value);
        }
        Ok(value)
    }

    pub(super) fn contents_of(&self, container: &Container) -> Collection {
        let ty = self.loader.program.classes[container.class].fields[ELEMENTS].ty;
        ty.collection().expect("a container starts with its contents")
    }

    /// The element or key at a position of a container, which has these contents.
    pub(super) fn member(
        &mut self,
        node: &Syntax,
        container: &Container,
        contents: Expr,
        index: Expr,
    ) -> Value {
        let (of, repr) = (self.contents_of(container), container.held[0].clone());
        if of.kind == Kind::Seq {
            return self.copy(node, Value { expr: of.apply(Function::At, [contents, index]), repr });
        }
        let witness = in_order_of(container, &contents, Routine::Member.of([contents.clone(), index]));
        let member = self.unknown(node, repr, Some(witness));
        let condition = of.apply(Function::Contains, [contents, member.expr.clone()]);
        self.emit(node, StmtKind::Assume { condition, reason: None });
        member
    }

    /// The value that a map has for one of its keys.
    pub(super) fn mapped(&mut self, node: &Syntax, map: &Expr, container: &Container, key: Expr) -> Value {
        let [keys, values] = [KEYS, VALUES].map(|field| self.load_field(node, map, container.class, field));
        let of = |var: VarId| self.vars[var].ty.collection().expect("a map keeps two sequences");
        let position = of(keys).apply(Function::Find, [Expr::Var(keys), key]);
        let expr = of(values).apply(Function::At, [Expr::Var(values), position]);
        self.copy(node, Value { expr, repr: container.held[1].clone() })
    }

    /// An argument whose elements go into `target`.
    pub(super) fn source_of_elements<'n>(
        &mut self,
        arg: &'n Syntax,
        target: &Container,
    ) -> Lowered<(Operand<'n>, Source)> {
        let held = &target.held[0];
        if self.is_list_of_values(arg.unbracketed(), held)? {
            let of = Collection { kind: Kind::Seq, ..self.contents_of(target) };
            let (stmts, values) = self.apart(|body| body.values_as(&arg.unbracketed().arguments(), held))?;
            let expr = of.apply(Function::Literal, Vec::from_iter(values.into_iter().map(|it| it.expr)));
            return Ok((
                Operand { node: arg, stmts, value: Value { expr, repr: Repr::ANY } },
                Source::Listed(of),
            ));
        }
        match self.view(arg) {
            Some((view, holder)) if view.gives == Gives::Elements && view.container.held[0] == *held => {
                let (stmts, value) = self.apart(|body| body.holder_of(&view, holder))?;
                Ok((Operand { node: arg, stmts, value }, Source::View(view)))
            }
            _ => {
                let given = self.value(arg)?.repr;
                let what =
                    format!("{} as an argument for this `{}`", self.loader.describe(&given), target.name);
                unsupported(arg, what)
            }
        }
    }

    /// Whether this is `Arrays.asList` of values that are listed, and that a container can hold as `held`.
    fn is_list_of_values(&mut self, node: &Syntax, held: &Repr) -> Lowered<bool> {
        let Meaning::Call(call) = self.typed(node)?.meaning else { return Ok(false) };
        let method = &self.loader.methods[call.method];
        let is_plain = node.optional("object").is_none_or(|class| !self.attribution.is_value(class));
        let mut fits = call.spread
            && is_plain
            && method.name == "asList"
            && self.loader.types[method.owner].qualified == "java.util.Arrays";
        for arg in node.arguments().into_iter().filter(|_| call.spread) {
            let ty = self.typed(arg)?.ty;
            // A box may be null, which no container of integers holds.
            fits &= !held.is_primitive() || self.loader.repr(&ty) == *held;
        }
        Ok(fits)
    }

    /// A variable with the sequence that the iterator of an argument gives. `value` is that of its operand.
    pub(super) fn listed(&mut self, node: &Syntax, source: &Source, value: Expr) -> VarId {
        let container = match source {
            Source::View(view) => &view.container,
            Source::Listed(of) => {
                let target = self.temporary_of(Type::Collection(*of));
                self.emit(node, StmtKind::Assign { target, value });
                return target;
            }
        };
        let (contents, set) =
            (self.load_field(node, &value, container.class, ELEMENTS), self.contents_of(container));
        if set.kind == Kind::Seq {
            return contents;
        }
        let (contents, of) = (Expr::Var(contents), Collection { kind: Kind::Seq, ..set });
        let target = self.temporary_of(Type::Collection(of));
        let witness = in_order_of(container, &contents, Routine::Sorted.of([contents.clone()]));
        self.emit(node, StmtKind::Havoc { target, witness: Some(witness) });
        let of_list = |function| of.apply(function, [Expr::Var(target)]);
        let mut facts = vec![
            Expr::binary(BinOp::Eq, of_list(Function::Size), set.apply(Function::Size, [contents.clone()])),
            Expr::binary(BinOp::Eq, of_list(Function::ToSet), contents),
        ];
        facts.extend(stock::is_sorted(&container.name).then(|| of_list(Function::Sorted)));
        self.emit(node, StmtKind::Assume { condition: Expr::all(facts), reason: None });
        target
    }

    /// A variable with the elements of an array or list of `class` in ascending order.
    pub(super) fn ordered(
        &mut self,
        node: &Syntax,
        class: ClassId,
        held: &Repr,
        elements: Expr,
    ) -> Lowered<VarId> {
        let of = self.loader.program.classes[class].contents().filter(|it| it.element == Element::Int);
        let Some(of) = of.filter(|_| held.width().is_some()) else {
            return unsupported(node, "sorting values that are not integers");
        };
        let target = self.temporary_of(Type::Collection(of));
        self.emit(node, StmtKind::Havoc { target, witness: Some(Routine::Sorted.of([elements.clone()])) });
        let alike = |function| {
            Expr::binary(
                BinOp::Eq,
                of.apply(function, [Expr::Var(target)]),
                of.apply(function, [elements.clone()]),
            )
        };
        let facts =
            [alike(Function::Size), alike(Function::ToBag), of.apply(Function::Sorted, [Expr::Var(target)])];
        self.emit(node, StmtKind::Assume { condition: Expr::all(facts), reason: None });
        Ok(target)
    }
}

/// What a run takes for a value that it computes from the ascending order of a set.
fn in_order_of(container: &Container, contents: &Expr, value: Expr) -> Expr {
    if stock::is_sorted(&container.name) { value } else { Routine::InAnyOrder.of([contents.clone(), value]) }
}
