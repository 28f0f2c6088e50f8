//! Rule files: those compiled in from `rules/` and those loaded at run time, as one set of relations.

pub(crate) mod ast;
mod check;
mod compiled;
mod database;
mod engine;
mod families;
pub(crate) mod lexer;
pub(crate) mod literals;
mod load;
mod names;
mod plan;
mod predicates;
mod relevance;
mod souffle;
#[cfg(test)]
mod tests;
mod value;

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock};

pub use database::{Database, Table};
use index_vec::IndexVec;
pub use names::offer;
pub use predicates::{Given, Predicates, Query};
pub use relevance::relevant_variables;
pub use souffle::{Facts, read_facts};
pub use value::{Row, Sort};

use crate::front::Diagnostic;
use ast::{Mistake, Place, Word, mistake};
use compiled::Compiled;
use value::Symbols;

index_vec::define_index_type! {
    /// A relation of a [`RuleSet`].
    pub struct RelationId = u32;
}

macro_rules! base_relations {
    ($($(#[$doc:meta])* $variant:ident $name:literal [$($sort:ident),*];)*) => {
        /// The relations that no rule file derives. They come first in every [`RuleSet`].
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Base { $($(#[$doc])* $variant,)* }

        const BASE: &[(&str, &[Sort])] = &[$(($name, &[$(Sort::$sort),*]),)*];
    };
}

base_relations! {
    /// Every graph.
    Graph "graph" [Graph];
    /// A variable that has a value, with the name of its type.
    Variable "variable" [Graph, Var, Name];
    /// Where a reference variable points.
    Points "points" [Graph, Var, Cell];
    /// The value of any other variable.
    Value "value" [Graph, Var, Number];
    /// A cell with the name of its class.
    Cell "cell" [Graph, Cell, Name];
    /// A cell that the method may touch.
    Owned "owned" [Graph, Cell];
    /// A reference field of an owned cell.
    Field "field" [Graph, Cell, Name, Cell];
    /// Any other field of an owned cell.
    Data "data" [Graph, Cell, Name, Number];
    /// A numbered instance of the named predicate, rooted where a variable points.
    Instance "instance" [Graph, Number, Name, Var];
    /// The value of an instance's parameter that is no reference.
    Argument "argument" [Graph, Number, Name, Number];
    /// The least value of such a parameter, if the heap only bounds it.
    AtLeast "at_least" [Graph, Number, Name, Number];
    /// The greatest.
    AtMost "at_most" [Graph, Number, Name, Number];
    /// The value of an instance's reference parameter.
    Link "link" [Graph, Number, Name, Cell];
    /// A cell of an instance.
    Owns "owns" [Graph, Number, Cell];
    /// The first variable is the named field of the second.
    Path "path" [Graph, Var, Var, Name];
    /// A variable of a caller, which the code at this point cannot name, or a path from one.
    Outer "outer" [Graph, Var];
    /// A cell that a formula for this point has to own.
    Needed "needed" [Graph, Cell];
    /// A class whose objects can lead to other objects of that class.
    Linked "linked" [Name];
}

impl RelationId {
    /// Whether a rule file declares it.
    pub fn is_derived(self) -> bool {
        self.index() >= BASE.len()
    }
}

impl From<Base> for RelationId {
    fn from(base: Base) -> RelationId {
        RelationId::new(base as usize)
    }
}

#[derive(Clone, Debug)]
pub struct Relation {
    pub name: String,
    pub sorts: Vec<Sort>,
}

impl fmt::Display for Relation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sorts: Vec<&str> = self.sorts.iter().map(|sort| sort.name()).collect();
        write!(f, "{}({})", self.name, sorts.join(", "))
    }
}

/// A place in a rule file.
#[derive(Clone, Debug)]
pub struct Origin {
    file: Arc<(PathBuf, String)>,
    at: Place,
}

impl Origin {
    pub fn error(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::in_text(&self.file.0, &self.file.1, self.at.clone(), message)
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
    /// The meaning, or else the name.
    pub origin: Origin,
}

/// Relations that are computed together.
#[derive(Clone, Debug)]
struct Stratum {
    reads: Vec<RelationId>,
    writes: Vec<RelationId>,
    evaluator: Evaluator,
    origin: Origin,
}

#[derive(Clone, Debug)]
enum Evaluator {
    Ascent(&'static Compiled),
    Datafrog(Vec<plan::Rule>),
}

/// The Datalog rules that features come from. The default has the built-in ones.
#[derive(Clone)]
pub struct RuleSet {
    pub(crate) relations: IndexVec<RelationId, Relation>,
    pub(crate) features: Vec<Declared>,
    /// Each comes after those that it reads.
    strata: Vec<Stratum>,
    symbols: Symbols,
    /// The path and the text of each of the user's files.
    files: Vec<Arc<(PathBuf, String)>>,
    /// How many of the relations are built in. They come first.
    stock: usize,
    /// Whether the family `predicates` is in use.
    derives_instances: bool,
}

impl fmt::Debug for RuleSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.files.iter().map(|file| &file.0)).finish()
    }
}

impl Default for RuleSet {
    fn default() -> RuleSet {
        static STOCK: LazyLock<RuleSet> = LazyLock::new(|| RuleSet::base().with_compiled(compiled::STOCK));
        STOCK.clone()
    }
}

impl RuleSet {
    pub(crate) fn features_without_meaning(&self) -> impl Iterator<Item = &str> {
        let bare = self.features.iter().filter(|feature| feature.meaning.is_none());
        bare.map(|feature| self.relations[feature.relation].name.as_str())
    }

    /// Adds the rules and features of a file. After an error the set is as it was.
    pub(crate) fn load_file(&mut self, path: &Path) -> Result<(), Diagnostic> {
        self.load_text(path, &crate::front::read_text(path)?)
    }

    /// The same for text in memory. A text that the user has given before changes nothing.
    pub(crate) fn load_text(&mut self, path: &Path, text: &str) -> Result<(), Diagnostic> {
        if !self.files.iter().any(|file| file.1 == text) {
            *self = self.clone().with_file(path, text, None)?;
        }
        Ok(())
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
    fn visible(&self) -> impl Iterator<Item = RelationId> {
        self.relations.indices().filter(|&id| self.find(&self.relations[id].name) == Some(id))
    }

    fn is_stock(&self, relation: RelationId) -> bool {
        relation.index() < self.stock
    }

    fn base() -> RuleSet {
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
        }
    }

    fn with_compiled(self, files: &'static [Compiled]) -> RuleSet {
        files.iter().fold(self, |rules, file| {
            let text = file.text.trim_start_matches('\u{feff}');
            let added = rules.with_file(&Path::new("rules").join(file.name), text, Some(file));
            added.unwrap_or_else(|error| panic!("this build has a faulty rule file: {error}"))
        })
    }

    fn resolve(&self, name: &Word) -> Result<RelationId, Mistake> {
        self.find(&name.text).map_or_else(|| mistake(&name.at, self.unknown(&name.text)), Ok)
    }

    /// Whether a fact file can give rows to a relation: any but those of the compiled rule files.
    fn takes_facts(&self, relation: RelationId) -> bool {
        !relation.is_derived() || !self.is_stock(relation)
    }

    fn has_rules(&self, relation: RelationId) -> bool {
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
