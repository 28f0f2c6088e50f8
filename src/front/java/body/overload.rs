//! Chooses among overloads, or refuses if the types that are known do not settle it.

use super::emit::Operand;
use super::{Body, Lowered, invalid, unsupported};
use crate::front::java::declarations::{Declarator, Method};
use crate::front::java::syntax::Syntax;
use crate::front::java::types::Ty;
use crate::front::java::{MethodId, TypeId};

/// How an argument fits a parameter, best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    Exact,
    Widening,
    /// It takes boxing or unboxing, if it fits at all.
    Boxing,
    /// It takes no boxing, if it fits at all.
    Possible,
    Not,
}

impl Body<'_> {
    /// The method that Java calls on a `receiver` of this type. `inherits` says that there may be overloads
    /// besides `overloads`.
    pub(super) fn choose(
        &mut self,
        node: &Syntax,
        overloads: &[MethodId],
        receiver: &Ty,
        inherits: bool,
        args: &[Operand],
    ) -> Lowered<MethodId> {
        let name = self.loader.methods[overloads[0]].name.clone();
        let mut fitting = Vec::new();
        let mut others = inherits;
        let mut same_arity = Vec::new();
        for method in self.accessible(overloads) {
            others |= self.loader.methods[method].is_variadic();
            if self.loader.methods[method].params.len() == args.len()
                && !self.loader.methods[method].is_variadic()
            {
                let params = self.seen_parameters(method, receiver);
                let fit = args
                    .iter()
                    .zip(&params)
                    .map(|(arg, param)| self.fit(&arg.value.ty, param))
                    .max()
                    .unwrap_or(Fit::Exact);
                same_arity.push(method);
                fitting.extend((fit != Fit::Not).then_some((fit, method, params)));
            }
        }
        fitting.sort_by_key(|candidate| candidate.0);
        let at_least_as_specific =
            |a: &[Ty], b: &[Ty]| a.iter().zip(b).all(|(a, b)| self.fit(a, b) <= Fit::Widening);
        let beats_all = |params: &[Ty]| {
            fitting.iter().all(|(fit, _, other)| *fit == Fit::Boxing || at_least_as_specific(params, other))
        };
        let best = fitting.iter().find(|(fit, _, params)| *fit <= Fit::Widening && beats_all(params));
        match (&fitting[..], best, &same_arity[..]) {
            ([(Fit::Exact, exact, _), rest @ ..], ..)
                if rest.first().is_none_or(|next| next.0 != Fit::Exact) =>
            {
                Ok(*exact)
            }
            (_, Some((_, best, _)), _) if !inherits => Ok(*best),
            ([(_, only, _)], ..) | ([], _, [only]) if !others => Ok(*only),
            ([], ..) if !others => invalid(node, format!("no `{name}` takes these arguments")),
            _ if inherits => unsupported(node, format!("a call of `{name}`, which may be inherited")),
            _ if others => {
                unsupported(node, format!("a call of `{name}` with a variable number of arguments"))
            }
            _ => unsupported(node, format!("a call of `{name}` whose overload is not certain")),
        }
    }

    /// The types of the parameters as far as they limit the arguments. `List<?>` takes what `List` takes.
    fn seen_parameters(&mut self, method: MethodId, receiver: &Ty) -> Vec<Ty> {
        let declared = self.loader.parameter_types(method);
        let seen = |(ty, param): (&Ty, &Declarator)| {
            let args = param.ty.of_kind("type_arguments");
            match ty.seen_through(receiver) {
                Ty::Unknown => Ty::Parameter(None, 0),
                Ty::Class(class, _) if args.is_some_and(|args| args.parts().all(|arg| arg.text() == "?")) => {
                    Ty::Class(class, [].into())
                }
                seen => seen,
            }
        };
        declared.iter().zip(self.loader.methods[method].params.iter()).map(seen).collect()
    }

    /// The overloads that the current code may call; all of them if there is none, which `javac` refuses.
    fn accessible(&self, overloads: &[MethodId]) -> Vec<MethodId> {
        let loader = &*self.loader;
        let outermost = |class| loader.enclosing(class).pop();
        let visible = |&id: &MethodId| {
            let Method { node, owner, .. } = &loader.methods[id];
            if node.has_modifier("private") {
                return outermost(Some(*owner)) == outermost(self.site.class);
            }
            node.has_modifier("public")
                || !loader.types[*owner].is_class()
                || loader.units[node.span.file].package == loader.units[self.site.file].package
        };
        let found: Vec<MethodId> = overloads.iter().copied().filter(visible).collect();
        if found.is_empty() { overloads.to_vec() } else { found }
    }

    fn fit(&self, arg: &Ty, param: &Ty) -> Fit {
        let extends = |class: TypeId| self.loader.types[class].node.optional("superclass").is_some();
        match (arg, param) {
            (Ty::Class(a, given), Ty::Class(b, wanted)) if a == b => {
                let is_raw = given.is_empty() || wanted.is_empty();
                if is_raw || given == wanted && wanted.iter().all(is_certain) {
                    Fit::Exact
                } else {
                    Fit::Possible
                }
            }
            (Ty::Class(a, _), Ty::Class(..)) if extends(*a) => Fit::Possible,
            (Ty::Float, Ty::Float) | (Ty::Unknown, _) => Fit::Possible,
            (a, b) if a == b && is_certain(b) => Fit::Exact,
            (Ty::Int(a), Ty::Int(b)) if a.fits_in(*b) => Fit::Widening,
            (Ty::Int(_), Ty::Float) => Fit::Widening,
            (Ty::Boxed(_), Ty::Int(_) | Ty::Float) | (Ty::Int(_), Ty::Boxed(_)) => Fit::Boxing,
            (Ty::Foreign(_), b) if b.is_primitive() => Fit::Boxing,
            (a, Ty::Foreign(_) | Ty::Parameter(..)) if a.is_primitive() => Fit::Boxing,
            (a, b) if a.is_primitive() || b.is_primitive() => Fit::Not,
            (Ty::Null, _) => Fit::Widening,
            (_, b) if b.is_library("Object") => Fit::Widening,
            (Ty::Foreign(_), _) | (_, Ty::Foreign(_) | Ty::Parameter(..)) => Fit::Possible,
            _ => Fit::Not,
        }
    }
}

/// Whether two types that both look like this one are the same. Of a library type only the name is kept.
fn is_certain(ty: &Ty) -> bool {
    match ty {
        Ty::Foreign(_) => ty.is_library("Object"),
        Ty::Class(_, args) => args.iter().all(is_certain),
        Ty::Parameter(None, _) | Ty::Unknown | Ty::Float => false,
        _ => true,
    }
}
