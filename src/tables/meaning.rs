//! What declared features mean, as formulas. A meaning is tested against its rule, and a proof never relies
//! on the two being equal: it sees only the formula.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::store::{GraphId, Tables, Tuple};
use crate::facts::TermId;
use crate::front;
use crate::ir::{Assertion, Decl, Formula, Program, Type};
use crate::rules::{Declared, RelationId, RuleSet};
use crate::run::{Satisfaction, Value};

/// The most choices of types that are tried for the variables of one feature.
const MAX_TYPINGS: usize = 1000;

impl Declared {
    /// The meaning where the variables have these types. They are its first logicals, and then comes the value.
    pub(super) fn typed(&self, program: &Program, types: &[Type]) -> Option<Result<Assertion, String>> {
        let variables = self.variables.iter().zip(types).map(|(name, &ty)| Decl::new(name, ty));
        let decls = variables.chain(self.value.iter().map(|name| Decl::new(name, Type::Int))).collect();
        Some(front::formula(program, decls, self.meaning.as_ref()?))
    }

    /// Why the meaning is no formula of `program`, if it is none under any choice of types.
    fn misfit(&self, program: &Program) -> Option<String> {
        if let Some(cause) = front::unknown_predicate(program, self.meaning.as_ref()?) {
            return Some(cause);
        }
        let mut choices: Vec<Type> =
            program.classes.indices().map(Type::Ref).chain([Type::Int, Type::Bool]).collect();
        for param in program.predicates.iter().flat_map(|pred| pred.params()) {
            if param.ty.collection().is_some() && !choices.contains(&param.ty) {
                choices.push(param.ty);
            }
        }
        // With too many choices to try, the points still try those that they meet.
        let count = choices.len().checked_pow(self.variables.len().try_into().ok()?)?;
        if count > MAX_TYPINGS {
            return None;
        }
        let mut causes: BTreeMap<String, usize> = BTreeMap::new();
        for number in 0..count {
            let digit = |place: usize| choices[number / choices.len().pow(place as u32) % choices.len()];
            let types: Vec<Type> = (0..self.variables.len()).map(digit).collect();
            *causes.entry(self.typed(program, &types)?.err()?).or_default() += 1;
        }
        // A wrong type stops many choices, while the fault that the right types meet stops few.
        causes.into_iter().min_by_key(|(_, count)| *count).map(|(cause, _)| cause)
    }

    /// The warning that the rule and the meaning differ for some terms in a graph. An entry has only one.
    pub(super) fn difference(&self, tables: &Tables, terms: &[TermId], id: GraphId) -> String {
        let name = &tables.rules.relations[self.relation].name;
        let terms: Vec<&str> =
            terms.iter().map(|&term| tables.vocabulary.terms[term].name.as_str()).collect();
        let warning = self.origin.warning(&format!(
            "the meaning of `{name}` differs from its rule, so it is not used: for ({}) where {}",
            terms.join(", "),
            tables.state(id)
        ));
        match &tables.rules.watch {
            Some(watch) => watch.differs(self.relation, warning),
            None => warning,
        }
    }

    /// Whether the rule, which has `derived` a value or none for some terms, certainly differs from the meaning.
    ///
    /// A fact about structures, such as `sll(x, ?a) ** sll(y, ?b) && a <= b`, says nothing where they are not
    /// there. A bare shape has to hold wherever the rule does, which is free to offer it less often.
    pub(super) fn disagrees(
        &self,
        meaning: &Formula,
        (tables, id): (&Tables, GraphId),
        terms: &[TermId],
        derived: Option<Value>,
    ) -> bool {
        let mut given: Vec<_> = terms.iter().map(|&term| tables.value(id, term)).collect();
        if given.contains(&None) {
            return false;
        }
        let check = |formula: &Formula, given: &[Option<Value>]| {
            tables.checker.satisfy(tables.heap(id), formula, given, &|_| 0, false)
        };
        let is_shape = self.value.is_none() && meaning.cases.iter().all(|case| case.pure.is_empty());
        if is_shape {
            return derived.is_some() && check(meaning, &given) == Satisfaction::Fails;
        }
        let mut structures = meaning.clone();
        structures.cases.iter_mut().for_each(|case| case.pure.clear());
        if !matches!(check(&structures, &given), Satisfaction::Holds { .. }) {
            return false;
        }
        if self.value.is_some() {
            given.push(derived);
        }
        match check(meaning, &given) {
            Satisfaction::Holds { .. } => derived.is_none(),
            Satisfaction::Fails => derived.is_some(),
            Satisfaction::Undecided => false,
        }
    }
}

impl RuleSet {
    /// What is wrong with the user's rules for this program: names that it lacks, meanings that do not fit it,
    /// and, if the set is watched, features that have had no row or have differed from their meanings.
    pub(crate) fn warnings(&self, program: &Program) -> Vec<String> {
        let mut warnings = Vec::new();
        for feature in &self.features {
            let name = &self.relations[feature.relation].name;
            if let Some(cause) = feature.misfit(program) {
                let fault =
                    format!("the meaning of `{name}` does not fit the program, so it is not used: {cause}");
                warnings.push(feature.origin.warning(&fault));
            } else if self.watch.as_ref().is_some_and(|watch| watch.is_silent(feature.relation)) {
                let fault = format!("the rules derive no row of `{name}` in any graph, so it is not used");
                warnings.push(feature.origin.warning(&fault));
            }
            warnings.extend(self.watch.as_ref().and_then(|watch| watch.difference(feature.relation)));
        }
        warnings.extend(self.absent_names(program));
        warnings
    }
}

/// The meanings of the declared features of one point, as far as they have passed their tests.
#[derive(Default)]
pub struct Meanings {
    known: FxHashMap<Tuple, Option<Assertion>>,
    faulty: BTreeSet<RelationId>,
    /// One for each feature whose meaning failed a test.
    pub warnings: Vec<String>,
}

impl Meanings {
    pub fn get(&self, tuple: &Tuple) -> Option<&Assertion> {
        self.known.get(tuple)?.as_ref()
    }

    /// Tests the meanings of some tuples on graphs for which they have been derived. Those should be the graphs
    /// of one shape, since only there does a meaning stand for its feature.
    pub fn test(&mut self, tuples: &[&Tuple], tables: &Tables, ids: &[GraphId]) {
        tuples.iter().for_each(|tuple| self.test_tuple(tuple, tables, ids));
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
        let differs = |id: &&GraphId| {
            declared.disagrees(&assertion.formula, (tables, **id), &tuple.1, tables.tuple(tuple, **id))
        };
        let Some(&id) = ids.iter().find(differs) else { return };
        *meaning = None;
        if self.faulty.insert(tuple.0) {
            self.warnings.push(declared.difference(tables, &tuple.1, id));
        }
    }
}

/// The relations that columns come from: those that formulas express, then if wanted the others.
pub fn featured(rules: &RuleSet, unproved: bool) -> Vec<RelationId> {
    let declared = |meant: bool| {
        rules
            .features
            .iter()
            .filter(move |feature| feature.meaning.is_some() == meant && feature.fold.is_none())
            .map(|feature| feature.relation)
    };
    let others = rules.find("separate").into_iter().chain(declared(false)).filter(|_| unproved);
    ["is_null", "alias"]
        .into_iter()
        .filter_map(|name| rules.find(name))
        .chain(declared(true))
        .chain(others)
        .collect()
}
