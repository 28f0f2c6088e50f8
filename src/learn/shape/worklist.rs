//! The forms `(\each x \in s; F)` that describe the nodes in a stack, queue or array, and the lists in a list.

use crate::ir::{
    Atom, BinOp, ClassId, ClassKind, Collection, Decl, ELEMENTS, Each, Expr, Formula, Kind, PredId, Program,
    Span, SymbolicHeap, Type,
};

/// The variables of `F`: its element, and the first that is free for its own use.
const ELEMENT: usize = 1;
const OWN: usize = 3;

/// For each array or library sequence of references, adds what an element may own.
pub fn add_worklists(program: &mut Program) {
    let sequences: Vec<Collection> =
        program.classes.iter().filter_map(|it| it.contents()).filter(|of| of.kind == Kind::Seq).collect();
    for of in sequences {
        let Some(class) = of.element.ty().class() else { continue };
        // Like a segment, a form has the span of the predicate that it is derived from.
        let mut forms = Vec::new();
        for pred in program.predicates.indices().filter(|&pred| is_plain(program, pred, class)) {
            let span = program.predicates[pred].span;
            forms.extend(bodies(program, pred, class).into_iter().map(|body| (body, span)));
        }
        if program.classes[class].kind == ClassKind::Container {
            forms.push((inner_container(program, class), Span::NONE));
        }
        for ((variables, body), span) in forms {
            let each = Each { of, element: ELEMENT, body: Formula::from(body) };
            let mut known = program.predicates.iter().filter_map(|it| it.each());
            if !known.any(|it| it.of == of && it.body == each.body) {
                program.predicates.push(each.predicate(program.predicates.next_idx(), variables, span));
            }
        }
    }
}

/// `\collection(x, _)`.
fn inner_container(program: &Program, class: ClassId) -> (Vec<Decl>, SymbolicHeap) {
    let contents = Decl { name: "_".into(), ..program.classes[class].fields[ELEMENTS].clone() };
    let fields = vec![(ELEMENTS, Expr::Logical(OWN.into()))];
    let cell = Atom::Cell { root: Expr::Logical(ELEMENT.into()), class, fields };
    (vec![Decl::new("x", Type::Ref(class)), contents], SymbolicHeap { atoms: vec![cell], pure: Vec::new() })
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

/// Each `F` for a predicate that gives only the shape of a structure, with its variables: such a structure, the node
/// alone, or the node and the structure at one of its links.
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
