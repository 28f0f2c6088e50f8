//! Constants, methods, and classes with initialisers, constructors and inner classes.
//!
//! Code can call only what was written before it, so nothing recurses.

use super::expr::{Expr, list};
use super::scope::{Callable, Variable};
use super::types::Ty;
use super::{Generator, braced};

/// What the user of a class needs to know.
struct Class {
    name: String,
    fields: Vec<Variable>,
    methods: Vec<Callable>,
    constructors: Vec<Vec<Ty>>,
    inner: Option<Box<Class>>,
}

/// A field whose initialiser, unless it is a constant, is yet to be written.
struct Field {
    variable: Variable,
    value: Option<Expr>,
}

impl Generator {
    pub(super) fn static_constant(&mut self) {
        let name = self.claim_name();
        let value = self.constant(2);
        let ty = if self.chance(2) { value.ty.boxed() } else { self.type_for_constant(&value) };
        self.members.push(format!("static final {ty} {name} = {};", value.text));
        let constant = if ty.is_primitive() { value.constant } else { None };
        for text in [format!("{}.{name}", self.class), name] {
            self.scope.add(Variable { text, ty, is_assignable: false, constant });
        }
    }

    /// A call of a method in scope, or of a new static one.
    pub(super) fn integer_call(&mut self, depth: u8) -> Expr {
        let callable = if !self.scope.callables.is_empty() {
            self.pick(&self.scope.callables.clone())
        } else if self.scope.has_sum {
            let (callable, lines) = self.within(self.statics.clone(), |this| this.method("static "));
            self.members.extend(lines);
            callable
        } else {
            return self.integer(depth);
        };
        self.call(&callable, depth)
    }

    fn call(&mut self, callable: &Callable, depth: u8) -> Expr {
        Expr::primary(
            format!("{}({})", callable.text, self.arguments(&callable.params, depth)),
            callable.result,
        )
    }

    fn arguments(&mut self, params: &[Ty], depth: u8) -> String {
        list(&params.iter().map(|&ty| self.passed(ty, depth)).collect::<Vec<_>>())
    }

    /// Puts new parameters in scope, and gives their types and their declaration.
    fn parameters(&mut self, count: usize) -> (Vec<Ty>, String) {
        let mut types = Vec::new();
        let mut declared = Vec::new();
        for _ in 0..count {
            let ty = self.variable_type();
            let name = self.claim_name();
            types.push(ty);
            declared.push(format!("{ty} {name}"));
            self.scope.add(Variable::new(name, ty));
        }
        (types, declared.join(", "))
    }

    fn method(&mut self, modifiers: &str) -> (Callable, Vec<String>) {
        let name = self.fresh("get");
        let prim = self.integer_type();
        let result = if self.chance(15) { Ty::Boxed(prim) } else { Ty::Prim(prim) };
        self.within(self.scope.without_locals(), |this| {
            let count = this.rng.usize(..3);
            let (params, declared) = this.parameters(count);
            this.scope.result = Some(result);
            let body = this.written_by(|this| {
                if this.chance(40) {
                    this.statement(0);
                }
                let value = this.assigned(result, 1);
                this.line(format!("return {};", value.text));
            });
            let lines = braced(&format!("{modifiers}{result} {name}({declared})"), body);
            (Callable { text: name, params, result }, lines)
        })
    }

    /// Declares a class, makes an object of it, and puts its fields and methods in scope.
    pub(super) fn object(&mut self) {
        let (class, lines) = self.within(self.statics.clone(), |this| this.class(false));
        self.members.extend(lines);
        let creation = self.creation(&class);
        let object = self.declare_object(&class, &class.name, &creation);
        if let Some(inner) = &class.inner {
            let creation = if self.chance(10) { self.creation(inner) } else { "inner()".into() };
            self.declare_object(
                inner,
                &format!("{}.{}", class.name, inner.name),
                &format!("{object}.{creation}"),
            );
        }
    }

    fn creation(&mut self, class: &Class) -> String {
        let params = self.pick(&class.constructors);
        format!("new {}({})", class.name, self.arguments(&params, 0))
    }

    /// Gives the name of the new variable.
    fn declare_object(&mut self, class: &Class, ty: &str, creation: &str) -> String {
        let name = self.fresh("o");
        let ty = self.pick(&[ty, ty, "var"]);
        self.line(format!("{ty} {name} = {creation};"));
        for field in &class.fields {
            self.scope.add(field.of(&name));
        }
        for method in &class.methods {
            let method = Callable { text: format!("{name}.{}", method.text), ..method.clone() };
            if self.chance(50) {
                let call = self.call(&method, 0);
                self.observe(call);
            }
            self.scope.callables.push(method);
        }
        name
    }

    fn class(&mut self, is_inner: bool) -> (Class, Vec<String>) {
        let name = self.fresh(if is_inner { "Inner" } else { "Nested" });
        let fields = self.fields(if is_inner { 2 } else { 3 });
        for field in &fields {
            self.scope.add(field.variable.of("this"));
        }
        // An initialiser can read a later field through `this` or a method, but not by its simple name.
        let mut initialiser_scope = self.scope.without_locals();
        for field in &fields {
            self.scope.add(field.variable.clone());
        }

        let mut class = Class {
            name,
            fields: fields.iter().map(|field| field.variable.clone()).collect(),
            methods: Vec::new(),
            constructors: Vec::new(),
            inner: None,
        };
        let mut method_lines = Vec::new();
        if is_inner || self.chance(60) {
            let modifiers = self.pick(&["", "private ", "final "]);
            let (method, lines) = self.method(modifiers);
            method_lines = lines;
            initialiser_scope.callables.push(method.clone());
            self.scope.callables.push(method.clone());
            class.methods.push(method);
        }
        let mut lines = self.within(initialiser_scope, |this| this.initialisers(&fields));
        lines.extend(self.constructors(&mut class));
        lines.extend(method_lines);
        if !is_inner && self.chance(25) {
            let mut scope = self.scope.without_locals();
            for field in &class.fields {
                scope.hide(&field.of("this").text);
                scope.add(field.of(&format!("{}.this", class.name)));
            }
            let (inner, inner_lines) = self.within(scope, |this| this.class(true));
            lines.push(format!("{} inner() {{ return {}; }}", inner.name, self.creation(&inner)));
            class.inner = Some(Box::new(inner));
            lines.extend(inner_lines);
        }
        let heading = format!("{}class {}", if is_inner { "" } else { "static " }, class.name);
        (class, braced(&heading, lines))
    }

    fn fields(&mut self, most: usize) -> Vec<Field> {
        // All the names come first, since a field hides an outer one even in the initialisers before it.
        let names: Vec<String> = (0..self.rng.usize(1..=most)).map(|_| self.claim_name()).collect();
        let mut fields = Vec::new();
        for name in names {
            let prim = self.integer_type();
            let ty = self.weighted(&[(12, Ty::Prim(prim)), (1, Ty::Boxed(prim)), (1, super::types::BOOLEAN)]);
            let mut field = Field { variable: Variable::new(name, ty), value: None };
            if self.chance(35) {
                let mut value = self.constant(1);
                field.variable.ty = self.type_for_constant(&value);
                if self.chance(40) {
                    // It looks much like a constant, but the field is 0 until its turn comes.
                    field.variable.ty = value.ty;
                    let boxed = value.ty.boxed();
                    value = value.cast(boxed);
                }
                field.variable.is_assignable = false;
                field.variable.constant = value.constant;
                field.value = Some(value);
            }
            fields.push(field);
        }
        fields
    }

    fn initialisers(&mut self, fields: &[Field]) -> Vec<String> {
        let mut lines = Vec::new();
        for Field { variable, value } in fields {
            let Variable { text: name, ty, .. } = variable;
            lines.push(match value {
                Some(value) => format!("final {ty} {name} = {};", value.text),
                None if ty.is_primitive() && self.chance(20) => format!("{ty} {name};"),
                None if !self.scope.callables.is_empty() && ty.is_integer() && self.chance(40) => {
                    let call = self.integer_call(0).cast(Ty::Prim(variable.read().prim()));
                    format!("{ty} {name} = {};", call.text)
                }
                None => format!("{ty} {name} = {};", self.assigned(*ty, 1).text),
            });
            self.scope.add(variable.clone());
            if self.chance(15) {
                lines.extend(braced("", self.written_by(Self::effect)));
            }
        }
        lines
    }

    /// None, one or two, of which the second calls the first.
    fn constructors(&mut self, class: &mut Class) -> Vec<String> {
        let mut lines = Vec::new();
        let first_arity = self.rng.usize(..3);
        for index in 0..self.rng.usize(..3) {
            let earlier = class.constructors.last().cloned();
            let statics =
                self.scope.variables().iter().filter(|variable| variable.text.starts_with(&self.class));
            let statics: Vec<Variable> = statics.cloned().collect();
            self.within(self.scope.without_locals(), |this| {
                let (params, declared) = this.parameters((first_arity + index) % 3);
                let body = this.written_by(|this| {
                    if let Some(earlier) = earlier {
                        // The arguments of `this(...)` cannot use the object.
                        let own = this.scope.variables().iter().rev().take(params.len());
                        let mut scope = super::scope::Scope::default();
                        own.chain(&statics).for_each(|variable| scope.add(variable.clone()));
                        let arguments = this.within(scope, |this| this.arguments(&earlier, 0));
                        this.line(format!("this({arguments});"));
                    }
                    this.effect();
                });
                lines.extend(braced(&format!("{}({declared})", class.name), body));
                class.constructors.push(params);
            });
        }
        if class.constructors.is_empty() {
            class.constructors.push(Vec::new());
        }
        lines
    }
}
