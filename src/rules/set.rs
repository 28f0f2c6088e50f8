//! A set of rules: its relations, its features, and the order in which it derives them.

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

use index_vec::IndexVec;

use super::ast::{Mistake, Place, Word, mistake};
use super::compiled::Compiled;
use super::fold::Fold;
use super::plan;
use super::relations::{BASE, Relation, RelationId};
use super::value::{Sort, Symbols};
use super::watch::Watch;
use crate::front::Diagnostic;

/// A place in a rule file.
#[derive(Clone, Debug)]
pub struct Origin {
    pub(super) file: Arc<(PathBuf, String)>,
    pub(super) at: Place,
}

impl Origin {
    pub fn error(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::in_text(&self.file.0, &self.file.1, self.at.clone(), message)
    }

    /// The message after the file and the line.
    pub fn warning(&self, message: &str) -> String {
        let Diagnostic { path, line, .. } = self.error("");
        format!("{}:{line}: {message}", path.display())
    }
}

/// A relation that is declared to be a feature.
#[derive(Clone, Debug)]
pub struct Declared {
    pub relation: RelationId,
    /// The names of its variable columns.
    pub variables: Vec<String>,
    /// The name of its last column, if it is a numeric feature.
    pub value: Option<String>,
    /// A formula over those names.
    pub meaning: Option<String>,
    /// What its rules say of the contents of structures, if it has no other meaning.
    pub fold: Option<Fold>,
    /// The meaning, or else the name.
    pub origin: Origin,
}

/// Relations that are computed together.
#[derive(Clone, Debug)]
pub(super) struct Stratum {
    pub(super) reads: Vec<RelationId>,
    pub(super) writes: Vec<RelationId>,
    pub(super) evaluator: Evaluator,
    pub(super) origin: Origin,
}

#[derive(Clone, Debug)]
pub(super) enum Evaluator {
    Ascent(&'static Compiled),
    Datafrog(Vec<plan::Rule>),
}

/// The Datalog rules that features come from. The default has the built-in ones.
#[derive(Clone)]
pub struct RuleSet {
    pub(crate) relations: IndexVec<RelationId, Relation>,
    pub(crate) features: Vec<Declared>,
    /// Each comes after those that it reads.
    pub(super) strata: Vec<Stratum>,
    pub(super) symbols: Symbols,
    /// The path and the text of each of the user's files.
    pub(super) files: Vec<Arc<(PathBuf, String)>>,
    /// How many of the relations are built in. They come first.
    pub(super) stock: usize,
    /// Whether the family `predicates` is in use.
    pub(crate) derives_instances: bool,
    /// Set only in the copy that one entry is analysed with.
    pub(crate) watch: Option<Arc<Watch>>,
}

impl fmt::Debug for RuleSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.files.iter().map(|file| &file.0)).finish()
    }
}

impl RuleSet {
    pub(crate) fn features_without_meaning(&self) -> impl Iterator<Item = &str> {
        let bare = self.features.iter().filter(|feature| feature.meaning.is_none() && feature.fold.is_none());
        bare.map(|feature| self.relations[feature.relation].name.as_str())
    }

    pub(crate) fn has_user_files(&self) -> bool {
        !self.files.is_empty()
    }

    /// A copy that takes notes on its features from now on.
    pub(crate) fn watched(&self) -> RuleSet {
        RuleSet { watch: Some(Arc::default()), ..self.clone() }
    }

    /// The relations with these names, or all if there is no name. The error is a name that none has.
    pub(crate) fn select<S: AsRef<str>>(&self, names: &[S]) -> Result<Vec<RelationId>, String> {
        if names.is_empty() {
            return Ok(self.visible().collect());
        }
        names.iter().map(|name| self.find(name.as_ref()).ok_or_else(|| name.as_ref().into())).collect()
    }

    /// The message for a name that no relation has.
    pub(crate) fn unknown(&self, name: &str) -> String {
        format!(
            "unknown relation `{name}`; the relations are {}",
            self.relation_names().collect::<Vec<_>>().join(", ")
        )
    }

    /// The name of every relation, base facts first.
    pub fn relation_names(&self) -> impl Iterator<Item = &str> {
        self.visible().map(|id| self.relations[id].name.as_str())
    }

    /// The relation that a name stands for. A user's declaration hides a built-in one.
    pub(crate) fn find(&self, name: &str) -> Option<RelationId> {
        self.relations.rposition(|relation| relation.name == name)
    }

    /// Every relation with this name and these columns: the built-in one, even if it is hidden, and then the user's.
    pub(crate) fn find_all(&self, name: &str, sorts: &[Sort]) -> Vec<RelationId> {
        let fits = |id: &RelationId| self.relations[*id].name == name && self.relations[*id].sorts == sorts;
        self.relations.indices().filter(fits).collect()
    }

    /// The relations that no later one hides.
    pub(crate) fn visible(&self) -> impl Iterator<Item = RelationId> {
        self.relations.indices().filter(|&id| self.find(&self.relations[id].name) == Some(id))
    }

    pub(super) fn is_stock(&self, relation: RelationId) -> bool {
        relation.index() < self.stock
    }

    pub(super) fn base() -> RuleSet {
        let relations =
            BASE.iter().map(|(name, sorts)| Relation { name: name.to_string(), sorts: sorts.to_vec() });
        RuleSet {
            relations: relations.collect(),
            features: Vec::new(),
            strata: Vec::new(),
            symbols: Symbols::default(),
            files: Vec::new(),
            stock: BASE.len(),
            derives_instances: true,
            watch: None,
        }
    }

    pub(super) fn resolve(&self, name: &Word) -> Result<RelationId, Mistake> {
        self.find(&name.text).map_or_else(|| mistake(&name.at, self.unknown(&name.text)), Ok)
    }

    /// Whether a fact file can give rows to a relation: any but those of the compiled rule files.
    pub(super) fn takes_facts(&self, relation: RelationId) -> bool {
        !relation.is_derived() || !self.is_stock(relation)
    }

    pub(super) fn has_rules(&self, relation: RelationId) -> bool {
        self.strata.iter().any(|stratum| stratum.writes.contains(&relation))
    }

    /// Each string that a loaded rule looks for in a column of type `Name` of a base relation, with its place.
    pub(crate) fn names_sought(&self) -> Vec<(RelationId, &str, Origin)> {
        let mut found = Vec::new();
        for stratum in &self.strata {
            let Evaluator::Datafrog(rules) = &stratum.evaluator else { continue };
            let patterns = rules.iter().flat_map(|rule| &rule.body).filter_map(plan::Step::pattern);
            for pattern in patterns.filter(|pattern| !pattern.relation.is_derived()) {
                for (column, expr) in &pattern.key {
                    if let (Sort::Name, plan::Expr::Constant(name)) =
                        (self.relations[pattern.relation].sorts[*column], expr)
                    {
                        let origin = Origin { at: pattern.at.clone(), ..stratum.origin.clone() };
                        found.push((pattern.relation, self.symbols.name(*name), origin));
                    }
                }
            }
        }
        found
    }
}
