//! Picks, among the facts that hold after a method, those that a person would write.

use crate::ir::{
    Atom, BinOp, Contract, Decl, Expr, Function, LogicalId, Procedure, Program, SymbolicHeap, Type,
};
use crate::prove::{Budget, Knowledge, Theory};

/// The most operators and variables in a fact about elements.
const LENGTH: usize = 20;

/// The most facts about elements in one case of a postcondition.
const FACTS: usize = 3;

/// Steps allowed for showing that one fact about contents follows from the others.
const IMPLYING: u64 = 60;

/// Whether a person would write this fact: an equation, a bound on a number or on a difference, or one of
/// them for a value of a boolean result.
pub fn is_readable(procedure: &Procedure, contract: &Contract, fact: &Expr) -> bool {
    let types = |expr: &Expr| {
        let mut found = Vec::new();
        expr.visit(&mut |part| match part {
            Expr::Var(var) => found.push(procedure.vars[*var].ty),
            Expr::Logical(logical) => found.push(contract.logicals[*logical].ty),
            _ => {}
        });
        found
    };
    match fact {
        _ if speaks_of_elements(fact) => is_readable_of_elements(procedure, contract, fact),
        Expr::Binary(BinOp::Or, guard, fact) => {
            let is_result = procedure.outs.iter().any(|&out| guard.mentions(&Expr::Var(out)));
            is_result && types(guard).len() == 1 && is_readable(procedure, contract, fact)
        }
        Expr::Binary(BinOp::Le | BinOp::Lt, a, b) => {
            [a, b].into_iter().all(|side| matches!(types(side)[..], [] | [Type::Int | Type::Collection(_)]))
        }
        Expr::Binary(BinOp::Eq, a, b) if types(fact).contains(&Type::Opaque) => {
            [a, b].into_iter().all(|side| matches!(**side, Expr::Var(_) | Expr::Logical(_) | Expr::Int(0)))
        }
        _ => true,
    }
}

/// Whether a fact says more of some collection than its size.
pub fn speaks_of_elements(fact: &Expr) -> bool {
    let mut found = false;
    fact.visit(&mut |part| found |= matches!(part, Expr::Apply(it) if it.function != Function::Size));
    found
}

/// A fact about elements is readable if it is short, and is no bound on a measure such as their sum. Such a
/// measure has to be of a collection that the method was given, and be equal to a term over variables.
fn is_readable_of_elements(procedure: &Procedure, contract: &Contract, fact: &Expr) -> bool {
    let is_collection = |expr: &Expr| match expr {
        Expr::Apply(it) => it.ty().collection().is_some(),
        Expr::Logical(logical) => contract.logicals[*logical].ty.collection().is_some(),
        _ => false,
    };
    let is_given = |expr: &Expr| {
        let mut logicals = expr.logicals().into_iter().map(Expr::Logical);
        logicals.all(|logical| !is_collection(&logical) || contract.requires.mentions(&logical))
    };
    let is_result = |expr: &Expr| procedure.outs.iter().any(|&out| *expr == Expr::Var(out));
    let is_flag = |expr: &Expr| match expr {
        Expr::Not(inner) => is_result(inner) || matches!(&**inner, Expr::Not(twice) if is_result(twice)),
        _ => is_result(expr),
    };
    match fact {
        _ if length(fact) > LENGTH => false,
        Expr::Binary(BinOp::Or, guard, fact) => is_flag(guard) && is_readable(procedure, contract, fact),
        Expr::Binary(BinOp::Eq, a, _) if is_collection(a) => true,
        Expr::Binary(BinOp::Eq, a, b) => {
            let is_variable = |side: &Expr| !side.has_contents() && !matches!(side, Expr::Int(_));
            is_given(fact) && (is_variable(a) || is_variable(b))
        }
        Expr::Binary(..) => false,
        Expr::Not(inner) => is_readable_of_elements(procedure, contract, inner),
        _ => true,
    }
}

fn length(expr: &Expr) -> usize {
    let mut count = 0;
    expr.visit(&mut |_| count += 1);
    count
}

/// The contract without those facts of its postcondition that follow from the rest.
pub fn thinned(theory: &Theory, procedure: &Procedure, mut contract: Contract, budget: &Budget) -> Contract {
    for case in &mut contract.ensures.cases {
        let facts = std::mem::take(&mut case.pure);
        let heaps = [&contract.requires.cases[0], &*case];
        let mut knowledge =
            Knowledge::new(theory, budget, &procedure.vars.raw, &contract.logicals.raw, &heaps);
        case.pure = facts.into_iter().filter(|fact| knowledge.add(fact)).collect();
    }
    contract
}

/// A contract with contents, without the facts that follow from others and in a form that can be pasted.
pub fn tidy_contents(
    theory: &Theory,
    procedure: &Procedure,
    mut contract: Contract,
    budget: &Budget,
) -> Contract {
    for case in &mut contract.ensures.cases {
        let known = &contract.requires.cases[0].pure;
        // Of two facts that say the same, the equation stays, or else the shorter one.
        case.pure.sort_by_key(|fact| (!matches!(fact, Expr::Binary(BinOp::Eq, ..)), length(fact)));
        for at in (0..case.pure.len()).rev() {
            let fact = case.pure.remove(at);
            let pure = [&known[..], &case.pure, &[fact.clone().negated()]].concat();
            let denial = SymbolicHeap { atoms: case.atoms.clone(), pure }.into();
            if !theory.refutes(&denial, &procedure.vars.raw, &contract.logicals.raw, &budget.part(IMPLYING)) {
                case.pure.insert(at, fact);
            }
        }
        join_implications(&mut case.pure);
        let mut count = 0;
        case.pure.retain(|fact| {
            count += usize::from(speaks_of_elements(fact));
            count <= FACTS || !speaks_of_elements(fact)
        });
    }
    name_before_use(theory.program, &mut contract);
    contract
}

/// Writes `\result ==> P` and `!\result ==> !P` as `\result == P`.
fn join_implications(facts: &mut Vec<Expr>) {
    // The flag of an implication, the value under which it applies, and what then holds.
    let parts = |fact: &Expr| {
        let Expr::Binary(BinOp::Or, unless, then) = fact else { return None };
        let (mut flag, mut value) = (&**unless, false);
        while let Expr::Not(inner) = flag {
            (flag, value) = (inner, !value);
        }
        matches!(flag, Expr::Var(_)).then(|| (flag.clone(), value, (**then).clone()))
    };
    for fact in facts.clone() {
        let Some((flag, true, meaning)) = parts(&fact) else { continue };
        let converse = Some((flag.clone(), false, meaning.clone().negated()));
        if let Some(at) = facts.iter().position(|other| parts(other) == converse) {
            facts[at] = Expr::binary(BinOp::Eq, flag, meaning);
            facts.retain(|other| *other != fact);
        }
    }
}

/// A name is introduced where it first stands alone, and cannot be used to the left of that. So
/// `this |-> Bag{count: \size(s)} ** items(x, s)` becomes `this |-> Bag{count: ?count} ** items(x, ?s) && count == \size(s)`.
fn name_before_use(program: &Program, contract: &mut Contract) {
    let Contract { logicals, requires, ensures, .. } = contract;
    // A variable that has been replaced by its value still has its name, so it is taken before a new one.
    let used: Vec<LogicalId> = requires.exprs().chain(ensures.exprs()).flat_map(Expr::logicals).collect();
    let mut spare: Vec<LogicalId> = logicals.indices().filter(|id| !used.contains(id)).collect();
    let mut given = Vec::new();
    let cases = requires.cases.iter_mut().chain(&mut ensures.cases);
    for (index, SymbolicHeap { atoms, pure }) in cases.enumerate() {
        let mut named = given.clone();
        let mut equations = Vec::new();
        for (decl, value) in atoms.iter_mut().flat_map(|atom| places(program, atom)) {
            if value.has_contents() && value.logicals().iter().any(|logical| !named.contains(logical)) {
                let is_alike = |&id: &LogicalId| logicals[id].name == decl.name && logicals[id].ty == decl.ty;
                let name = Expr::Logical(match spare.iter().position(is_alike) {
                    Some(at) => spare.remove(at),
                    None => logicals.push(decl.clone()),
                });
                equations.push(Expr::equal(decl.ty, name.clone(), std::mem::replace(value, name)));
            }
            named.extend(value.logicals());
        }
        pure.splice(..0, equations);
        if index == 0 {
            given = named;
        }
    }
    for (id, decl) in logicals.iter_mut_enumerated() {
        if decl.ty.collection().is_some() {
            decl.name = if given.contains(&id) { "s" } else { "t" }.into();
        }
    }
}

/// The fields or the arguments of an atom, each with its declaration.
fn places<'a>(program: &'a Program, atom: &'a mut Atom) -> Vec<(&'a Decl, &'a mut Expr)> {
    match atom {
        Atom::Cell { class, fields, .. } => {
            let decls = &program.classes[*class].fields;
            fields.iter_mut().map(|(field, value)| (&decls[*field], value)).collect()
        }
        Atom::Instance { pred, args } => program.predicates[*pred].params().iter().zip(args).collect(),
    }
}
