//! Checks `\array(a, s)` and `\collection(c, s)`. The type of the first argument says which class is meant.

use super::ast::{Term, TermKind, Word};
use super::formula::check_arity;
use super::{Checked, Checker, Gap, unread, wrong};
use crate::ir::{Atom, ClassKind, FieldId, Type};

const ARRAY: &str = r"\array";
const COLLECTION: &str = r"\collection";

pub(super) fn is_container(name: &Word) -> bool {
    name.text == ARRAY || name.text == COLLECTION
}

impl Checker<'_> {
    /// Further arguments of `\collection` are the further fields of the cell, which learned contracts may need.
    pub(super) fn container(&mut self, name: &Word, args: &[Term]) -> Checked<Atom> {
        let is_array = name.text == ARRAY;
        if is_array || args.len() < 2 {
            check_arity(name, 2, args)?;
        }
        let (root, ty) = self.term(&args[0])?;
        let kind = if is_array { ClassKind::Array } else { ClassKind::Container };
        let Some(class) = ty.class().filter(|&class| self.scope.program().classes[class].kind == kind) else {
            if !is_array && ty == Type::Opaque {
                let cause = format!("`{COLLECTION}` cannot speak of a value of this type");
                let advice = "Declare it as a `List`, `Deque`, `Set` or `Map` with its type arguments, \
                              and use it as no other type.";
                return unread(args[0].at, Gap::new(cause, advice));
            }
            let wanted = if is_array { "an array" } else { "a collection of `java.util`" };
            return wrong(args[0].at, format!("`{}` takes {wanted}, not {}", name.text, self.describe(ty)));
        };
        let types: Vec<Type> = self.scope.program().classes[class].fields.iter().map(|it| it.ty).collect();
        if args.len() > types.len() + 1 {
            check_arity(name, 2, args)?;
        }
        let mut fields = Vec::new();
        for (index, (arg, ty)) in args[1..].iter().zip(types).enumerate() {
            if index == 0 || !matches!(arg.kind, TermKind::Wildcard) {
                fields.push((FieldId::new(index), self.argument(arg, ty)?));
            }
        }
        Ok(Atom::Cell { root, class, fields })
    }
}
