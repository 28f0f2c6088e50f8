//! What declared features mean, as formulas. A meaning is tested against its rule, and a proof never relies
//! on the two being equal: it sees only the formula.

use rustc_hash::FxHashMap;

use super::store::Tuple;
use super::{Catalogue, Family, Feature, GraphId, Number, Tables};
use crate::front::{self, Diagnostic};
use crate::ir::{Assertion, Decl, Program, Type};
use crate::rules::Declared;
use crate::rules::RuleSet;
use crate::rules::offer;
use crate::run::Satisfaction;

/// The most choices of types that are tried for the variables of one feature.
const MAX_TYPINGS: usize = 1000;

impl Declared {
    pub(super) fn warning(&self, rules: &RuleSet, fault: &str) -> String {
        let Diagnostic { path, line, .. } = self.origin.error("");
        format!("{}:{line}: the meaning of `{}` {fault}", path.display(), rules.relations[self.relation].name)
    }

    /// The meaning where the variables have these types. They are its first logicals, and then comes the value.
    pub(super) fn typed(&self, program: &Program, types: &[Type]) -> Option<Result<Assertion, String>> {
        let variables = self.variables.iter().zip(types).map(|(name, &ty)| Decl::new(name, ty));
        let decls = variables.chain(self.value.iter().map(|name| Decl::new(name, Type::Int))).collect();
        Some(front::formula(program, decls, self.meaning.as_ref()?))
    }

    /// The meaning under each choice of types, or why it has none under that choice.
    fn typings(&self, program: &Program) -> Vec<Result<Assertion, String>> {
        let types: Vec<Type> =
            program.classes.indices().map(Type::Ref).chain([Type::Int, Type::Bool]).collect();
        let typings = self.variables.iter().fold(vec![Vec::new()], |starts, _| {
            let longer = starts.iter().flat_map(|start| types.iter().map(|&ty| [&start[..], &[ty]].concat()));
            longer.take(MAX_TYPINGS).collect()
        });
        typings.iter().filter_map(|types| self.typed(program, types)).collect()
    }
}

impl RuleSet {
    /// The meaning of each feature, once for each choice of types under which it is a formula of `program`.
    /// The feature's variables, and then its value, are the first logical variables.
    pub(crate) fn meanings(&self, program: &Program) -> Vec<Assertion> {
        self.features.iter().flat_map(|feature| feature.typings(program)).flatten().collect()
    }

    /// A warning for each meaning that is no formula of `program` under any choice of types.
    pub(crate) fn misfits(&self, program: &Program) -> Vec<String> {
        let misfit = |feature: &Declared| {
            let causes: Option<Vec<String>> = feature.typings(program).into_iter().map(Result::err).collect();
            let mut cause = causes?.into_iter().next()?;
            if let Some(name) =
                cause.strip_prefix("there is no predicate `").and_then(|rest| rest.strip_suffix('`'))
            {
                let known = program.predicates.iter().map(|pred| pred.name.clone()).collect();
                cause += &offer(name, &known);
            }
            Some(feature.warning(self, &format!("does not fit the program, so it is not used: {cause}")))
        };
        self.features.iter().filter_map(misfit).collect()
    }
}

/// The meanings of the declared features of one point, as far as they have passed their tests.
pub struct Meanings {
    known: FxHashMap<Tuple, Option<Assertion>>,
    /// One for each feature whose meaning does not fit the program, or failed a test.
    pub warnings: Vec<String>,
}

impl Meanings {
    pub fn new(rules: &RuleSet, program: &Program) -> Meanings {
        Meanings {
            known: FxHashMap::default(),
            warnings: [rules.misfits(program), rules.absent_names(program)].concat(),
        }
    }

    pub fn get(&self, tuple: &Tuple) -> Option<&Assertion> {
        self.known.get(tuple)?.as_ref()
    }

    /// Tests the meaning of each declared feature under a shape on the graphs that have that shape, since
    /// only there does it stand for the feature.
    pub fn test(&mut self, catalogue: &Catalogue, tables: &mut Tables) -> Result<(), Diagnostic> {
        let facts = catalogue.features.iter().filter_map(|feature| match feature {
            Feature::Tuple(Family::Rule, tuple, _) => Some(tuple),
            _ => None,
        });
        let numbers = catalogue.numbers.iter().filter_map(|number| match number {
            Number::Rule(tuple) => Some(tuple),
            _ => None,
        });
        let tuples: Vec<&Tuple> = facts.chain(numbers).collect();
        if !tuples.is_empty() {
            let ids = tables.with_shape(&catalogue.parts, &tables.ids());
            catalogue.prepare(tables, &ids)?;
            tuples.into_iter().for_each(|tuple| self.test_tuple(tuple, tables, &ids));
        }
        Ok(())
    }

    fn test_tuple(&mut self, tuple: &Tuple, tables: &Tables, ids: &[GraphId]) {
        let Some(declared) = tables.rules.features.iter().find(|feature| feature.relation == tuple.0) else {
            return;
        };
        let terms = || tuple.1.iter().map(|&term| &tables.vocabulary.terms[term]);
        let meaning = self.known.entry(tuple.clone()).or_insert_with(|| {
            let types: Vec<Type> = terms().map(|term| term.ty).collect();
            declared.typed(tables.program, &types).and_then(Result::ok)
        });
        let Some(assertion) = meaning else { return };
        let Some(&id) = ids.iter().find(|&&id| disagrees(declared, assertion, tuple, tables, id)) else {
            return;
        };
        *meaning = None;
        let lead = declared.warning(tables.rules, "differs from its rule, so it is not used");
        if !self.warnings.iter().any(|warning| warning.starts_with(&lead)) {
            let names: Vec<&str> = terms().map(|term| term.name.as_str()).collect();
            self.warnings.push(format!("{lead}: for ({}) where {}", names.join(", "), tables.state(id)));
        }
    }
}

/// Whether the rule and the formula certainly differ on one graph.
fn disagrees(declared: &Declared, meaning: &Assertion, tuple: &Tuple, tables: &Tables, id: GraphId) -> bool {
    let mut given: Vec<_> = tuple.1.iter().map(|&term| tables.value(id, term)).collect();
    if given.contains(&None) {
        return false;
    }
    let derived = tables.tuple(tuple, id);
    given.extend(declared.value.as_ref().map(|_| derived));
    match tables.checker.satisfy(tables.heap(id), &meaning.formula, &given, &|_| 0, false) {
        Satisfaction::Holds { .. } => derived.is_none(),
        Satisfaction::Fails => derived.is_some(),
        Satisfaction::Undecided => false,
    }
}
