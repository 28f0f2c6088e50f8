//! Checks formulas and brings them into disjunctive form.

use index_vec::IndexVec;

use super::ast::{Op, Param, Place, Term, TermKind, Word};
use super::containers::is_container;
use super::contents::require_kind;
use super::reads::Reads;
use super::{Checked, Mistake, Objection, mistake, suggestion, wrong};
use crate::ir::{
    Atom, BinOp, ClassId, Decl, EACH, Each, Expr, FieldId, Formula, LogicalId, PredId, Program, SymbolicHeap,
    Type, VarId,
};

/// How many alternatives a formula may have once `**` and `&&` are multiplied out.
const MAX_CASES: usize = 256;

/// How many atoms and facts an alternative may have.
const MAX_PARTS: usize = 1000;

/// The declarations that an annotation can name.
pub trait Scope {
    fn program(&self) -> &Program;
    fn type_named(&mut self, name: &Word) -> Result<Type, Mistake>;
    fn predicate_named(&mut self, name: &Word) -> Result<PredId, Mistake>;
    fn constant_named(&mut self, name: &str) -> Option<(Expr, Type)>;

    /// The type of a collection of the library with these type arguments.
    fn container_named(&mut self, _: &Word, _arguments: &[Word]) -> Option<Type> {
        None
    }

    /// The class that holds the static field of this name.
    fn static_named(&mut self, _: &str) -> Option<ClassId> {
        None
    }

    /// The value of a field that code never reads, since it is a constant.
    fn constant_field(&mut self, _: ClassId, _: &str) -> Option<Expr> {
        None
    }

    /// Adds the predicate of a form that stands at `at`, if the program can still be changed.
    fn add_each(&mut self, _: &Each, _variables: Vec<Decl>, _at: Place) -> Option<PredId> {
        None
    }

    /// Whether `predicate_named` knows the name, if only to find it ambiguous.
    fn is_predicate(&mut self, name: &str) -> bool {
        self.predicate_names().iter().any(|known| known == name)
    }

    // The rest serves only to tell JML from a mistake, and to find what a mistake meant.

    fn predicate_names(&self) -> Vec<String> {
        self.program().predicates.iter().map(|predicate| predicate.name.clone()).collect()
    }

    /// The fields and constants that code here can name without a qualifier.
    fn field_names(&self) -> Vec<String> {
        Vec::new()
    }

    fn field_named(&mut self, _: &str) -> JavaMember {
        JavaMember::Absent
    }

    /// For a name, which may be qualified, and a number of arguments.
    fn method_named(&mut self, _: &str, _: usize) -> JavaMember {
        JavaMember::Absent
    }

    fn has_superclass(&self, _: ClassId) -> bool {
        false
    }

    /// Whether a clause that is unread may have declared the name.
    fn is_in_unread_clause(&self, _: &str) -> bool {
        false
    }
}

/// Whether the Java code has a field or method of some name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum JavaMember {
    Declared,
    /// It may be inherited or imported.
    Possible,
    Absent,
}

/// A program variable that an annotation can name.
#[derive(Clone)]
pub struct Variable {
    pub name: String,
    pub id: VarId,
    pub ty: Type,
}

/// The logical variables of one declaration.
#[derive(Clone, Default)]
pub struct Logicals {
    pub decls: IndexVec<LogicalId, Decl>,
    /// Those that every alternative so far has introduced.
    pub visible: Vec<LogicalId>,
    /// Those that only some alternatives have.
    pub(super) partial: Vec<LogicalId>,
    /// The variables of the forms such as `\forall` around the term that is being checked, the innermost last.
    pub(super) bound: Vec<Decl>,
    /// The names of those whose forms have ended.
    pub(super) once_bound: Vec<String>,
    pub(super) reads: Reads,
    /// Whether a `decreases` clause is being checked.
    pub(super) is_ranking: bool,
}

impl Logicals {
    /// Whether a postcondition is being checked, in which a new name stands only for some value.
    pub(super) fn is_conclusion(&self) -> bool {
        self.reads.entry.is_some()
    }
}

pub struct Checker<'a> {
    pub scope: &'a mut dyn Scope,
    /// A later one hides an earlier one of the same name.
    pub variables: &'a [Variable],
    pub logicals: &'a mut Logicals,
}

impl Checker<'_> {
    pub fn declare(&mut self, param: &Param) -> Result<LogicalId, Mistake> {
        let ty = self.declared_type(param)?;
        let written = match (ty, &param.arguments[..]) {
            (Type::Collection(_), [element]) => format!("{}<{}>", param.ty.text, element.text),
            _ => param.ty.text.clone(),
        };
        self.introduce(&param.name, Decl { written, ..Decl::new(&param.name.text, ty) })
    }

    /// Objects to a name that a new variable cannot have.
    pub(super) fn check_new_name(&self, name: &Word) -> Result<(), Mistake> {
        let Word { text, at } = name;
        if text.contains(['.', '\\']) || ["this", "null", "true", "false"].contains(&text.as_str()) {
            return mistake(*at, format!("`{text}` cannot be the name of a variable"));
        }
        if self.is_partial(text) || self.variable(text).is_some() {
            return mistake(*at, format!("`{text}` is already declared"));
        }
        Ok(())
    }

    /// Whether only some alternatives have introduced the name.
    pub(super) fn is_partial(&self, name: &str) -> bool {
        self.logicals.partial.iter().any(|&id| self.logicals.decls[id].name == name)
    }

    /// Alternatives that introduce the same name at the same type share one variable.
    pub(super) fn introduce(&mut self, name: &Word, decl: Decl) -> Result<LogicalId, Mistake> {
        self.check_new_name(name)?;
        let Logicals { decls, visible, partial, .. } = &mut *self.logicals;
        if visible.len() + partial.len() >= MAX_PARTS {
            return mistake(name.at, format!("this formula has more names than the limit of {MAX_PARTS}"));
        }
        let id = decls
            .position(|old| old.name == decl.name && old.ty == decl.ty)
            .unwrap_or_else(|| decls.push(decl));
        visible.push(id);
        Ok(id)
    }

    /// A formula that stands by itself.
    pub fn formula(&mut self, term: &Term) -> Checked<Formula> {
        self.logicals.start_formula([term]);
        let mut formula = self.part(term)?;
        match self.logicals.finish_formula(&mut formula, None).into_iter().next() {
            Some((at, gap)) => Err(Objection::Gap(at, gap)),
            None => Ok(formula),
        }
    }

    /// A part of a formula, between [`Logicals::start_formula`] and [`Logicals::finish_formula`].
    pub fn part(&mut self, term: &Term) -> Checked<Formula> {
        let heap = |atom| SymbolicHeap { atoms: vec![atom], pure: Vec::new() }.into();
        match &term.kind {
            TermKind::Bracketed(inner) => self.part(inner),
            TermKind::Name(name) if name == "true" || self.is_emp(name) => Ok(Formula::emp()),
            TermKind::Binary(op @ (Op::And | Op::Star), a, b) => {
                let (left, right) = (self.part(a)?, self.part(b)?);
                let owns = |formula: &Formula| formula.cases.iter().any(|case| !case.atoms.is_empty());
                if *op == Op::And && owns(&left) && owns(&right) {
                    return wrong(term.at, "both sides of `&&` own cells; join them with `**`");
                }
                Ok(conjoin(&left, &right, term.at)?)
            }
            TermKind::Binary(Op::Or, a, b) if !self.is_plain_fact(term) => self.alternatives(a, b, term.at),
            TermKind::Exists(params, body) => {
                params.iter().try_for_each(|param| self.declare(param).map(drop))?;
                self.part(body)
            }
            TermKind::Cell { root, class, fields } => self.cell(root, class, fields).map(Formula::from),
            TermKind::Static(field, value) => self.static_field(field, value).map(heap),
            TermKind::Binder(binder) if binder.word.text == EACH => self.each(binder).map(heap),
            TermKind::Call(name, args) if is_container(name) => self.container(name, args).map(heap),
            TermKind::Call(name, args) if !name.text.starts_with('\\') => self.instance(name, args).map(heap),
            _ => Ok(SymbolicHeap { atoms: Vec::new(), pure: vec![self.fact(term)?] }.into()),
        }
    }

    /// Whether a term speaks of the heap, or introduces a name, which no term of JML does.
    pub(super) fn is_spatial(&mut self, term: &Term) -> bool {
        match &term.unbracketed().kind {
            TermKind::Cell { .. }
            | TermKind::Static(..)
            | TermKind::Binary(Op::Star, ..)
            | TermKind::Fresh(_) => true,
            TermKind::Binary(_, a, b) => self.is_spatial(a) || self.is_spatial(b),
            TermKind::Name(name) => name == "emp" && self.variable(name).is_none(),
            TermKind::Call(name, _) if is_container(name) => true,
            TermKind::Binder(binder) => binder.word.text == EACH,
            TermKind::Call(name, args) => {
                self.scope.is_predicate(&name.text)
                    && self.scope.method_named(&name.text, args.len()) != JavaMember::Declared
            }
            _ => false,
        }
    }

    fn is_emp(&self, name: &str) -> bool {
        name == "emp" && self.variable(name).is_none_or(|(_, ty)| ty != Type::Bool)
    }

    /// Whether a formula says nothing of the heap and introduces no name.
    fn is_plain_fact(&self, term: &Term) -> bool {
        match &term.unbracketed().kind {
            TermKind::Binary(Op::And | Op::Or, a, b) => self.is_plain_fact(a) && self.is_plain_fact(b),
            TermKind::Binary(Op::Star, ..)
            | TermKind::Cell { .. }
            | TermKind::Static(..)
            | TermKind::Exists(..) => false,
            TermKind::Call(name, _) => name.text.starts_with('\\') && !is_container(name),
            TermKind::Binder(binder) if binder.word.text == EACH => false,
            TermKind::Name(name) => !self.is_emp(name),
            _ => !term.contains(&|kind| matches!(kind, TermKind::Fresh(_))),
        }
    }

    fn alternatives(&mut self, a: &Term, b: &Term, at: Place) -> Checked<Formula> {
        let before = (self.logicals.visible.clone(), self.logicals.partial.clone());
        let mut formula = self.part(a)?;
        let left_visible = std::mem::replace(&mut self.logicals.visible, before.0);
        let left_partial = std::mem::replace(&mut self.logicals.partial, before.1);
        formula.cases.extend(self.part(b)?.cases);

        let Logicals { visible, partial, .. } = &mut *self.logicals;
        partial.extend(left_partial.iter().chain(&left_visible).chain(&*visible));
        visible.retain(|id| left_visible.contains(id));
        partial.retain(|id| !visible.contains(id));
        partial.sort();
        partial.dedup();
        check_cases(formula.cases.len(), at)?;
        Ok(formula)
    }

    fn cell(&mut self, root: &Term, name: &Word, written: &[(Word, Term)]) -> Checked<SymbolicHeap> {
        let Type::Ref(class) = self.scope.type_named(name)? else {
            let hint =
                suggestion(&name.text, self.scope.program().classes.iter().map(|class| class.name.as_str()));
            return wrong(name.at, format!("`{}` is not a class of this program{hint}", name.text));
        };
        let root = self.address(root, class)?;
        let mut fields = Vec::new();
        for (word, value) in written {
            let decls = &self.scope.program().classes[class].fields;
            let Some(field) = decls.position(|decl| decl.name == word.text) else {
                let hint = suggestion(&word.text, decls.iter().map(|decl| decl.name.as_str()));
                return wrong(word.at, format!("`{}` has no field `{}`{hint}", name.text, word.text));
            };
            if fields.iter().any(|(earlier, _)| *earlier == field) {
                return wrong(word.at, format!("the field `{}` is named twice", word.text));
            }
            let ty = decls[field].ty;
            fields.push((field, self.argument(value, ty)?));
        }
        let mut pure = Vec::new();
        fields.retain(|(field, value)| {
            let Decl { name, ty, .. } = self.scope.program().classes[class].fields[*field].clone();
            let constant = self.scope.constant_field(class, &name);
            constant.map(|constant| pure.push(Expr::equal(ty, value.clone(), constant))).is_none()
        });
        Ok(SymbolicHeap { atoms: vec![Atom::Cell { root, class, fields }], pure })
    }

    /// The address of a cell of `class`, which may have any type that admits the class.
    fn address(&mut self, root: &Term, class: ClassId) -> Checked<Expr> {
        if matches!(root.kind, TermKind::Wildcard | TermKind::Fresh(_)) {
            return self.argument(root, Type::Ref(class));
        }
        let (expr, ty) = match &root.kind {
            TermKind::Name(name) => self.name(name, root.at, true)?,
            _ => self.term(root)?,
        };
        if self.scope.program().admits(ty, class) {
            Ok(expr)
        } else {
            self.fit((expr, ty), Type::Ref(class), root.at)
        }
    }

    /// `C.f |-> t`. The front end puts the field's address in the place of `null`, once it has one.
    fn static_field(&mut self, field: &Term, value: &Term) -> Checked<Atom> {
        let class = match &field.kind {
            TermKind::Name(name) if self.variable(name.split('.').next().unwrap_or(name)).is_none() => {
                self.scope.static_named(name)
            }
            _ => None,
        };
        let Some(class) = class else {
            let message = "an object is written `x |-> Class{...}`; only a static field that is no constant is \
                           written `Class.field |-> value`";
            return wrong(value.at, message);
        };
        let value = self.argument(value, self.scope.program().classes[class].fields.raw[0].ty)?;
        Ok(Atom::Cell { root: Expr::Null, class, fields: vec![(FieldId::new(0), value)] })
    }

    fn instance(&mut self, name: &Word, args: &[Term]) -> Checked<Atom> {
        let objection = match self.predicate_instance(name, args) {
            Err(Objection::Mistake(mistake)) => mistake,
            other => return other,
        };
        // Only what is no instance of a predicate is taken for a call of a method.
        let is_known = self.scope.is_predicate(&name.text);
        self.refuse_method(name, args, is_known)?;
        let hint = if is_known { String::new() } else { self.nearest_callable(&name.text) };
        wrong(objection.at, objection.message + &hint)
    }

    fn predicate_instance(&mut self, name: &Word, args: &[Term]) -> Checked<Atom> {
        let pred = self.scope.predicate_named(name)?;
        let program = self.scope.program();
        let params = program.predicates[pred].params().iter().map(|param| param.ty);
        let types: Vec<Type> = params.filter(|&ty| !program.is_static(ty)).collect();
        check_arity(name, types.len(), args)?;
        let args =
            args.iter().zip(types).map(|(arg, ty)| self.argument(arg, ty)).collect::<Result<_, _>>()?;
        Ok(Atom::Instance { pred, args })
    }

    pub(super) fn argument(&mut self, term: &Term, ty: Type) -> Checked<Expr> {
        match &term.kind {
            TermKind::Wildcard => Ok(Expr::Logical(self.logicals.decls.push(Decl::new("_", ty)))),
            TermKind::Fresh(name) => Ok(Expr::Logical(self.introduce(name, Decl::new(&name.text, ty))?)),
            TermKind::Name(name) => {
                let typed = self.name(name, term.at, true)?;
                self.fit(typed, ty, term.at)
            }
            _ => self.expect(term, ty),
        }
    }

    /// A pure conjunct. `?name == t` introduces a name for `t`.
    fn fact(&mut self, term: &Term) -> Checked<Expr> {
        if let TermKind::Binary(Op::Equal, a, b) = &term.kind
            && let (TermKind::Fresh(_), _, fresh, other) | (_, TermKind::Fresh(_), other, fresh) =
                (&a.kind, &b.kind, a, b)
        {
            let (value, ty) = self.term(other)?;
            require_kind(&value, other.at)?;
            let op = if ty.is_ref() { BinOp::Same } else { BinOp::Eq };
            return Ok(Expr::binary(op, self.argument(fresh, ty)?, value));
        }
        self.expect(term, Type::Bool)
    }
}

pub(super) fn check_arity(name: &Word, arity: usize, args: &[Term]) -> Checked<()> {
    if args.len() == arity {
        return Ok(());
    }
    let plural = if arity == 1 { "" } else { "s" };
    wrong(name.at, format!("`{}` takes {arity} argument{plural}, not {}", name.text, args.len()))
}

fn check_cases(count: usize, at: Place) -> Result<(), Mistake> {
    if count > MAX_CASES {
        return mistake(at, format!("this formula has more alternatives than the limit of {MAX_CASES}"));
    }
    Ok(())
}

/// `left ** right`, multiplied out.
pub fn conjoin(left: &Formula, right: &Formula, at: Place) -> Result<Formula, Mistake> {
    check_cases(left.cases.len() * right.cases.len(), at)?;
    let parts = |formula: &Formula| {
        formula.cases.iter().map(|case| case.atoms.len() + case.pure.len()).max().unwrap_or(0)
    };
    if parts(left) + parts(right) > MAX_PARTS {
        return mistake(at, format!("this formula has more conjuncts than the limit of {MAX_PARTS}"));
    }
    let join = |a: &SymbolicHeap, b: &SymbolicHeap| SymbolicHeap {
        atoms: [&a.atoms[..], &b.atoms].concat(),
        pure: [&a.pure[..], &b.pure].concat(),
    };
    Ok(Formula {
        cases: left.cases.iter().flat_map(|a| right.cases.iter().map(move |b| join(a, b))).collect(),
    })
}
