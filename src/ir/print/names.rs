//! Chooses names that mean one thing each.

use index_vec::IndexVec;
use rustc_hash::FxHashSet;

use crate::ir::{ClassId, Collection, Decl, Kind, LogicalId, PredId, Procedure, Program, Type, VarId};

/// The variables of a procedure under distinct names. Parameters and outs have the first claim to theirs.
pub fn variables(proc: &Procedure) -> IndexVec<VarId, Decl> {
    let mut vars = proc.vars.clone();
    let mut taken = FxHashSet::default();
    let mut named = FxHashSet::default();
    let order = proc.params.iter().chain(&proc.outs).copied().chain(proc.vars.indices());
    let clashing: Vec<VarId> =
        order.filter(|&var| named.insert(var) && !taken.insert(vars[var].name.clone())).collect();
    for var in clashing {
        vars[var].name = unused(&vars[var].name, &mut taken);
    }
    vars
}

/// The logical variables under names that differ from each other and from those of `vars`. One may share
/// its name with a ghost, which holds its value.
pub(super) fn logicals(
    logicals: &IndexVec<LogicalId, Decl>,
    vars: &IndexVec<VarId, Decl>,
    proc: Option<&Procedure>,
) -> IndexVec<LogicalId, Decl> {
    let is_ghost =
        |var| proc.iter().flat_map(|p| &p.contracts).flat_map(|c| &c.ghosts).any(|ghost| ghost.1 == var);
    let mut taken: FxHashSet<String> =
        ["null", "true", "false", "emp"].into_iter().chain(proc.map(|_| "this")).map(String::from).collect();
    taken
        .extend(vars.iter_enumerated().filter(|(var, _)| !is_ghost(*var)).map(|(_, decl)| decl.name.clone()));
    let mut logicals = logicals.clone();
    let (named, nameless): (Vec<_>, Vec<_>) = logicals.iter_mut().partition(|decl| decl.name != "_");
    for decl in named.into_iter().chain(nameless) {
        let plain: String = decl.name.chars().filter(|&c| c.is_alphanumeric() || c == '_').collect();
        let plain = plain.trim_start_matches(|c: char| c.is_numeric());
        decl.name = unused(if matches!(plain, "" | "_") { "v" } else { plain }, &mut taken);
    }
    logicals
}

/// `name`, with a number before its primes if it is taken.
fn unused(name: &str, taken: &mut FxHashSet<String>) -> String {
    let (stem, primes) = name.split_at(name.trim_end_matches('\'').len());
    let mut candidate = name.to_string();
    let mut number = 0;
    while !taken.insert(candidate.clone()) {
        number += 1;
        candidate = format!("{stem}{number}{primes}");
    }
    candidate
}

/// The simple name, or the qualified one if another class has the same.
pub fn class_name(program: &Program, class: ClassId) -> String {
    let class = &program.classes[class];
    if let Some(of) = class.array() {
        let of_cells = of.element.ty().class().map(|element| class_name(program, element) + "[]");
        return of_cells.unwrap_or_else(|| class.name.clone());
    }
    if class.contents().is_some() {
        return class.name.clone();
    }
    match program.classes.iter().filter(|other| other.name == class.name).count() {
        1 => class.name.clone(),
        _ => class.binary_name.replace('$', "."),
    }
}

/// The name, after that of its file if another file defines the same.
pub fn predicate_name(program: &Program, pred: PredId) -> String {
    let pred = &program.predicates[pred];
    let shared =
        program.predicates.iter().any(|other| other.name == pred.name && other.span.file != pred.span.file);
    match program.files.get(pred.span.file).and_then(|file| file.path.file_stem()) {
        Some(file) if shared => format!("{}.{}", file.to_string_lossy(), pred.name),
        _ => pred.name.clone(),
    }
}

pub fn type_name(program: &Program, ty: Type) -> String {
    match ty {
        Type::Int => "int".into(),
        Type::Bool => "boolean".into(),
        Type::Opaque => "Object".into(),
        Type::Ref(class) => class_name(program, class),
        Type::Collection(Collection { kind, element }) => {
            let word = match kind {
                Kind::Seq => "seq",
                Kind::Bag => "bag",
                Kind::Set => "set",
            };
            format!("\\{word}<{}>", type_name(program, element.ty()))
        }
    }
}

/// A written type without its qualifiers and type arguments: `Map.Entry<K, V>...` gives `Entry[]`.
pub fn erased(written: &str) -> String {
    let mut depth = 0;
    let outside = |&c: &char| {
        depth += i32::from(c == '<') - i32::from(c == '>');
        depth == 0 && c != '>' && !c.is_whitespace()
    };
    let plain: String = written.replace("...", "[]").chars().filter(outside).collect();
    plain.rsplit('.').next().unwrap_or_default().into()
}
