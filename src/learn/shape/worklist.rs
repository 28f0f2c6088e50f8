//! The forms `(\each x \in s; F)` that describe a stack or queue of nodes.

use crate::ir::{
    Atom, BinOp, ClassId, ClassKind, Collection, Decl, Each, Expr, Formula, Kind, PredId, Program,
    SymbolicHeap, Type,
};

/// The variables of `F`: its element, and the first that is free for its own use.
const ELEMENT: usize = 1;
const OWN: usize = 3;

/// For each library sequence of nodes, and each predicate that gives only the shape of a structure of those, adds
/// what an element may own: a structure, the node alone, or the node and the structure at one of its links.
pub fn add_worklists(program: &mut Program) {
    let containers = program.classes.iter().filter(|class| class.kind == ClassKind::Container);
    let sequences: Vec<Collection> =
        containers.filter_map(|it| it.contents()).filter(|of| of.kind == Kind::Seq).collect();
    for of in sequences {
        let Some(class) = of.element.ty().class() else { continue };
        for pred in
            program.predicates.indices().filter(|&pred| is_plain(program, pred, class)).collect::<Vec<_>>()
        {
            for (variables, body) in bodies(program, pred, class) {
                let each = Each { of, element: ELEMENT, body: Formula::from(body) };
                let is_known = program
                    .predicates
                    .iter()
                    .filter_map(|it| it.each())
                    .any(|it| it.of == of && it.body == each.body);
                if !is_known {
                    // Like a segment, it has the span of the predicate that it is derived from.
                    let derived = each.predicate(
                        program.predicates.next_idx(),
                        variables,
                        program.predicates[pred].span,
                    );
                    program.predicates.push(derived);
                }
            }
        }
    }
}

/// Whether a predicate is recursive, takes a root of this class and at most a number, and names only links.
fn is_plain(program: &Program, pred: PredId, class: ClassId) -> bool {
    let predicate = &program.predicates[pred];
    let types: Vec<Type> = predicate.params().iter().map(|param| param.ty).collect();
    matches!(types[..], [root] | [root, Type::Int] if root == Type::Ref(class))
        && predicate.unsupported.is_none()
        && predicate.body.predicates().any(|used| used == pred)
        && program
            .fields_under([pred])
            .iter()
            .all(|&(class, field)| program.classes[class].fields[field].ty.is_ref())
}

/// Each `F`, with its variables.
fn bodies(program: &Program, pred: PredId, class: ClassId) -> Vec<(Vec<Decl>, SymbolicHeap)> {
    let name = |at: usize| Expr::Logical(at.into());
    let params = program.predicates[pred].params();
    let element = Decl::new("x", Type::Ref(class));
    let variables: Vec<Decl> = [&element].into_iter().chain(&params[1..]).cloned().collect();
    let instance = |root| Atom::Instance {
        pred,
        args: [name(root)].into_iter().chain((params.len() > 1).then(|| name(OWN))).collect(),
    };
    let cell = |fields| Atom::Cell { root: name(ELEMENT), class, fields };
    let is_node = Expr::binary(BinOp::Same, name(ELEMENT), Expr::Null).negated();

    let mut found = vec![
        (variables.clone(), SymbolicHeap { atoms: vec![instance(ELEMENT)], pure: vec![is_node] }),
        (variables.clone(), SymbolicHeap { atoms: vec![instance(ELEMENT)], pure: Vec::new() }),
        (vec![element], SymbolicHeap { atoms: vec![cell(Vec::new())], pure: Vec::new() }),
    ];
    let links: Vec<_> = program.fields_under([pred]).into_iter().filter(|link| link.0 == class).collect();
    for &(_, field) in links.iter().filter(|_| links.len() > 1) {
        let rest = OWN + params.len() - 1;
        let variables = [&variables[..], &[program.classes[class].fields[field].clone()]].concat();
        let atoms = vec![cell(vec![(field, name(rest))]), instance(rest)];
        found.push((variables, SymbolicHeap { atoms, pure: Vec::new() }));
    }
    found
}
