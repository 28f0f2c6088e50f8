//! Which values can influence the course of a call: the branches that it takes and the cells that it touches.
//!
//! In `while (p != null) count++`, `p` can and `count` cannot. The analysis ignores the order of statements, so it
//! may take too much for influential, but never too little. Annotations do not count, since a JVM runs past them.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::ir::liveness::variables;
use crate::ir::{ClassId, Expr, FieldId, ProcId, Program, StmtKind, Type, VarId, closure, walk};

/// Something that holds a value.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Location {
    Variable(ProcId, VarId),
    Field(ClassId, FieldId),
    /// Stands for the course of the run itself.
    Course,
}

/// The parameters and fields on which it depends what a call of one procedure does until it returns.
pub struct Influence {
    pub params: Vec<VarId>,
    fields: FxHashSet<(ClassId, FieldId)>,
}

impl Influence {
    pub fn of(program: &Program, proc: ProcId) -> Influence {
        let mut sources: FxHashMap<Location, Vec<Location>> = FxHashMap::default();
        for inner in program.reachable(proc) {
            walk(program.exact_body(inner), &mut |stmt| {
                for (to, from) in flows(program, inner, &stmt.kind) {
                    sources.entry(to).or_default().extend(from);
                }
            });
        }
        let influential = closure([Location::Course], |to| sources.get(&to).cloned().unwrap_or_default());
        let mut params = program.procedures[proc].params.clone();
        params.retain(|&param| influential.contains(&Location::Variable(proc, param)));
        let mut fields = FxHashSet::default();
        for location in influential {
            if let Location::Field(class, field) = location {
                fields.extend(program.classes_admitted(Type::Ref(class)).map(|class| (class, field)));
            }
        }
        Influence { params, fields }
    }

    pub fn has_field(&self, class: ClassId, field: FieldId) -> bool {
        self.fields.contains(&(class, field))
    }
}

/// What a statement of `proc` determines, each with the locations that it does so from.
fn flows(program: &Program, proc: ProcId, stmt: &StmtKind) -> Vec<(Location, Vec<Location>)> {
    use Location::{Course, Field, Variable};
    let read = |expr: &Expr| variables([expr]).into_iter().map(|var| Variable(proc, var)).collect::<Vec<_>>();
    match stmt {
        StmtKind::If { condition, .. } | StmtKind::Assume { condition, .. } => {
            vec![(Course, read(condition))]
        }
        StmtKind::Assign { target, value } | StmtKind::Havoc { target, witness: Some(value) } => {
            vec![(Variable(proc, *target), read(value))]
        }
        StmtKind::Load { target, object, class, field } => {
            vec![(Course, read(object)), (Variable(proc, *target), vec![Field(*class, *field)])]
        }
        StmtKind::Store { object, class, field, value } => {
            vec![(Course, read(object)), (Field(*class, *field), read(value))]
        }
        StmtKind::Free { object, .. } | StmtKind::InstanceOf { object, .. } => vec![(Course, read(object))],
        StmtKind::New { class, fields, .. } => fields
            .iter()
            .enumerate()
            .map(|(at, value)| {
                let (class, field) = program.declared(*class, FieldId::new(at));
                (Field(class, field), read(value))
            })
            .collect(),
        StmtKind::Call { callee, args, targets } => {
            let procedure = &program.procedures[*callee];
            let mut found = Vec::new();
            for (&param, arg) in procedure.params.iter().zip(args) {
                // Nothing is known of what a method without a body does with its arguments.
                let to = if procedure.body.is_some() { Variable(*callee, param) } else { Course };
                found.push((to, read(arg)));
            }
            for (&out, target) in procedure.outs.iter().zip(targets) {
                found.extend(target.map(|target| (Variable(proc, target), vec![Variable(*callee, out)])));
            }
            found
        }
        StmtKind::Havoc { witness: None, .. }
        | StmtKind::Block { .. }
        | StmtKind::Loop { .. }
        | StmtKind::Break(_)
        | StmtKind::Return
        | StmtKind::Fail(_)
        | StmtKind::Assert(_)
        | StmtKind::Unsupported(_) => Vec::new(),
    }
}
