//! Translates the body of one method.

mod annotation;
mod array;
mod array_calls;
mod array_loop;
mod assign;
mod attempt;
mod builder;
mod call;
mod class;
mod closure;
mod computed;
mod construct;
mod container;
mod convert;
mod cursor;
mod emit;
mod enums;
mod expr;
mod flow;
mod identity;
mod initialise;
mod instance;
mod integer;
mod iterate;
mod library;
mod name;
mod operation;
mod operator;
mod print;
mod random;
mod real;
mod stmt;
mod switch;
mod text;
mod throw;
mod view;

pub use convert::WELL_TYPED;
use index_vec::IndexVec;
pub use initialise::translate_static_initialiser;
pub use name::constant;
use rustc_hash::FxHashMap;
pub use throw::ENABLED;

use super::contracts::Draft;
use super::declarations::{Declarator, Method};
use super::exceptions::{Marks, Signals};
use super::repr::Repr;
use super::syntax::Syntax;
use super::typing::{Attribution, Doubt, Ty, Typed};
use super::{Loader, MethodId, Site, task};
use crate::front::spec::{Logicals, Variable};
use crate::front::{Diagnostic, loops};
use crate::ir::{BinOp, Decl, Domain, Expr, ProcKind, Procedure, Span, Stmt, StmtKind, VarId, Width};

/// Why a statement has no translation.
enum Refusal {
    /// The named construct is outside the subset.
    Unsupported(Span, String),
    /// The code is not valid Java.
    Invalid(Span, String),
    Annotation(Diagnostic),
}

impl From<Diagnostic> for Refusal {
    fn from(error: Diagnostic) -> Refusal {
        Refusal::Annotation(error)
    }
}

impl From<Doubt> for Refusal {
    fn from(doubt: Doubt) -> Refusal {
        match doubt {
            Doubt::NotSure(span, what) => Refusal::Unsupported(span, what),
            Doubt::Invalid(span, message) => Refusal::Invalid(span, message),
        }
    }
}

type Lowered<T> = Result<T, Refusal>;

fn unsupported<T>(node: &Syntax, what: impl Into<String>) -> Lowered<T> {
    Err(Refusal::Unsupported(node.span, what.into()))
}

fn invalid<T>(node: &Syntax, message: impl Into<String>) -> Lowered<T> {
    Err(Refusal::Invalid(node.span, message.into()))
}

/// The result of a Java expression, in terms of the current values of variables.
#[derive(Clone)]
struct Value {
    expr: Expr,
    repr: Repr,
}

impl Value {
    const VOID: Value = Value { expr: Expr::Null, repr: Repr::Void };

    fn boolean(expr: Expr) -> Value {
        Value { expr, repr: Repr::Bool }
    }

    fn integer(expr: Expr, width: Width) -> Value {
        Value { expr, repr: Repr::Int(width) }
    }
}

struct Body<'l> {
    loader: &'l mut Loader,
    site: Site,
    vars: IndexVec<VarId, Decl>,
    reprs: IndexVec<VarId, Repr>,
    attribution: Attribution,
    /// The variables in scope, `this` included.
    scope: Vec<Variable>,
    /// The variables that the source declares, by the place of their name.
    locals: FxHashMap<Span, VarId>,
    this: Option<VarId>,
    result: Option<VarId>,
    temporaries: emit::Temporaries,
    /// The statements of the current block so far.
    out: Vec<Stmt>,
    jumps: flow::Jumps,
    drafts: Vec<Draft>,
    ghosts: Vec<Variable>,
    assumptions: Vec<String>,
    loops: loops::Written,
    marks: Marks,
    /// How many `try` statements are around the code.
    attempts: usize,
    boxes: identity::Boxes,
    /// The variables that stand for an iterator of a container or an entry of a map, by the place of their name.
    cursors: FxHashMap<Span, cursor::Cursor>,
}

/// A procedure with its written contracts, and what later steps have to know of it.
pub(super) struct Translated {
    pub procedure: Procedure,
    pub loops: loops::Written,
    pub marks: Marks,
    /// For each contract.
    pub signals: Vec<Signals>,
}

pub(super) fn translate(loader: &mut Loader, id: MethodId) -> Result<Translated, Diagnostic> {
    let method = loader.methods[id].clone();
    if let Some(local) = loader.types[method.owner].local.clone().filter(|local| local.lambda.is_some()) {
        return closure::translate_lambda(loader, id, &local);
    }
    let (site, class) = (loader.inside_method(id), loader.class_id(method.owner));
    let code = method.node.optional("body");
    let header = method.node.start()..code.map_or(method.node.span.end as usize, |code| code.start() + 1);
    let is_local = loader.is_local(method.owner);
    let header = if is_local && method.is_implicit() { 0..0 } else { header };
    let clauses = loader.units[site.file].annotations.take(header);
    let mut sections = loader.sections(site, method.node.span, &clauses)?;
    let lone = loader.lone_rankings(site, &mut sections);
    // No client can call a method of a local class by itself, so it is no entry.
    if is_local && !std::mem::take(&mut sections).is_empty() {
        loader.warn(site.file, super::annotations::unchecked(&clauses[0][0]));
    }
    loader.add_invariants(id, &mut sections);

    let mut body = Body::new(loader, site);
    body.declare_signature(id, &method);
    let params = body.scope.iter().map(|param| param.id).collect();
    let decreases = body.loader.ranking(site, &lone, &body.scope, &mut Logicals::default(), None)?;
    for section in sections {
        body.drafts.push(body.loader.draft(site, method.kind, &body.scope, section)?);
    }
    let is_choice = body.loader.is_of_verifier(id, "nondet");
    let assumed = is_choice || code.is_none() && !body.drafts.is_empty();
    if !assumed {
        body.guarded(&method.node, |body| body.method(id, &method))?;
    }
    body.scope.extend(body.result.map(|id| Variable { name: "\\result".into(), id, ty: body.vars[id].ty }));
    let drafts = std::mem::take(&mut body.drafts).into_iter();
    let (mut contracts, signals): (Vec<_>, Vec<_>) = drafts
        .map(|draft| body.loader.complete(site, draft, &body.scope, &body.ghosts))
        .collect::<Result<_, _>>()?;
    if let (true, Some(result)) = (is_choice, body.result) {
        contracts = vec![task::choice(result, &body.vars[result], method.node.span)];
    }
    let is_of_enum = body.loader.is_method_of_enum(id);
    let kind = if is_of_enum { ProcKind::Static } else { method.kind };
    let mut translated = body.finish(Procedure {
        params,
        contracts,
        decreases,
        is_derived: method.is_accessor() || is_local || is_of_enum,
        ..Procedure::new(method.name, Some(class), kind, method.node.span)
    });
    if assumed {
        translated.procedure.body = None;
    }
    Ok(Translated { signals, ..translated })
}

impl<'l> Body<'l> {
    fn new(loader: &'l mut Loader, site: Site) -> Self {
        Body {
            loader,
            site,
            vars: IndexVec::new(),
            reprs: IndexVec::new(),
            attribution: Attribution::default(),
            scope: Vec::new(),
            locals: FxHashMap::default(),
            this: None,
            result: None,
            temporaries: Default::default(),
            out: Vec::new(),
            jumps: Default::default(),
            drafts: Vec::new(),
            ghosts: Vec::new(),
            assumptions: Vec::new(),
            loops: loops::Written::new(),
            marks: Marks::default(),
            attempts: 0,
            boxes: Default::default(),
            cursors: FxHashMap::default(),
        }
    }

    /// Gives `heading` the variables and statements so far.
    fn finish(mut self, heading: Procedure) -> Translated {
        self.drop_spare_temporaries();
        let (vars, body, assumptions) = (self.vars, Some(self.out), self.assumptions);
        let procedure =
            Procedure { vars, outs: self.result.into_iter().collect(), body, assumptions, ..heading };
        Translated { procedure, loops: self.loops, marks: self.marks, signals: Vec::new() }
    }

    fn declare_signature(&mut self, id: MethodId, method: &Method) {
        if method.kind != ProcKind::Static {
            let written = self.loader.types[method.owner].name.clone();
            self.this = Some(if self.loader.is_method_of_enum(id) {
                self.declare("self$", Repr::Other(Ty::Class(method.owner, [].into())), written)
            } else {
                self.declare("this", Repr::Cell(method.owner), written)
            });
        }
        let signature = self.loader.signature(id);
        for (param, ty) in method.params.iter().zip(&signature.params) {
            let repr = self.loader.repr(ty);
            self.declare_written(param, repr);
        }
        match (&signature.result, method.node.optional("type")) {
            _ if self.loader.is_launchable(id, &signature) => {
                self.vars[VarId::new(0)].domain = Domain::Arguments;
            }
            (Ty::Void, _) | (_, None) => {}
            (result, Some(written)) => {
                let repr = self.loader.repr(result);
                let written = Declarator::new(written, &method.node).written();
                self.result = Some(self.variable("\\result", repr, written));
            }
        }
    }

    fn variable(&mut self, name: &str, repr: Repr, written: String) -> VarId {
        self.vars.push(self.loader.decl(name, &repr, written));
        self.reprs.push(repr)
    }

    /// A new variable that is in scope from now on.
    fn declare(&mut self, name: &str, repr: Repr, written: String) -> VarId {
        let id = self.variable(name, repr, written);
        self.scope.push(Variable { name: name.into(), id, ty: self.vars[id].ty });
        id
    }

    /// The same for a parameter or local variable of the source.
    fn declare_written(&mut self, variable: &Declarator, repr: Repr) -> VarId {
        let id = self.declare(&variable.name, repr, variable.written());
        self.locals.insert(variable.at, id);
        id
    }

    /// What Java makes of an expression.
    fn typed(&self, node: &Syntax) -> Lowered<Typed> {
        Ok(self.attribution.of(node)?)
    }

    fn assuming(&mut self, assumption: &str) {
        if !self.assumptions.iter().any(|known| known == assumption) {
            self.assumptions.push(assumption.into());
        }
    }

    /// Translates the body, and leaves the variables of its outermost block in scope.
    fn method(&mut self, id: MethodId, method: &Method) -> Lowered<()> {
        let owner = &self.loader.types[method.owner];
        if method.is_accessor() && owner.has_cells {
            return self.accessor(method);
        }
        let Some(code) = method.node.optional("body") else {
            return unsupported(&method.node, format!("the method `{}`, which has no body", method.name));
        };
        if !owner.has_cells && method.kind != ProcKind::Static && !self.loader.is_method_of_enum(id) {
            let what = format!("an instance method of `{}`, whose objects are opaque", owner.name);
            return unsupported(&method.node, what);
        }
        self.refuse_rewritten(&method.node, method.owner)?;
        self.loader.attribute_method(id, &mut self.attribution);
        self.assume_initialised(method.owner);
        self.assume_nothing_hidden();
        self.loader.specialisations(method.owner, id).iter().for_each(|assumption| self.assuming(assumption));
        for param in &method.params {
            if self.loader.is_checked_for_null(method, param) {
                let Method { name, .. } = method;
                self.assuming(&format!(
                    "Lombok adds no failing test for `@NonNull {}` to `{name}`",
                    param.name
                ));
            }
        }
        self.bound_narrow_parameters(method);
        if let Some(this) = self.this {
            let mut names = Vec::new();
            code.walk(&mut |part| names.extend((part.kind == "identifier").then(|| part.text())));
            let mut creates = method.kind == ProcKind::Constructor;
            code.walk(&mut |part| creates |= part.kind == "object_creation_expression");
            self.load_captured(code, method.owner, this, |name| creates || names.contains(&name));
        }
        if method.kind == ProcKind::Constructor {
            self.keep_arguments_apart(method);
            let start = code.of_kind("explicit_constructor_invocation").unwrap_or(&code.children[0]);
            self.guarded(start, |body| body.prologue(method, code))?;
        }
        if !method.is_implicit() {
            self.boxes = identity::Boxes::of(code);
            self.statements(code)?;
        }
        if method.stores_components() { self.store_components(method) } else { Ok(()) }
    }

    /// No input that Java cannot hold in a `char`, `byte` or `short` may count as a counterexample.
    fn bound_narrow_parameters(&mut self, method: &Method) {
        for (param, id) in
            method.params.iter().zip(self.vars.indices().skip(usize::from(self.this.is_some())))
        {
            if let Repr::Int(width @ (Width::Byte | Width::Short | Width::Char)) = self.reprs[id] {
                let (low, high) = width.range();
                let bounds = [(Expr::Int(low), Expr::Var(id)), (Expr::Var(id), Expr::Int(high))];
                let condition = Expr::all(bounds.map(|(a, b)| Expr::binary(BinOp::Le, a, b)));
                self.emit(&param.ty, StmtKind::Assume { condition, reason: None });
            }
        }
    }
}
