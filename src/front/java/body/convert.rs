//! Conversions and casts.

use super::{Body, Lowered, Value, integer, invalid, unsupported};
use crate::front::boxing;
use crate::front::java::syntax::Syntax;
use crate::front::java::types::{Ty, Width};

pub const WELL_TYPED: &str = "no unchecked cast or raw type gives a generic value the wrong class";

impl Body<'_> {
    /// Converts as an assignment does.
    pub(super) fn convert(&mut self, node: &Syntax, value: Value, ty: &Ty) -> Lowered<Value> {
        let expr = match (&value.ty, ty) {
            (Ty::Bool, Ty::Bool)
            | (Ty::Int(_), Ty::Int(_))
            | (Ty::Float, Ty::Float)
            | (Ty::Null, Ty::Class(..)) => value.expr,
            (Ty::Class(from, _), Ty::Class(to, _)) if from == to => value.expr,
            (Ty::Int(_) | Ty::Boxed(_), Ty::Float) => {
                self.convert(node, value, &Ty::Int(Width::Long))?;
                self.unknown(node, Ty::Float, None).expr
            }
            (Ty::Boxed(_), Ty::Int(_)) => {
                let value = self.atomic(node, value);
                self.check_not_null(node, &value);
                boxing::unboxed(value.expr)
            }
            (Ty::Int(_), Ty::Boxed(_)) => boxing::boxed(self.atomic(node, value).expr),
            (Ty::Int(_), to) if to.is_item() => boxing::boxed(self.atomic(node, value).expr),
            (from, to) if from.is_opaque() && to.is_opaque() => {
                if from.is_item() && !to.is_item() {
                    self.assuming(WELL_TYPED);
                }
                value.expr
            }
            (from, to) => return self.mismatch(node, from, to),
        };
        Ok(Value { expr, ty: ty.clone() })
    }

    fn mismatch<T>(&self, node: &Syntax, from: &Ty, to: &Ty) -> Lowered<T> {
        let plain = |ty: &Ty| ty.is_primitive() || matches!(ty, Ty::Null | Ty::Str | Ty::Class(..));
        let related = match (from, to) {
            (Ty::Class(class, _), Ty::Class(..)) => {
                self.loader.types[*class].node.optional("superclass").is_some()
            }
            _ => !plain(from) || !plain(to),
        };
        let (from, to) = (self.loader.describe(from), self.loader.describe(to));
        if related {
            unsupported(node, format!("using {from} as {to}"))
        } else {
            invalid(node, format!("expected {to}, found {from}"))
        }
    }

    pub(super) fn cast(&mut self, node: &Syntax) -> Lowered<Value> {
        let ty = self.loader.resolve(self.site, node.get("type"));
        let value = self.value(node.get("value"))?;
        let certain = match (&value.ty, &ty) {
            (Ty::Null, _) | (Ty::Int(_), Ty::Boxed(_)) => true,
            (Ty::Class(from, _), Ty::Class(to, _)) => from == to,
            (from, to) => {
                from == to
                    || to.is_primitive()
                    || to.is_library("Object")
                    || (from.is_item() && matches!(to, Ty::Parameter(..)))
            }
        };
        if !certain || node.all("type").count() > 1 {
            return unsupported(node, format!("a cast to {}", self.loader.describe(&ty)));
        }
        if matches!(ty, Ty::Parameter(..) | Ty::Foreign(_))
            && value.ty != Ty::Null
            && !ty.is_library("Object")
        {
            self.assuming(WELL_TYPED);
        }
        if value.ty == Ty::Float && node.get("type").text() == "float" {
            return Ok(self.unknown(node, Ty::Float, None));
        }
        self.narrow(node, value, &ty)
    }

    /// Converts as a cast does: an integer that does not fit wraps round.
    pub(super) fn narrow(&mut self, node: &Syntax, value: Value, ty: &Ty) -> Lowered<Value> {
        let value = match (&value.ty, ty.width()) {
            (Ty::Float, Some(width)) => self.unknown(node, Ty::Int(width), None),
            (Ty::Int(from), Some(width)) => Value::integer(integer::cast(value.expr, *from, width), width),
            _ => value,
        };
        self.convert(node, value, ty)
    }
}
