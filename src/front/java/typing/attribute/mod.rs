//! Gives each expression of a body its type, its value if it is a constant, and its meaning.
//!
//! An expression is in doubt as soon as a part of it is, and for the same reason. Its other parts are still
//! attributed. The members of local and anonymous classes are attributed on their own, like any others.

mod call;
mod choice;
mod closure;
mod enums;
mod expr;
mod name;
mod operator;
mod pattern;
mod stmt;
mod switch;

pub use closure::lambda_parameters;

use rustc_hash::{FxHashMap, FxHashSet};

use super::overload::Target;
use super::{Cast, Constant, Doubt, FieldRef, Primitive, Settled, Ty, not_sure};
use crate::front::java::declarations::Declarator;
use crate::front::java::syntax::Syntax;
use crate::front::java::{Loader, MethodId, Site, TypeId};
use crate::ir::Span;

/// What is settled about one expression.
#[derive(Clone, Debug)]
pub struct Typed {
    pub ty: Ty,
    /// Its value, if it is a constant expression.
    pub constant: Option<Constant>,
    pub meaning: Meaning,
}

#[derive(Clone, Debug)]
pub enum Meaning {
    /// The syntax and the type say it all.
    Plain,
    /// A local variable or parameter, by the place of its name in its declaration.
    Local(Span),
    Field(FieldUse),
    /// A call of a method or constructor.
    Call(Call),
    /// A binary operator, a compound assignment or an increment.
    Operator(Operation),
    Cast(Cast),
    /// A lambda or method reference.
    Lambda(std::rc::Rc<Lambda>),
    /// `clone()` of an array.
    ArrayClone,
    /// `values()` of this enum.
    EnumValues(TypeId),
    /// A `?:` that takes its type from its context (JLS 15.25.3).
    OpenChoice,
}

#[derive(Clone, Debug)]
pub struct FieldUse {
    pub field: FieldRef,
    /// For a simple name, the class around the code that has this field.
    pub holder: Option<TypeId>,
    /// The value of a field that is a constant variable. It is never read from the object.
    pub value: Option<Constant>,
}

#[derive(Clone, Debug)]
pub struct Call {
    pub method: MethodId,
    /// The class around the code whose object is the receiver, or encloses the new object, if none is written.
    pub holder: Option<TypeId>,
    /// The type to which each argument is converted.
    pub params: Vec<Ty>,
    /// Whether the last arguments are gathered into an array.
    pub spread: bool,
    /// The type that the call would have with no context.
    alone: Ty,
}

#[derive(Debug)]
pub struct Lambda {
    /// The method of the interface, with the types that it has here.
    pub method: MethodId,
    pub params: Vec<Ty>,
    pub result: Ty,
    /// For a method reference, the call that it makes, and the type of its value.
    pub referred: Option<(Call, Ty)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    /// It computes in this type. The distance of a shift is any integer, and other operands are converted.
    On(Primitive),
    Concatenation,
    /// `==` or `!=` between references.
    Identity,
}

/// The calls that a for-each loop makes of an `Iterable`, each with the type of its result.
#[derive(Clone)]
pub struct Iteration {
    pub iterator: (Call, Ty),
    pub has_next: (Call, Ty),
    pub next: (Call, Ty),
}

/// The answers for one or more members of a class.
#[derive(Clone, Default)]
pub struct Attribution {
    expressions: FxHashMap<Span, Settled<Typed>>,
    /// The types of local variables, by the place of their name.
    locals: FxHashMap<Span, Settled<Ty>>,
    iterations: FxHashMap<Span, Settled<Iteration>>,
    /// The call that closes each resource.
    closings: FxHashMap<Span, Settled<Call>>,
    /// The types after `instanceof` and `new`, and those that `catch` takes, by their places.
    tested: FxHashMap<Span, Settled<Ty>>,
    /// The type that the context of each `new` converts it to.
    pub wanted: FxHashMap<Span, Ty>,
}

impl Attribution {
    pub fn iteration(&self, node: &Syntax) -> Settled<Iteration> {
        self.iterations.get(&node.span).cloned().unwrap_or_else(|| not_sure(node, "this for-each loop"))
    }

    pub fn closing(&self, node: &Syntax) -> Settled<Call> {
        self.closings.get(&node.span).cloned().unwrap_or_else(|| not_sure(node, "this resource"))
    }

    pub fn tested(&self, node: &Syntax) -> Settled<Ty> {
        self.tested.get(&node.span).cloned().unwrap_or_else(|| not_sure(node, "this type"))
    }

    pub fn of(&self, node: &Syntax) -> Settled<Typed> {
        let node = node.unbracketed();
        self.expressions.get(&node.span).cloned().unwrap_or_else(|| not_sure(node, "this expression"))
    }

    /// Whether what stands before a dot is a value, and not a type.
    pub fn is_value(&self, node: &Syntax) -> bool {
        self.expressions.contains_key(&node.unbracketed().span)
    }

    #[cfg(all(test, feature = "external-tools"))]
    pub fn answers(&self) -> impl Iterator<Item = (Span, &Settled<Typed>)> {
        self.expressions.iter().map(|(span, answer)| (*span, answer))
    }

    pub fn local(&self, variable: &Declarator) -> Settled<Ty> {
        self.locals.get(&variable.at).cloned().unwrap_or_else(|| not_sure(&variable.ty, "this variable"))
    }
}

impl Typed {
    fn plain(ty: Ty) -> Typed {
        Typed { ty, constant: None, meaning: Meaning::Plain }
    }
}

/// A local variable or parameter that is in scope.
struct Local {
    name: String,
    typed: Settled<Typed>,
    /// Whether a pattern declares it, so that it is in scope only where the pattern has matched.
    is_binding: bool,
}

struct Attributor<'a> {
    loader: &'a mut Loader,
    site: Site,
    found: &'a mut Attribution,
    scope: Vec<Local>,
    /// How much of `scope` is older than the statement at hand.
    statement_start: usize,
    /// The `switch` expressions around the code, the innermost last.
    switches: Vec<switch::Results>,
    /// The names that patterns have introduced, and local classes that could not be declared. From there on, such a name is in doubt unless
    /// `scope` has it.
    bindings: FxHashSet<String>,
    local_classes: FxHashSet<String>,
    /// The type that `return` converts to.
    result: Ty,
}

impl Loader {
    /// Adds the answers for the body of a method or constructor.
    pub(in crate::front::java) fn attribute_method(&mut self, id: MethodId, found: &mut Attribution) {
        let (method, signature) = (self.methods[id].clone(), self.signature(id));
        let site = self.inside_method(id);
        let mut attributor = Attributor::new(self, site, found);
        attributor.result = signature.result.clone();
        for (param, ty) in method.params.iter().zip(&signature.params) {
            attributor.declare(param, Ok(ty.clone()));
        }
        if let Some(body) = method.node.optional("body").filter(|_| !method.is_implicit()) {
            attributor.statement(body);
        }
    }

    /// Adds the answers for an initialiser block, or for the initialisers of a field declaration.
    pub(in crate::front::java) fn attribute_initialiser(
        &mut self,
        class: TypeId,
        member: &Syntax,
        found: &mut Attribution,
    ) {
        let site = self.inside_type(class);
        let mut attributor = Attributor::new(self, site, found);
        if member.optional("type").is_none() {
            return attributor.statement(member);
        }
        for declarator in member.all("declarator") {
            let variable = Declarator::new(member.get("type"), declarator);
            let ty = attributor.loader.declared_type(site, &variable);
            if let Some(value) = &variable.value {
                let _ = attributor.assigned(value, &ty);
            }
        }
    }

    /// The value of a field that is a constant variable (JLS 4.12.4).
    pub(in crate::front::java) fn field_value(&mut self, field: FieldRef) -> Settled<Option<Constant>> {
        if let Some(known) = self.memo.constants.get(&field) {
            return known.clone();
        }
        // A field whose initialiser leads back to it is no constant.
        self.memo.constants.insert(field, Ok(None));
        let declared = self.field(field).clone();
        let ty = self.field_type(field);
        let mut value = Ok(None);
        if let Some(initial) = &declared.variable.value
            && declared.is_final
            && self.can_be_constant(&ty, initial)
        {
            let site = self.inside_type(field.owner);
            let typed = Attributor::new(self, site, &mut Attribution::default()).assigned(initial, &ty);
            value = variable_value(typed, &ty);
        }
        self.memo.constants.insert(field, value.clone());
        value
    }

    /// Whether a final variable of this type, with an initialiser of this form, can be a constant.
    fn can_be_constant(&self, ty: &Ty, initial: &Syntax) -> bool {
        let mut has_form = !initial.may_have_effects();
        initial.walk(&mut |part| {
            has_form &= !matches!(
                part.kind,
                "this" | "null_literal" | "array_access" | "instanceof_expression" | "switch_expression"
            );
        });
        has_form && (ty.is_primitive() || self.is_string(ty))
    }

    /// The static field that a simple or qualified name means at `site`, unless it is a constant.
    pub(in crate::front::java) fn static_field_named(&mut self, site: Site, name: &str) -> Option<FieldRef> {
        let root = self.units[site.file].root.clone();
        let typed = Attributor::new(self, site, &mut Attribution::default()).dotted_name(&root, name).ok()?;
        let Meaning::Field(FieldUse { field, value: None, .. }) = typed.meaning else { return None };
        let declared = self.field(field);
        let is_state = declared.id.is_none() && !declared.is_enum_constant() && !self.is_library(field.owner);
        is_state.then_some(field)
    }

    /// The constant that a simple or qualified name means at `site`.
    pub(in crate::front::java) fn constant_named(&mut self, site: Site, name: &str) -> Option<Constant> {
        let root = self.units[site.file].root.clone();
        let typed = Attributor::new(self, site, &mut Attribution::default()).dotted_name(&root, name).ok()?;
        typed.constant
    }
}

/// The value that an initialiser gives a final variable of the type `ty`.
fn variable_value(initial: Settled<Typed>, ty: &Ty) -> Settled<Option<Constant>> {
    Ok(match (initial?.constant, ty) {
        (Some(value), Ty::Primitive(primitive)) => value.converted(*primitive),
        (value, _) => value,
    })
}

impl<'a> Attributor<'a> {
    fn new(loader: &'a mut Loader, site: Site, found: &'a mut Attribution) -> Self {
        Attributor {
            loader,
            site,
            found,
            scope: Vec::new(),
            statement_start: 0,
            switches: Vec::new(),
            bindings: FxHashSet::default(),
            local_classes: FxHashSet::default(),
            result: Ty::Void,
        }
    }

    fn record(&mut self, node: &Syntax, typed: Settled<Typed>) -> Settled<Typed> {
        self.found.expressions.insert(node.unbracketed().span, typed.clone());
        typed
    }

    fn declare(&mut self, variable: &Declarator, ty: Settled<Ty>) {
        self.found.locals.insert(variable.at, ty.clone());
        let typed = ty.map(|ty| Typed { ty, constant: None, meaning: Meaning::Local(variable.at) });
        self.scope.push(Local { name: variable.name.clone(), typed, is_binding: false });
    }

    /// An expression that stands alone.
    fn operand(&mut self, node: &Syntax) -> Settled<Typed> {
        self.value(node, Target::None)
    }

    /// The type that the code writes.
    fn written_type(&mut self, node: &Syntax) -> Settled<Ty> {
        let mut local = None;
        node.walk(&mut |part| {
            if part.kind == "type_identifier" && self.local_classes.contains(part.text()) {
                local = Some(Doubt::NotSure(part.span, "a local class".into()));
            }
        });
        local.map_or_else(|| Ok(self.loader.resolve(self.site, node)), Err)
    }

    fn show(&self, ty: &Ty) -> String {
        format!("`{}`", self.loader.show(ty))
    }
}
