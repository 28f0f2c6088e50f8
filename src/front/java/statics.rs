//! Static fields.
//!
//! Each is the one cell of a class of its own. Code and formulas are first written with `null` for its address.
//! Then every procedure and predicate that needs the address gets it as a further parameter, so that all else in the
//! verifier sees an ordinary cell.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::typing::FieldRef;
use super::{Loader, TypeId};
use crate::ir::{
    Atom, Class, ClassId, ClassKind, Decl, Expr, Formula, LogicalId, PredId, ProcId, ProcKind, Procedure,
    Program, Span, StmtKind, Type, walk, walk_mut,
};

#[derive(Default)]
pub struct Statics {
    fields: FxHashMap<FieldRef, ClassId>,
    /// In a task, the procedure that initialises each class.
    pub initialisers: BTreeMap<TypeId, ProcId>,
    untranslated: VecDeque<(TypeId, ProcId)>,
}

impl Statics {
    pub fn has_work(&self) -> bool {
        !self.untranslated.is_empty()
    }

    pub fn next_initialiser(&mut self) -> Option<(TypeId, ProcId)> {
        self.untranslated.pop_front()
    }
}

impl Loader {
    /// The class of the cell that holds a static field.
    pub(super) fn static_class(&mut self, field: FieldRef) -> ClassId {
        if let Some(&known) = self.statics.fields.get(&field) {
            return known;
        }
        let decl = self.field_decl(field);
        let id = self.add_static_class(field.owner, decl, self.field(field).variable.at);
        self.statics.fields.insert(field, id);
        if self.is_task {
            self.static_initialiser(field.owner);
        }
        id
    }

    pub(super) fn add_static_class(&mut self, owner: TypeId, decl: Decl, span: Span) -> ClassId {
        let name = format!("{}.{}", self.types[owner].name, decl.name);
        let is_taken = self.program.classes.iter().any(|class| class.name == name);
        let name = if is_taken { format!("{}.{}", self.types[owner].qualified, decl.name) } else { name };
        let class = Class::new(name, vec![decl].into(), span);
        self.program.classes.push(Class {
            binary_name: self.binary_name(owner),
            kind: ClassKind::Static,
            ..class
        })
    }

    /// The procedure that initialises a class, whose translation is queued when it is first needed.
    pub(super) fn static_initialiser(&mut self, class: TypeId) -> ProcId {
        *self.statics.initialisers.entry(class).or_insert_with(|| {
            let proc = self.program.procedures.push(Procedure::new(
                String::new(),
                None,
                ProcKind::Static,
                Span::NONE,
            ));
            self.statics.untranslated.push_back((class, proc));
            proc
        })
    }
}

/// The variable or parameter that holds the address of a static field.
pub fn address(program: &Program, class: ClassId) -> Decl {
    Decl::new(program.classes[class].name.replace('.', "$"), Type::Ref(class))
}

fn has_statics(program: &Program) -> bool {
    program.classes.iter().any(|class| class.kind == ClassKind::Static)
}

/// Gives each procedure the addresses that it or a callee needs, and puts them into its code and formulas.
pub fn pass_addresses(program: &mut Program) {
    if !has_statics(program) {
        return;
    }
    extend_predicates(program);
    let own: IndexVec<ProcId, BTreeSet<ClassId>> =
        program.procedures.iter().map(|it| used_by(program, it)).collect();
    let needed: IndexVec<ProcId, BTreeSet<ClassId>> = (program.procedures.indices())
        .map(|proc| program.reachable(proc).into_iter().flat_map(|it| own[it].iter().copied()).collect())
        .collect();
    for proc in program.procedures.indices() {
        let mut addresses = BTreeMap::new();
        for &class in &needed[proc] {
            let decl = address(program, class);
            let procedure = &mut program.procedures[proc];
            // The launcher of a task makes the cells itself.
            let var = procedure.vars.position(|known| known.ty == decl.ty).unwrap_or_else(|| {
                procedure.params.push(procedure.vars.next_idx());
                procedure.vars.push(decl)
            });
            addresses.insert(class, Expr::Var(var));
        }
        let Some(mut body) = program.procedures[proc].body.take() else { continue };
        walk_mut(&mut body, &mut |stmt| match &mut stmt.kind {
            StmtKind::Load { object, class, .. } | StmtKind::Store { object, class, .. } => {
                if let Some(address) = addresses.get(class) {
                    object.clone_from(address);
                }
            }
            StmtKind::Call { callee, args, .. } => {
                args.extend(needed[*callee].iter().map(|it| addresses[it].clone()))
            }
            StmtKind::Assert(assertion) => {
                complete(program, &mut assertion.formula, &mut |class| addresses[&class].clone())
            }
            _ => {}
        });
        program.procedures[proc].body = Some(body);
    }
    complete_formulas(program);
}

/// Puts the addresses into the predicates, contracts and lemmas that still lack them.
pub fn complete_formulas(program: &mut Program) {
    if !has_statics(program) {
        return;
    }
    extend_predicates(program);
    for proc in program.procedures.indices() {
        let mut contracts = std::mem::take(&mut program.procedures[proc].contracts);
        let procedure = &program.procedures[proc];
        for contract in &mut contracts {
            let mut find = |class| match procedure
                .params
                .iter()
                .find(|&&it| procedure.vars[it].ty == Type::Ref(class))
            {
                Some(&param) => Expr::Var(param),
                None => logical_address(program, &mut contract.logicals, class),
            };
            complete(program, &mut contract.requires, &mut find);
            complete(program, &mut contract.ensures, &mut find);
        }
        program.procedures[proc].contracts = contracts;
    }
    let mut lemmas = std::mem::take(&mut program.lemmas);
    for lemma in &mut lemmas {
        let mut premise = Formula::from(std::mem::take(&mut lemma.premise));
        let mut find = |class| logical_address(program, &mut lemma.logicals, class);
        complete(program, &mut premise, &mut find);
        complete(program, &mut lemma.conclusion, &mut find);
        lemma.premise = premise.cases.remove(0);
    }
    program.lemmas = lemmas;
}

/// A field has one cell, so any variable that a formula says to be its address is.
fn logical_address(program: &Program, logicals: &mut IndexVec<LogicalId, Decl>, class: ClassId) -> Expr {
    let known = logicals.position(|decl| decl.ty == Type::Ref(class));
    Expr::Logical(known.unwrap_or_else(|| logicals.push(address(program, class))))
}

fn extend_predicates(program: &mut Program) {
    let own: IndexVec<PredId, Vec<ClassId>> =
        program.predicates.iter().map(|it| cells_of(program, &it.body)).collect();
    for pred in program.predicates.indices() {
        let under = program.predicates_under([pred]).into_iter();
        for class in under.flat_map(|it| own[it].iter().copied()).collect::<BTreeSet<_>>() {
            let decl = address(program, class);
            let predicate = &mut program.predicates[pred];
            if predicate.params().iter().any(|param| param.ty == decl.ty) {
                continue;
            }
            // The parameters come first, so the other variables move up.
            let arity = predicate.arity;
            let mut moved = |part: &Expr| match *part {
                Expr::Logical(id) if id.index() >= arity => Some(Expr::Logical(id + 1)),
                _ => None,
            };
            predicate.body = predicate.body.map(&mut |expr| expr.substitute(&mut moved));
            predicate.logicals.insert(LogicalId::new(arity), decl);
            predicate.arity += 1;
        }
    }
    for pred in program.predicates.indices() {
        let mut predicate = program.predicates[pred].clone();
        complete(program, &mut predicate.body, &mut |class| {
            logical_address(program, &mut predicate.logicals, class)
        });
        program.predicates[pred] = predicate;
    }
}

/// Gives each static field its address, and each instance the arguments that it lacks.
fn complete(program: &Program, formula: &mut Formula, address: &mut impl FnMut(ClassId) -> Expr) {
    for atom in formula.cases.iter_mut().flat_map(|case| &mut case.atoms) {
        match atom {
            Atom::Cell { root: root @ Expr::Null, class, .. } if program.is_static(Type::Ref(*class)) => {
                *root = address(*class)
            }
            Atom::Cell { .. } => {}
            Atom::Instance { pred, args } => {
                let lacking = &program.predicates[*pred].params()[args.len()..];
                args.extend(lacking.iter().filter_map(|param| param.ty.class()).map(&mut *address));
            }
        }
    }
}

/// The static fields that a formula owns itself, or passes to a predicate.
fn cells_of(program: &Program, formula: &Formula) -> Vec<ClassId> {
    let mut types = Vec::new();
    for atom in formula.cases.iter().flat_map(|case| &case.atoms) {
        match atom {
            Atom::Cell { class, .. } => types.push(Type::Ref(*class)),
            Atom::Instance { pred, .. } => {
                types.extend(program.predicates[*pred].params().iter().map(|it| it.ty))
            }
        }
    }
    types.into_iter().filter(|&ty| program.is_static(ty)).filter_map(Type::class).collect()
}

fn used_by(program: &Program, procedure: &Procedure) -> BTreeSet<ClassId> {
    let formulas = procedure.contracts.iter().flat_map(|contract| [&contract.requires, &contract.ensures]);
    let mut used: BTreeSet<ClassId> = formulas.flat_map(|formula| cells_of(program, formula)).collect();
    walk(procedure.stmts(), &mut |stmt| match &stmt.kind {
        StmtKind::Load { class, .. } | StmtKind::Store { class, .. }
            if program.is_static(Type::Ref(*class)) =>
        {
            used.insert(*class);
        }
        StmtKind::Assert(assertion) => used.extend(cells_of(program, &assertion.formula)),
        _ => {}
    });
    used
}
