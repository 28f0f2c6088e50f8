//! The calls that work on whole arrays: `clone`, `System.arraycopy`, `Arrays.fill`, `copyOf` and `sort`, and those
//! with a variable number of arguments.

use super::array::{ArrayKind, INDEX, OUT_OF_BOUNDS, is_negative, less};
use super::emit::{Operand, is_null};
use super::{Body, Lowered, Value, unsupported};
use crate::front::java::repr::Repr;
use crate::front::java::syntax::Syntax;
use crate::front::java::typing::{Call, Meaning, Ty};
use crate::ir::{BinOp, Expr, Function, StmtKind};

impl ArrayKind {
    fn take(&self, elements: &Expr, count: &Expr) -> Expr {
        if *count == Expr::Int(0) {
            return self.of.empty();
        }
        self.of.apply(Function::Take, [elements.clone(), count.clone()])
    }

    fn drop(&self, elements: &Expr, count: &Expr) -> Expr {
        if *count == Expr::Int(0) {
            return elements.clone();
        }
        self.of.apply(Function::Drop, [elements.clone(), count.clone()])
    }

    /// The elements with `part` in the place of those from `start` up to `end`.
    fn spliced(&self, elements: &Expr, [start, end]: [&Expr; 2], part: Expr) -> Expr {
        self.of.join([self.take(elements, start), part, self.drop(elements, end)])
    }
}

impl Body<'_> {
    /// A call of the library that works on an array. It is `None` for any other call.
    pub(super) fn call_on_array(&mut self, node: &Syntax) -> Lowered<Option<Value>> {
        let args = node.arguments();
        let call = match self.typed(node)?.meaning {
            Meaning::ArrayClone => return self.clone_array(node).map(Some),
            Meaning::Call(call) => call,
            _ => return Ok(None),
        };
        let method = &self.loader.methods[call.method];
        let class = &self.loader.types[method.owner].qualified;
        let lower = match (class.as_str(), method.name.as_str()) {
            _ if !self.loader.is_library(method.owner) => return Ok(None),
            ("java.lang.System", "arraycopy") => Self::copy_between,
            ("java.util.Arrays", "fill") => Self::fill,
            ("java.util.Arrays", "copyOf") if args.len() == 2 => Self::copy_of,
            ("java.util.Arrays", "sort") if args.len() == 1 => Self::sort,
            _ => return Ok(None),
        };
        self.receiver(node)?;
        lower(self, node, &args).map(Some)
    }

    fn clone_array(&mut self, node: &Syntax) -> Lowered<Value> {
        let value = self.value(node.get("object"))?;
        let array = self.array(node, value)?;
        let elements = self.elements(node, &array);
        Ok(self.allocate_array(node, &array.kind, elements))
    }

    /// Evaluates the arguments in order. `wanted` gives the type of each, or `None` to leave it as it is.
    fn arguments(&mut self, args: &[&Syntax], wanted: impl Fn(usize) -> Option<Repr>) -> Lowered<Vec<Value>> {
        let mut operands = Vec::new();
        for (position, arg) in args.iter().enumerate() {
            let operand = self.operand(arg)?;
            operands.push(match wanted(position) {
                Some(repr) => self.coerced(operand, &repr)?,
                None => operand,
            });
        }
        let values = self.sequence(operands).into_iter().zip(args);
        Ok(values.map(|(value, arg)| self.atomic(arg, value)).collect())
    }

    /// `System.arraycopy(source, from, target, to, count)`. The two may be one array.
    fn copy_between(&mut self, node: &Syntax, args: &[&Syntax]) -> Lowered<Value> {
        let values = self.arguments(args, |position| [1, 3, 4].contains(&position).then_some(INDEX))?;
        let (source, target) = (self.array(node, values[0].clone())?, self.array(node, values[2].clone())?);
        if source.kind.class != target.kind.class {
            return unsupported(node, "copying between arrays of two types");
        }
        let (kind, [from, to, count]) = (&target.kind, [1, 3, 4].map(|position| &values[position].expr));
        let (old, new) = (self.elements(node, &target), self.elements(node, &source));
        let end = |start: &Expr| Expr::binary(BinOp::Add, start.clone(), count.clone());
        let beyond = [less(&kind.size(&new), &end(from)), less(&kind.size(&old), &end(to))];
        let outside = Expr::any([from, to, count].map(is_negative).into_iter().chain(beyond));
        self.throw_when(node, outside, OUT_OF_BOUNDS);
        let part = kind.take(&kind.drop(&new, from), count);
        self.set_elements(node, &target, kind.spliced(&old, [to, &end(to)], part));
        Ok(Value::VOID)
    }

    /// `Arrays.fill(a, value)` or `Arrays.fill(a, start, end, value)`.
    fn fill(&mut self, node: &Syntax, args: &[&Syntax]) -> Lowered<Value> {
        let last = args.len() - 1;
        let (array, given) = (self.typed(args[0])?.ty, self.typed(args[last])?.ty);
        let array = self.loader.repr(&array);
        let kind = self.array_kind(node, &array)?;
        // The parameter is an `Object`, so the compiler has not checked that the array can hold the value.
        if !kind.repr.is_primitive() && !self.loader.is_surely_storable(&given, &kind.element) {
            return unsupported(node, "filling an array with a value of another type");
        }
        let wanted = |position| if position == last { kind.repr.clone() } else { INDEX };
        let values = self.arguments(args, |position| (position > 0).then(|| wanted(position)))?;
        let array = self.array(node, values[0].clone())?;
        let old = self.elements(node, &array);
        let repeated = |count| kind.of.apply(Function::Repeat, [kind.held(values[last].expr.clone()), count]);
        let new = match &values[1..last] {
            [Value { expr: start, .. }, Value { expr: end, .. }] => {
                self.throw_when(node, less(end, start), "IllegalArgumentException");
                self.throw_when(
                    node,
                    Expr::any([is_negative(start), less(&kind.size(&old), end)]),
                    OUT_OF_BOUNDS,
                );
                kind.spliced(
                    &old,
                    [start, end],
                    repeated(Expr::binary(BinOp::Sub, end.clone(), start.clone())),
                )
            }
            _ => repeated(kind.size(&old)),
        };
        self.set_elements(node, &array, new);
        Ok(Value::VOID)
    }

    /// `Arrays.copyOf(a, length)`.
    fn copy_of(&mut self, node: &Syntax, args: &[&Syntax]) -> Lowered<Value> {
        let values = self.arguments(args, |position| (position == 1).then_some(INDEX))?;
        let (array, length) = (self.array(node, values[0].clone())?, &values[1].expr);
        // Versions of the JDK differ in which of the two they find first.
        let both = StmtKind::Unsupported("a copy of null with a negative length".into());
        self.emit_when(node, Expr::all([is_null(&values[0]), is_negative(length)]), both);
        let (kind, old) = (&array.kind, self.elements(node, &array));
        self.check_length(node, length);
        let padding = kind.defaults(Expr::binary(BinOp::Sub, length.clone(), kind.size(&old)));
        Ok(self.allocate_array(node, kind, kind.of.join([kind.take(&old, length), padding])))
    }

    /// `Arrays.sort(a)`.
    fn sort(&mut self, node: &Syntax, args: &[&Syntax]) -> Lowered<Value> {
        let value = self.value(args[0])?;
        let array = self.array(node, value)?;
        let old = self.elements(node, &array);
        let new = self.ordered(node, array.kind.class, &array.kind.repr, old)?;
        self.set_elements(node, &array, Expr::Var(new));
        Ok(Value::VOID)
    }

    /// The array that a call makes of its last arguments, for a parameter that is `declared` so.
    pub(super) fn gathered<'n>(
        &mut self,
        node: &'n Syntax,
        call: &Call,
        declared: &Ty,
        first: usize,
    ) -> Lowered<Operand<'n>> {
        let seen = call.params.get(first).map_or(declared.clone(), |element| element.clone().in_arrays(1));
        let repr = self.instantiated(node, declared, &seen)?;
        let kind = self.array_kind(node, &repr)?;
        let args = node.get("arguments").parts().skip(first).map(|arg| &**arg).collect();
        let (stmts, value) = self.apart(|body| body.array_of(node, &kind, args))?;
        Ok(Operand { node, stmts, value })
    }
}
