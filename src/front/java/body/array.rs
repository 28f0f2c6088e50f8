//! Making arrays, and reading and writing their elements.
//!
//! Each access loads the sequence of the elements anew, so no variable holds one from one statement of the source
//! to the next.

use super::assign::Place;
use super::emit::Operand;
use super::{Body, Lowered, Value, unsupported};
use crate::front::java::repr::{Repr, default_value};
use crate::front::java::syntax::Syntax;
use crate::front::java::typing::Ty;
use crate::ir::{BinOp, ClassId, Collection, ELEMENTS, Expr, Fault, Function, StmtKind, Width};

const EXACT: &str =
    "no array has a narrower type than its variable, so no store throws `ArrayStoreException`";
pub const OUT_OF_BOUNDS: &str = "ArrayIndexOutOfBoundsException";
pub const INDEX: Repr = Repr::Int(Width::Int);

/// The most rows that `new T[m][n]` makes without a loop.
const UNROLLED_ROWS: i64 = 8;

/// A reference to an array, which may be null.
#[derive(Clone)]
pub struct Array {
    pub reference: Expr,
    pub kind: ArrayKind,
}

/// What follows from the type of an array.
#[derive(Clone)]
pub struct ArrayKind {
    pub class: ClassId,
    /// The type of its one field.
    pub of: Collection,
    pub element: Ty,
    pub repr: Repr,
}

impl ArrayKind {
    pub fn size(&self, elements: &Expr) -> Expr {
        self.of.apply(Function::Size, [elements.clone()])
    }

    /// `count` elements that have not been assigned.
    pub fn defaults(&self, count: Expr) -> Expr {
        self.of.apply(Function::Repeat, [default_value(self.of.element.ty()), count])
    }

    /// A value as the sequence holds it.
    pub fn held(&self, value: Expr) -> Expr {
        match (&self.repr, value) {
            (Repr::Bool, Expr::Bool(truth)) => Expr::Int(truth.into()),
            (Repr::Bool, value) => Expr::Ite(value.into(), Expr::Int(1).into(), Expr::Int(0).into()),
            (_, value) => value,
        }
    }
}

pub fn less(a: &Expr, b: &Expr) -> Expr {
    Expr::binary(BinOp::Lt, a.clone(), b.clone())
}

pub fn is_negative(number: &Expr) -> Expr {
    less(number, &Expr::Int(0))
}

impl Body<'_> {
    /// The JVM throws an exception of this class if `condition` holds.
    pub(super) fn throw_when(&mut self, node: &Syntax, condition: Expr, class: &str) {
        self.emit_when(node, condition, StmtKind::Fail(Fault::Throw(class.into())));
    }

    pub(super) fn array_kind(&mut self, node: &Syntax, array: &Repr) -> Lowered<ArrayKind> {
        if let Repr::Array(element) = array {
            let class = self.loader.array_class(element);
            if let Some(of) = self.loader.program.classes[class].array() {
                return Ok(ArrayKind {
                    class,
                    of,
                    element: element.clone(),
                    repr: self.loader.repr(element),
                });
            }
        }
        unsupported(node, format!("an array of the type {}", self.loader.describe(array)))
    }

    pub(super) fn array(&mut self, node: &Syntax, value: Value) -> Lowered<Array> {
        Ok(Array { kind: self.array_kind(node, &value.repr)?, reference: value.expr })
    }

    /// The sequence of the elements. This fails on null.
    pub(super) fn elements(&mut self, node: &Syntax, array: &Array) -> Expr {
        Expr::Var(self.load_field(node, &array.reference, array.kind.class, ELEMENTS))
    }

    pub(super) fn set_elements(&mut self, node: &Syntax, array: &Array, value: Expr) {
        if self.loader.may_be_narrower(&array.kind.element) {
            self.assuming(EXACT);
        }
        let (object, class) = (array.reference.clone(), array.kind.class);
        self.emit(node, StmtKind::Store { object, class, field: ELEMENTS, value });
    }

    /// `a[i]`, or `a.length`.
    pub(super) fn place_in_array(&mut self, node: &Syntax) -> Lowered<Place> {
        if let Some(object) = node.optional("object") {
            let value = self.value(object)?;
            let array = self.array(node, value)?;
            let length = array.kind.size(&self.elements(node, &array));
            return Ok(Place::Fixed(self.copy(node, Value::integer(length, Width::Int))));
        }
        let (array, index) = (self.operand(node.get("array"))?, self.operand(node.get("index"))?);
        let index = self.coerced(index, &INDEX)?;
        let (array, index) = self.pair(array, index);
        Ok(Place::Element { array: self.array(node, array)?, index: self.atomic(node, index).expr })
    }

    /// The elements of an array that has this index.
    fn elements_around(&mut self, node: &Syntax, array: &Array, index: &Expr) -> Expr {
        let elements = self.elements(node, array);
        let mut outside = less(index, &array.kind.size(&elements)).negated();
        if !matches!(index, Expr::Int(0..)) {
            outside = Expr::any([is_negative(index), outside]);
        }
        self.throw_when(node, outside, OUT_OF_BOUNDS);
        elements
    }

    pub(super) fn load_element(&mut self, node: &Syntax, array: &Array, index: &Expr) -> Value {
        let elements = self.elements_around(node, array, index);
        self.element(node, &array.kind, elements, index.clone())
    }

    pub(super) fn element(&mut self, node: &Syntax, kind: &ArrayKind, elements: Expr, index: Expr) -> Value {
        let mut expr = kind.of.apply(Function::At, [elements, index]);
        if kind.repr == Repr::Bool {
            expr = Expr::binary(BinOp::Eq, expr, Expr::Int(0)).negated();
        }
        self.copy(node, Value { expr, repr: kind.repr.clone() })
    }

    /// Java looks at the array and the index only when `operand` has been evaluated.
    pub(super) fn store_element(
        &mut self,
        node: &Syntax,
        array: Array,
        index: Expr,
        operand: Operand,
    ) -> Value {
        let reference = Value { expr: array.reference, repr: Repr::Array(array.kind.element.clone()) };
        let place = [reference, Value::integer(index, Width::Int)].map(|value| Operand::ready(node, value));
        let mut values = self.sequence(place.into_iter().chain([operand]).collect());
        let (value, index) = (values.remove(2), values.remove(1).expr);
        let array = Array { reference: values.remove(0).expr, kind: array.kind };
        let elements = self.elements_around(node, &array, &index);
        let held = array.kind.held(value.expr.clone());
        self.set_elements(node, &array, array.kind.of.apply(Function::Update, [elements, index, held]));
        value
    }

    pub(super) fn allocate_array(&mut self, node: &Syntax, kind: &ArrayKind, elements: Expr) -> Value {
        let (repr, class) = (Repr::Array(kind.element.clone()), kind.class);
        self.produce(node, repr, |target| StmtKind::New { target, class, fields: vec![elements] })
    }

    /// `new T[n]`, `new T[] {a, b}` or `{a, b}`.
    pub(super) fn create_array(&mut self, node: &Syntax, repr: &Repr) -> Lowered<Value> {
        let kind = self.array_kind(node, repr)?;
        let listed = if node.kind == "array_initializer" {
            Some(node)
        } else {
            node.optional("value").map(|it| &**it)
        };
        if let Some(listed) = listed {
            return self.array_of(node, &kind, listed.parts().map(|part| &**part).collect());
        }
        let written = node.all("dimensions").filter(|part| part.kind == "dimensions_expr");
        let nodes: Vec<&Syntax> =
            written.filter_map(|part| part.parts().next_back()).map(|it| &**it).collect();
        let mut lengths = Vec::new();
        for (&node, length) in nodes.iter().zip(self.values_as(&nodes, &INDEX)?) {
            lengths.push((node, self.atomic(node, length).expr));
        }
        for (_, length) in &lengths {
            self.check_length(node, length);
        }
        self.blank_array(node, &kind, &lengths)
    }

    pub(super) fn check_length(&mut self, node: &Syntax, length: &Expr) {
        self.throw_when(node, is_negative(length), "NegativeArraySizeException");
    }

    /// A new array of these values. It is allocated after they are evaluated, which no program can tell.
    pub(super) fn array_of(
        &mut self,
        node: &Syntax,
        kind: &ArrayKind,
        parts: Vec<&Syntax>,
    ) -> Lowered<Value> {
        let values = self.values_as(&parts, &kind.repr)?;
        let held: Vec<Expr> = values.into_iter().map(|value| kind.held(value.expr)).collect();
        Ok(self.allocate_array(node, kind, kind.of.apply(Function::Literal, held)))
    }

    pub(super) fn values_as(&mut self, nodes: &[&Syntax], repr: &Repr) -> Lowered<Vec<Value>> {
        let mut operands = Vec::new();
        for node in nodes {
            let operand = self.operand(node)?;
            operands.push(self.coerced(operand, repr)?);
        }
        Ok(self.sequence(operands))
    }

    /// An array of the first length, whose elements are arrays of the others. No length is negative.
    fn blank_array(
        &mut self,
        node: &Syntax,
        kind: &ArrayKind,
        lengths: &[(&Syntax, Expr)],
    ) -> Lowered<Value> {
        let [(written, length), inner @ ..] = lengths else { return unsupported(node, "this array") };
        if inner.is_empty() {
            return Ok(self.allocate_array(node, kind, kind.defaults(length.clone())));
        }
        let row_kind = self.array_kind(node, &kind.repr)?;
        if let (&Expr::Int(count @ ..=UNROLLED_ROWS), 1 | 2) = (length, inner.len()) {
            let mut rows = Vec::new();
            for _ in 0..count {
                rows.push(self.blank_array(node, &row_kind, inner)?.expr);
            }
            return Ok(self.allocate_array(node, kind, kind.of.apply(Function::Literal, rows)));
        }
        let whole = self.allocate_array(node, kind, kind.defaults(length.clone()));
        let array = Array { reference: whole.expr.clone(), kind: kind.clone() };
        self.for_each_index(written, Vec::new(), &[], ("row", &array), |body, elements, index| {
            let row = body.blank_array(node, &row_kind, inner)?;
            let (object, class) = (array.reference.clone(), kind.class);
            // An inner loop may have run, and no loop is given a sequence.
            let elements = if inner.len() > 1 { body.elements(node, &array) } else { elements };
            let value = kind.of.apply(Function::Update, [elements, index, row.expr]);
            body.emit(node, StmtKind::Store { object, class, field: ELEMENTS, value });
            Ok(())
        })?;
        Ok(whole)
    }
}
