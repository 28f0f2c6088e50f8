//! Adds a file to a rule set: its declarations, and its rules sorted into strata.

use std::path::Path;
use std::sync::{Arc, LazyLock};

use super::ast::{Feature, Item, Mistake, Word, mistake};
use super::compiled::{Compiled, STOCK};
use super::fold::Fold;
use super::plan::{Rule, Step};
use super::relations::{Base, Relation, RelationId};
use super::set::{Declared, Evaluator, Origin, RuleSet, Stratum};
use super::value::Sort;
use super::{check, lexer};
use crate::front::{Diagnostic, check_formula};
use crate::ir::closure;

/// The most relations that the user's files declare.
const MAX_RELATIONS: usize = 500;

/// The base relations that no file may hide. Any that came after version 1 may be hidden, since a user's file
/// could have taken its name before.
const LAST_RESERVED: Base = Base::Owns;

/// The derived relations of version 1. A copy of their file hides them, but has to keep their columns.
const FIXED_COLUMNS: [&str; 6] = ["is_null", "alias", "reaches", "reach", "overlap", "separate"];

impl Default for RuleSet {
    fn default() -> RuleSet {
        static DEFAULT: LazyLock<RuleSet> = LazyLock::new(|| RuleSet::base().with_compiled(STOCK));
        DEFAULT.clone()
    }
}

impl RuleSet {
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

    pub(super) fn with_compiled(self, files: &'static [Compiled]) -> RuleSet {
        files.iter().fold(self, |rules, file| {
            let text = file.text.trim_start_matches('\u{feff}');
            let added = rules.with_file(&Path::new("rules").join(file.name), text, Some(file));
            added.unwrap_or_else(|error| panic!("this build has a faulty rule file: {error}"))
        })
    }

    /// The set with one more file, which `compiled` evaluates if it is given.
    pub(super) fn with_file(
        mut self,
        path: &Path,
        text: &str,
        compiled: Option<&'static Compiled>,
    ) -> Result<RuleSet, Diagnostic> {
        let origin = Origin { file: Arc::new((path.into(), text.into())), at: 0..0 };
        if compiled.is_none() {
            self.files.push(origin.file.clone());
        }
        let loaded = lexer::parse(text).and_then(|items| self.load(&items, &origin, compiled));
        loaded.map(|()| self).map_err(|Mistake { at, message }| Origin { at, ..origin }.error(message))
    }

    fn load(
        &mut self,
        items: &[Item],
        file: &Origin,
        compiled: Option<&'static Compiled>,
    ) -> Result<(), Mistake> {
        let first = self.relations.next_idx();
        for item in items {
            if let Item::Relation { name, columns } = item {
                self.declare(name, columns, compiled.is_some())?;
            }
        }
        let mut rules = Vec::new();
        for item in items {
            match item {
                Item::Relation { .. } => {}
                Item::Feature(feature) => self.declare_feature(feature, items, file)?,
                Item::Rule { heads, body } => rules.extend(check::check(self, heads, body)?),
            }
        }
        if let Some(rule) = rules.iter().find(|rule| rule.head < first) {
            let name = &self.relations[rule.head].name;
            return mistake(
                &rule.at,
                format!("`{name}` is not declared in this file, so no rule here can add to it"),
            );
        }
        let strata = self.stratify(&rules, file)?;
        match compiled {
            None => self.strata.extend(strata),
            Some(compiled) => self.strata.push(Stratum {
                reads: compiled.reads.iter().filter_map(|name| self.find(name)).collect(),
                writes: self.relations.indices().skip(first.index()).collect(),
                evaluator: Evaluator::Ascent(compiled),
                origin: file.clone(),
            }),
        }
        Ok(())
    }

    fn declare(&mut self, name: &Word, columns: &[Word], is_stock: bool) -> Result<(), Mistake> {
        if ["matrix", "label"].contains(&name.text.as_str()) {
            return mistake(
                &name.at,
                format!("`{}` is the name of a file that is written beside the tables", name.text),
            );
        }
        if self.relations.len() - self.stock == MAX_RELATIONS {
            return mistake(&name.at, format!("there may be at most {MAX_RELATIONS} relations"));
        }
        let sort = |column: &Word| match Sort::parse(&column.text) {
            Some(sort) => Ok(sort),
            None => mistake(&column.at, "the types of columns are `Graph`, `Var`, `Cell`, `Name` and `i64`"),
        };
        let sorts: Vec<Sort> = columns.iter().map(sort).collect::<Result<_, _>>()?;
        if let Some(earlier) = self.find(&name.text)
            && (is_stock || !self.may_hide(earlier, &sorts))
        {
            return mistake(&name.at, format!("`{}` is already declared", self.relations[earlier]));
        }
        self.relations.push(Relation { name: name.text.clone(), sorts });
        if is_stock {
            self.stock = self.relations.len();
        }
        Ok(())
    }

    /// Whether a user's relation with these columns may take the name of `earlier`.
    fn may_hide(&self, earlier: RelationId, sorts: &[Sort]) -> bool {
        if !self.is_stock(earlier) || earlier <= RelationId::from(LAST_RESERVED) {
            return false;
        }
        let earlier = &self.relations[earlier];
        earlier.sorts == sorts || !FIXED_COLUMNS.contains(&earlier.name.as_str())
    }

    fn declare_feature(&mut self, feature: &Feature, items: &[Item], file: &Origin) -> Result<(), Mistake> {
        let Feature { name, variables, value, meaning } = feature;
        let relation = self.resolve(name)?;
        let sorts = [Sort::Graph].into_iter().chain(variables.iter().map(|_| Sort::Var));
        let sorts = sorts.chain(value.iter().map(|_| Sort::Number)).collect();
        let (wanted, found) = (Relation { name: name.text.clone(), sorts }, &self.relations[relation]);
        if wanted.sorts != found.sorts {
            return mistake(&name.at, format!("this feature needs a relation `{wanted}`, not `{found}`"));
        }
        if self.features.iter().any(|other| other.relation == relation) {
            return mistake(&name.at, format!("`{}` is already a feature", name.text));
        }
        let names: Vec<&Word> = variables.iter().chain(value).collect();
        if let Some(twice) =
            (1..names.len()).find(|&at| names[..at].iter().any(|other| other.text == names[at].text))
        {
            return mistake(&names[twice].at, format!("`{}` names two columns", names[twice].text));
        }
        if let Some(meaning) = meaning
            && let Err(cause) = check_formula(&meaning.text)
        {
            return mistake(&meaning.at, format!("this meaning is not a formula: {cause}"));
        }
        self.features.push(Declared {
            relation,
            variables: variables.iter().map(|word| word.text.clone()).collect(),
            value: value.as_ref().map(|word| word.text.clone()),
            meaning: meaning.as_ref().map(|word| word.text.clone()),
            fold: if meaning.is_none() { Fold::of(feature, items) } else { None },
            origin: Origin { at: meaning.as_ref().unwrap_or(name).at.clone(), ..file.clone() },
        });
        Ok(())
    }

    /// Groups the rules of relations that depend on each other, each group after those that it reads.
    fn stratify(&self, rules: &[Rule], file: &Origin) -> Result<Vec<Stratum>, Mistake> {
        let mut reads = index_vec::index_vec![Vec::new(); self.relations.len()];
        for rule in rules {
            let read: &mut Vec<RelationId> = &mut reads[rule.head];
            read.extend(rule.body.iter().filter_map(Step::pattern).map(|pattern| pattern.relation));
            read.sort();
            read.dedup();
        }
        let below: index_vec::IndexVec<RelationId, Vec<RelationId>> =
            self.relations.indices().map(|top| closure([top], |relation| reads[relation].clone())).collect();
        let mut order: Vec<&Rule> = rules.iter().collect();
        order.sort_by_key(|rule| below[rule.head].len());
        let mut strata: Vec<Stratum> = Vec::new();
        for rule in order {
            if strata.iter().any(|stratum| stratum.writes.contains(&rule.head)) {
                continue;
            }
            let (writes, reads): (Vec<_>, Vec<_>) =
                below[rule.head].iter().partition(|&&other| below[other].contains(&rule.head));
            let own: Vec<Rule> = rules.iter().filter(|rule| writes.contains(&rule.head)).cloned().collect();
            own.iter().try_for_each(|rule| self.check_monotone(rule, &writes))?;
            let origin = Origin { at: own.last().unwrap_or(rule).at.clone(), ..file.clone() };
            strata.push(Stratum { reads, writes, evaluator: Evaluator::Datafrog(own), origin });
        }
        Ok(strata)
    }

    /// Refuses a negation or aggregate of a relation that is computed together with the rule's head.
    fn check_monotone(&self, rule: &Rule, stratum: &[RelationId]) -> Result<(), Mistake> {
        for step in &rule.body {
            let (what, pattern) = match step {
                Step::Absent(pattern) => ("negation", pattern),
                Step::Aggregate(_, pattern) => ("an aggregate", pattern),
                _ => continue,
            };
            if stratum.contains(&pattern.relation) {
                let (head, read) = (&self.relations[rule.head].name, &self.relations[pattern.relation].name);
                return mistake(&pattern.at, format!("a cycle through {what}: `{read}` depends on `{head}`"));
            }
        }
        Ok(())
    }
}
