//! Inserts annotations into the text of a Java file.

use std::collections::BTreeMap;

use super::syntax::{self, Syntax};
use crate::front::annotate::Additions;
use crate::ir::print::{self, Printer};
use crate::ir::{Contract, Expr, FileId, Invariant, ProcId, ProcKind, Procedure, Program, StmtKind, walk};

/// The text of `file` with the additions as comments.
pub fn annotated(program: &Program, file: FileId, additions: &Additions) -> String {
    let text = &program.files[file].text;
    let mut insertions = assertions(program, file, additions);
    for (id, contract) in &additions.contracts {
        let proc = &program.procedures[*id];
        let clauses = step(program, *id, contract);
        let inserted = insertions.entry(proc.span.start as usize).or_default();
        if !inserted.contains(&clauses)
            && !proc.contracts.iter().any(|old| step(program, *id, old) == clauses)
        {
            inserted.push(clauses);
        }
    }

    let newline = if text.contains("\r\n") { "\r\n" } else { "\n" };
    let (mut copy, mut done) = (String::new(), 0);
    for (at, clauses) in insertions.into_iter().filter(|(_, clauses)| !clauses.is_empty()) {
        copy += &text[std::mem::replace(&mut done, at)..at];
        let indent = text[..at].rsplit('\n').next().unwrap_or_default();
        if indent.trim().is_empty() {
            copy.extend(
                clauses
                    .iter()
                    .flat_map(|clause| clause.lines())
                    .map(|line| format!("//@ {line}{newline}{indent}")),
            );
        } else {
            copy += &format!("/*@ {} @*/ ", clauses.join(" ").replace("\n  ", " "));
        }
    }
    copy += &text[done..];
    for definition in definitions(program, additions) {
        copy += if copy.ends_with('\n') { "" } else { newline };
        copy += newline;
        copy.extend(definition.lines().map(|line| format!("//@ {line}{newline}")));
    }
    copy
}

/// The predicates, and the lemmas that the program lacks.
fn definitions(program: &Program, additions: &Additions) -> Vec<String> {
    let mut known: Vec<String> = program.lemmas.iter().map(|lemma| print::lemma(program, lemma)).collect();
    let written = known.len();
    known.extend(
        additions
            .predicates
            .iter()
            .filter(|&&pred| !program.predicates[pred].is_each())
            .map(|&pred| print::predicate(program, pred)),
    );
    for lemma in additions.lemmas.iter().map(|lemma| print::lemma(program, lemma)) {
        if !known.contains(&lemma) {
            known.push(lemma);
        }
    }
    known.split_off(written)
}

/// A contract with its `within`, a clause to a line.
fn step(program: &Program, proc: ProcId, contract: &Contract) -> String {
    let entry = contract.within.map(|entry| entry_name(program, entry)).unwrap_or_default();
    let clauses = print::clauses(program, proc, contract).join("\n  ");
    format!("within {entry}:\n  {clauses}")
}

/// The qualified name, with the types of the parameters unless it is certain that there is no overload.
fn entry_name(program: &Program, id: ProcId) -> String {
    let entry = &program.procedures[id];
    let class = entry
        .class
        .map(|class| program.classes[class].binary_name.replace('$', ".") + ".")
        .unwrap_or_default();
    let is_overload = |other: &&Procedure| {
        other.class == entry.class && other.name == entry.name && !matches!(other.kind, ProcKind::Loop(_))
    };
    if entry.span.file == 0 && program.procedures.iter().filter(is_overload).count() == 1 {
        return format!("{class}{}", entry.name);
    }
    let params = entry.params.iter().skip(usize::from(entry.kind != ProcKind::Static));
    let types: Vec<String> = params.map(|&param| print::erased(&entry.vars[param].written)).collect();
    format!("{class}{}({})", entry.name, types.join(", "))
}

/// An `assert` for each invariant that can be written, by the offset at which it goes.
fn assertions(program: &Program, file: FileId, additions: &Additions) -> BTreeMap<usize, Vec<String>> {
    let mut found: BTreeMap<usize, Vec<String>> = BTreeMap::new();
    let parsed = (!additions.invariants.is_empty()).then(|| syntax::parse(file, &program.files[file].text));
    let Some(Ok(syntax::Parsed { root, .. })) = parsed else { return found };
    let mut bodies = rustc_hash::FxHashMap::default();
    root.walk(&mut |node| bodies.extend(node.optional("body").map(|body| (node.span, body))));
    // An invariant holds under the entry's own precondition only, and a caller may run the body under another.
    let called: rustc_hash::FxHashSet<ProcId> =
        program.procedures.iter().flat_map(Procedure::callees).collect();
    for (entry, invariant) in additions.invariants.iter().filter(|(entry, _)| !called.contains(entry)) {
        let proc = &program.procedures[*entry];
        if let Some(body) = bodies.get(&proc.span)
            && let Some(at) = boundary(program, proc, body, invariant.before)
            && let Some(clause) = assertion(program, *entry, invariant, &declared_before(body, at))
        {
            found.entry(at).or_default().push(clause);
        }
    }
    found
}

/// The offset of the source statement, or closing brace, at which the IR statement `index` begins.
///
/// There is none after a loop, since an assertion there would change what the loop's procedure returns.
fn boundary(program: &Program, proc: &Procedure, body: &Syntax, index: usize) -> Option<usize> {
    let (earlier, later) = proc.stmts().split_at_checked(index)?;
    let mut blocked = false;
    walk(earlier, &mut |stmt| {
        blocked |= matches!(stmt.kind, StmtKind::Call { callee, .. } if matches!(program.procedures[callee].kind, ProcKind::Loop(_)));
    });
    let source = match later.first() {
        Some(next) => {
            body.parts().find(|part| (part.span.start..part.span.end).contains(&next.span.start))?
        }
        None => body.children.last()?,
    };
    let follows =
        earlier.last().is_none_or(|last| last.span.end <= source.span.start && last.kind != StmtKind::Return);
    (follows && !blocked && source.kind != "explicit_constructor_invocation").then(|| source.start())
}

/// The local variables of the outermost block that are in scope at an offset.
fn declared_before(body: &Syntax, at: usize) -> Vec<&str> {
    let declarations =
        body.parts().filter(|part| part.kind == "local_variable_declaration" && part.start() < at);
    declarations
        .flat_map(|part| part.all("declarator"))
        .map(|declarator| declarator.get("name").text())
        .collect()
}

/// The `assert` clause, if each variable of the invariant has a name at its place.
fn assertion(program: &Program, entry: ProcId, invariant: &Invariant, locals: &[&str]) -> Option<String> {
    let proc = &program.procedures[entry];
    let [contract] = proc.written().collect::<Vec<_>>()[..] else { return None };
    let (logicals, formula) = (&invariant.assertion.logicals, &invariant.assertion.formula);
    let mut printer = Printer::new(program, Some(entry), logicals);
    for (id, decl) in proc.vars.iter_enumerated().filter(|(id, _)| formula.mentions(&Expr::Var(*id))) {
        let unique = proc.vars.iter().filter(|other| other.name == decl.name).count() == 1;
        let ghost = contract.ghosts.iter().any(|ghost| ghost.1 == id);
        (unique && (ghost || proc.params.contains(&id) || locals.contains(&decl.name.as_str())))
            .then_some(())?;
    }
    for (id, decl) in contract.logicals.iter_enumerated() {
        let logical = Expr::Logical(id);
        if contract.requires.mentions(&logical) && formula.mentions(&logical) {
            let everywhere =
                contract.requires.cases.iter().all(|case| case.exprs().any(|e| e.mentions(&logical)));
            (everywhere && printer.expr(&logical) == decl.name).then(|| printer.known(id))?;
        }
    }
    Some(format!("assert {};", printer.formula(formula)))
}
