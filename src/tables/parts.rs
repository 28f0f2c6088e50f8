//! The parts that shapes are made of: a cell or a predicate instance at a term.

use crate::facts::{TermId, Vocabulary};
use crate::ir::print::{class_name, predicate_name};
use crate::ir::{ClassId, FieldId, PredId, Program, Type};
use crate::run::Checker;

/// The most ways to fill the reference parameters of one predicate at one root.
const MAX_LINKINGS: usize = 24;

/// What a predicate's parameter is given.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Link {
    Null,
    Term(TermId),
    /// Whatever the heap says. Every parameter that is no reference is left free.
    Free,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum PartKind {
    /// One cell, in which these fields are null.
    Cell { class: ClassId, nulls: Vec<FieldId> },
    /// A link for each parameter, the root's included.
    Instance { pred: PredId, links: Vec<Link> },
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Part {
    pub root: TermId,
    pub kind: PartKind,
}

impl Part {
    /// The cell at `root`, then each of `preds` rooted there with null and `terms` as its other references.
    pub fn all_at(
        program: &Program,
        checker: &Checker,
        vocabulary: &Vocabulary,
        preds: &[PredId],
        root: TermId,
        terms: &[TermId],
    ) -> Vec<Part> {
        let Type::Ref(class) = vocabulary.terms[root].ty else { return Vec::new() };
        let mut kinds = vec![PartKind::Cell { class: program.only_class(class), nulls: Vec::new() }];
        for &pred in preds {
            let (params, inputs) = (program.predicates[pred].params(), checker.inputs(pred));
            if inputs.first().is_none_or(|&first| !program.accepts(params[first].ty, Type::Ref(class))) {
                continue;
            }
            let choices = |param: usize| match params[param].ty {
                _ if param == inputs[0] => vec![Link::Term(root)],
                ty @ Type::Ref(_) => {
                    let others = terms.iter().filter(|&&term| vocabulary.terms[term].ty == ty);
                    let free = (!inputs.contains(&param)).then_some(Link::Free);
                    [Link::Null].into_iter().chain(others.map(|&term| Link::Term(term))).chain(free).collect()
                }
                _ => vec![Link::Free],
            };
            let linkings =
                (0..params.len()).map(choices).fold(vec![Vec::new()], |starts, choices: Vec<Link>| {
                    let longer = starts
                        .iter()
                        .flat_map(|start| choices.iter().map(|&link| [&start[..], &[link]].concat()));
                    longer.take(MAX_LINKINGS).collect()
                });
            kinds.extend(linkings.into_iter().map(|links| PartKind::Instance { pred, links }));
        }
        kinds.into_iter().map(|kind| Part { root, kind }).collect()
    }

    /// The terms that it mentions.
    pub fn terms(&self) -> Vec<TermId> {
        let PartKind::Instance { links, .. } = &self.kind else { return vec![self.root] };
        links.iter().filter_map(|link| if let Link::Term(term) = link { Some(*term) } else { None }).collect()
    }

    pub fn pred(&self) -> Option<PredId> {
        match self.kind {
            PartKind::Instance { pred, .. } => Some(pred),
            PartKind::Cell { .. } => None,
        }
    }

    /// As the annotation language writes it.
    pub fn name(&self, program: &Program, vocabulary: &Vocabulary) -> String {
        let term = |id: TermId| vocabulary.terms[id].name.as_str();
        match &self.kind {
            PartKind::Cell { class, nulls } => {
                let fields = &program.classes[*class].fields;
                let nulls: Vec<String> =
                    nulls.iter().map(|&field| format!("{}: null", fields[field].name)).collect();
                format!("{} |-> {}{{{}}}", term(self.root), class_name(program, *class), nulls.join(", "))
            }
            PartKind::Instance { pred, links } => {
                let args = links.iter().map(|link| match link {
                    Link::Null => "null",
                    Link::Term(id) => term(*id),
                    Link::Free => "_",
                });
                format!("{}({})", predicate_name(program, *pred), args.collect::<Vec<_>>().join(", "))
            }
        }
    }
}
