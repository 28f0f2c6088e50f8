//! Random numbers. A proof covers each that can be drawn, and a run guesses one.

use super::array::{INDEX, less};
use super::{Body, Lowered, Value};
use crate::front::java::syntax::Syntax;
use crate::front::java::typing::{Call, Ty};
use crate::ir::{BinOp, Expr, Width};

pub const RANDOM: &str = "java.util.Random";

const STANDARD: &str = "each `Random` behaves as that class does, and touches no cell";

impl Body<'_> {
    /// `Math.random()`, or a draw from a `Random`. It is `None` for any other call.
    pub(super) fn call_random(&mut self, node: &Syntax, call: &Call, result: &Ty) -> Lowered<Option<Value>> {
        let (signature, repr) = (self.signature_of(call), self.loader.repr(result));
        let owner = self.loader.methods[call.method].owner;
        if signature == "random()" && self.loader.types[owner].name == "Math" {
            self.receiver(node)?;
            return Ok(Some(self.some_object(node, repr)));
        }
        let object = node.optional("object").and_then(|object| self.typed(object).ok());
        let is_draw =
            matches!(signature.as_str(), "nextInt()" | "nextInt(int)" | "nextBoolean()" | "nextDouble()");
        if !is_draw || !object.is_some_and(|it| self.loader.is_named(&it.ty, RANDOM)) {
            return Ok(None);
        }
        let receiver = self.receiver(node)?;
        let values = self.pass(node, call, receiver)?;
        self.check_not_null(node, &values[0]);
        self.assuming(STANDARD);
        let Some(bound) = values.get(1) else {
            let drawn =
                if repr.is_opaque() { self.some_object(node, repr) } else { self.unknown(node, repr, None) };
            return Ok(Some(drawn));
        };
        let bound = self.atomic(node, bound.clone()).expr;
        self.throw_when(node, less(&bound, &Expr::Int(1)), "IllegalArgumentException");
        let any = Expr::binary(BinOp::Max, self.unknown(node, INDEX, None).expr, Expr::Int(0));
        let below = Expr::binary(BinOp::Min, any, Expr::binary(BinOp::Sub, bound, Expr::Int(1)));
        Ok(Some(self.copy(node, Value::integer(below, Width::Int))))
    }
}
