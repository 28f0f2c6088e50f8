//! Checks the terms on sequences, bags and sets.
//!
//! A literal is first taken for a bag if it has braces, and to hold integers if it is empty. Where it meets
//! another operand or a parameter, [`Expr::settled`] gives it the type that is called for there.

use super::ast::{Binder, Op, Param, Place, Term, TermKind, Word};
use super::formula::check_arity;
use super::term::Typed;
use super::{Checked, Checker, Gap, Mistake, mistake, unread, wrong};
use crate::ir::{Collection, Decl, EACH, Element, Expr, Function, Kind, Type};

const SEQUENCE: &[Kind] = &[Kind::Seq];
const UNORDERED: &[Kind] = &[Kind::Bag, Kind::Set];
const ANY: &[Kind] = &[Kind::Seq, Kind::Bag, Kind::Set];

/// The functions that are written as calls, with the kinds of collection that each takes.
pub(super) const CALLS: [(&str, Function, &[Kind]); 13] = [
    (r"\take", Function::Take, SEQUENCE),
    (r"\drop", Function::Drop, SEQUENCE),
    (r"\reverse", Function::Reverse, SEQUENCE),
    (r"\bag", Function::ToBag, SEQUENCE),
    (r"\set", Function::ToSet, &[Kind::Seq, Kind::Bag]),
    (r"\size", Function::Size, ANY),
    (r"\count", Function::Count, ANY),
    (r"\find", Function::Find, SEQUENCE),
    (r"\sorted", Function::Sorted, SEQUENCE),
    (r"\distinct", Function::Distinct, SEQUENCE),
    (r"\min", Function::Least, ANY),
    (r"\max", Function::Greatest, ANY),
    (r"\subset", Function::Subset, UNORDERED),
];

/// The function on collections that is called by this name.
pub(super) fn function_named(name: &str) -> Option<(Function, &'static [Kind])> {
    CALLS.iter().find(|call| call.0 == name).map(|call| (call.1, call.2))
}

/// The kind of collection that a type such as `\seq` stands for.
pub(super) fn kind_named(name: &str) -> Option<Kind> {
    match name {
        r"\seq" => Some(Kind::Seq),
        r"\bag" => Some(Kind::Bag),
        r"\set" => Some(Kind::Set),
        _ => None,
    }
}

impl Checker<'_> {
    /// The type that a parameter or a variable of `exists` is declared with.
    pub(super) fn declared_type(&mut self, param: &Param) -> Result<Type, Mistake> {
        let Word { text, at } = &param.ty;
        let Some(kind) = kind_named(text.trim_end_matches("[]")) else {
            let container = self.scope.container_named(&param.ty, &param.arguments);
            return container.map_or_else(|| self.scope.type_named(&param.ty), Ok);
        };
        if text.ends_with("[]") {
            return mistake(*at, "there are no arrays of collections");
        }
        let [argument] = &param.arguments[..] else {
            return mistake(*at, format!("`{text}` takes the type of its elements, as in `{text}<int>`"));
        };
        if kind_named(&argument.text).is_some() || argument.text == "?" {
            return mistake(argument.at, ELEMENTS);
        }
        match self.scope.type_named(argument)?.element() {
            Some(element) => Ok(Type::Collection(Collection { kind, element })),
            None => mistake(argument.at, ELEMENTS),
        }
    }

    /// `[a, b]` or `{a, b}`.
    pub(super) fn literal(&mut self, kind: Kind, terms: &[Term]) -> Checked<Typed> {
        let mut checked = Vec::new();
        for term in terms {
            checked.push((self.term(term)?, term.at));
        }
        // `null` has the type of the other elements, if there are any.
        let telling = checked.iter().find(|((expr, _), _)| *expr != Expr::Null).or(checked.first());
        let element = match telling {
            Some(((_, ty), at)) => element_type(*ty, *at)?,
            None => Element::Int,
        };
        let mut elements = Vec::new();
        for (typed, at) in checked {
            elements.push(self.fit(typed, element.ty(), at)?);
        }
        Ok(applied(Collection { kind, element }, Function::Literal, elements))
    }

    /// `c ++ d`, `c + d` or `c - d`, where at least one operand of the last two is a collection.
    pub(super) fn combination(&self, op: Op, operands: [(Typed, Place); 2], at: Place) -> Checked<Typed> {
        for ((_, ty), place) in &operands {
            let message = match (op, ty.collection().map(|of| of.kind)) {
                (Op::Concat, Some(Kind::Seq)) | (Op::Add | Op::Sub, Some(Kind::Bag | Kind::Set)) => continue,
                (Op::Concat, Some(_)) => "`++` joins sequences; bags and sets are joined by `+`",
                (Op::Add, Some(_)) => "`+` joins bags or sets; sequences are joined by `++`",
                (_, Some(_)) => {
                    "`-` takes bags or sets; write `\\bag(s)`, or `(\\filter k \\in s; ...)` to keep the order"
                }
                (_, None) => continue,
            };
            return wrong(if op == Op::Concat { *place } else { at }, message);
        }
        for ((_, ty), place) in &operands {
            if ty.collection().is_none() {
                let (wanted, single) =
                    if op == Op::Concat { ("a sequence", "[a]") } else { ("a bag or a set", "{a}") };
                let found = self.describe(*ty);
                let hint = format!("a single element is written `{single}`");
                return wrong(*place, format!("expected {wanted}, found {found}; {hint}"));
            }
        }
        let [left, right] = operands;
        let (left, right, ty) = self.unify(left, right)?;
        let Type::Collection(of) = ty else { return wrong(at, "expected a collection") };
        let function = if op == Op::Sub { Function::Without } else { Function::Join };
        Ok(applied(of, function, [left, right]))
    }

    /// `s[i]`. On anything but a collection it is JML's element of an array.
    pub(super) fn element_at(&mut self, all: &Term, index: &Term, at: Place) -> Checked<Typed> {
        let checked = match self.term(all) {
            Ok(typed) if typed.1.collection().is_some() => typed,
            Err(objection) if all.contains(&builds_collection) => return Err(objection),
            _ => return unread(at, Gap::construct("an element of an array")),
        };
        let (all, of) = self.of_kind(checked, SEQUENCE, "[...]", all.at)?;
        Ok(applied(of, Function::At, [all, self.expect(index, Type::Int)?]))
    }

    /// `a \in c`, `\count(a, c)` or `\find(a, c)`.
    pub(super) fn occurrence(&mut self, function: Function, one: &Term, all: &Term) -> Checked<Typed> {
        let (name, kinds) = match function {
            Function::Count => (r"\count", ANY),
            Function::Find => (r"\find", SEQUENCE),
            _ => (r"\in", ANY),
        };
        let element = self.term(one)?;
        if element.1.collection().is_some() {
            let hint = match function {
                Function::Count | Function::Find => "the element comes first, as in `\\count(a, c)`",
                _ => "that one collection is within another is written `\\subset(a, b)`",
            };
            return wrong(one.at, format!("expected an element, found {}; {hint}", self.describe(element.1)));
        }
        let (mut all, mut of) = self.collection(all, kinds, name)?;
        let wanted = Collection { element: element_type(element.1, one.at)?, ..of };
        if let Some(settled) = all.settled(of, wanted) {
            (all, of) = (settled, wanted);
        }
        Ok(applied(of, function, [all, self.fit(element, of.element.ty(), one.at)?]))
    }

    /// A call of one of [`CALLS`].
    pub(super) fn contents_call(
        &mut self,
        (function, kinds): (Function, &[Kind]),
        name: &Word,
        args: &[Term],
    ) -> Checked<Typed> {
        use Function::{Count, Drop, Find, Greatest, Least, Sorted, Subset, Take};
        if matches!(function, Least | Greatest) && args.len() != 1 {
            let cause = format!("`{}` takes one collection", name.text);
            return unread(name.at, Gap::new(cause, "Of two numbers, write `min(a, b)` or `max(a, b)`."));
        }
        check_arity(name, if matches!(function, Take | Drop | Count | Find | Subset) { 2 } else { 1 }, args)?;
        match function {
            Count | Find => return self.occurrence(function, &args[0], &args[1]),
            Subset => return self.subset(&args[0], &args[1]),
            _ => {}
        }
        let (all, of) = self.collection(&args[0], kinds, &name.text)?;
        if matches!(function, Sorted | Least | Greatest) && of.element.ty().is_ref() {
            return wrong(args[0].at, format!("`{}` needs an order, and references have none", name.text));
        }
        let mut operands = vec![all];
        if let Some(position) = args.get(1) {
            operands.push(self.expect(position, Type::Int)?);
        }
        Ok(applied(of, function, operands))
    }

    fn subset(&mut self, part: &Term, whole: &Term) -> Checked<Typed> {
        let (left, right) = (self.term(part)?, self.term(whole)?);
        self.of_kind(left.clone(), UNORDERED, r"\subset", part.at)?;
        self.of_kind(right.clone(), UNORDERED, r"\subset", whole.at)?;
        let (left, right, ty) = self.unify((left, part.at), (right, whole.at))?;
        if right.has_open_kind() {
            require_kind(&left, part.at)?;
        }
        let (left, of) = self.of_kind((left, ty), UNORDERED, r"\subset", part.at)?;
        Ok(applied(of, Function::Subset, [left, right]))
    }

    /// `(\forall k \in c; P)` and the like.
    pub(super) fn bracketed(&mut self, binder: &Binder) -> Checked<Typed> {
        let Binder { word, ty, variable, all, body } = binder;
        let (function, body_type) = match word.text.as_str() {
            r"\forall" => (Function::ForAll, Type::Bool),
            r"\exists" => (Function::Exists, Type::Bool),
            r"\filter" => (Function::Filter, Type::Bool),
            r"\sum" => (Function::Sum, Type::Int),
            // The body says what it gives.
            r"\map" => (Function::Map(Element::Int), Type::Int),
            EACH => {
                return wrong(word.at, format!("`{EACH}` is a formula, and only a pure term can stand here"));
            }
            other => {
                let advice = "Apply `\\min`, `\\max` or `\\size` to a `\\map` or a `\\filter`.";
                return unread(word.at, Gap::new(format!("a formula cannot have `{other}` here"), advice));
            }
        };
        let (mut elements, mut of) = self.collection(all, ANY, &word.text)?;
        if let Some(ty) = ty {
            let wanted = Collection { element: element_type(self.scope.type_named(ty)?, ty.at)?, ..of };
            elements = self.fit((elements, Type::Collection(of)), Type::Collection(wanted), all.at)?;
            of = wanted;
        }

        self.check_new_name(variable)?;
        self.logicals.bound.push(Decl::new(&variable.text, of.element.ty()));
        let checked = self.term(body);
        self.logicals.bound.pop();
        self.logicals.once_bound.push(variable.text.clone());

        let (value, found) = checked?;
        if let Function::Map(_) = function {
            return Ok(applied(of, Function::Map(element_type(found, body.at)?), [elements, value]));
        }
        Ok(applied(of, function, [elements, self.fit((value, found), body_type, body.at)?]))
    }

    /// The only collection among the operands of `user`, which takes these kinds.
    pub(super) fn collection(
        &mut self,
        term: &Term,
        kinds: &[Kind],
        user: &str,
    ) -> Checked<(Expr, Collection)> {
        let typed = self.term(term)?;
        let (expr, of) = self.of_kind(typed, kinds, user, term.at)?;
        // Where no set can stand, `{...}` is the bag that it was taken for.
        if kinds.contains(&Kind::Set) {
            require_kind(&expr, term.at)?;
        }
        Ok((expr, of))
    }

    fn of_kind(&self, typed: Typed, kinds: &[Kind], user: &str, at: Place) -> Checked<(Expr, Collection)> {
        let (expr, ty) = typed;
        let hint = match ty {
            Type::Collection(of) if kinds.contains(&of.kind) => return Ok((expr, of)),
            Type::Collection(_) if expr.has_open_kind() => "; a sequence is written `[a, b]`",
            Type::Collection(of) if of.kind == Kind::Seq => "; write `\\bag(s)` or `\\set(s)`",
            Type::Collection(_) if user == r"\bag" || user == r"\set" => "",
            Type::Collection(_) => "; a bag or a set has no order",
            Type::Ref(_) => "; a predicate names what a structure holds, as in `keys(x, ?s)`",
            _ => "",
        };
        let wanted = match kinds {
            [_] => "a sequence",
            [Kind::Seq, _] => "a sequence or a bag",
            [_, _] => "a bag or a set",
            _ => "a sequence, a bag or a set",
        };
        let found = if expr.has_open_kind() { "`{...}`".into() } else { self.describe(ty) };
        wrong(at, format!("`{user}` takes {wanted}, not {found}{hint}"))
    }
}

const ELEMENTS: &str = "the elements of a collection are integers, opaque values or references";

fn element_type(ty: Type, at: Place) -> Checked<Element> {
    ty.element().map_or_else(|| wrong(at, ELEMENTS), Ok)
}

fn applied(of: Collection, function: Function, operands: impl Into<Vec<Expr>>) -> Typed {
    (of.apply(function, operands), function.result(of))
}

/// Objects to a `{...}` in a place that calls for neither a bag nor a set.
pub(super) fn require_kind(expr: &Expr, at: Place) -> Checked<()> {
    if expr.has_open_kind() {
        let hint = "write `\\bag([a, b])`, `\\set([a, b])` or the sequence `[a, b]`";
        return wrong(at, format!("nothing says whether this `{{...}}` is a bag or a set; {hint}"));
    }
    Ok(())
}

/// Whether this is a form that JML lacks.
fn builds_collection(kind: &TermKind) -> bool {
    match kind {
        TermKind::Collection(..) | TermKind::Binder(_) | TermKind::Binary(Op::Concat, ..) => true,
        TermKind::Call(name, _) => function_named(&name.text).is_some(),
        _ => false,
    }
}
