//! Reads a folder of facts in Soufflé's layout: a file `NAME.facts` of tab-separated rows for each relation.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use super::database::Database;
use super::relations::{Base, Relation, RelationId};
use super::value::{Row, Sort};
use crate::front::{Diagnostic, read_data};

/// The name of the table that labels the graphs.
const LABELS: &str = "label";

/// The endings of files that may have been meant as facts.
const TABLE_ENDINGS: [&str; 6] = ["facts", "fact", "csv", "tsv", "txt", "gz"];

/// What a folder holds besides the rows of its relations.
#[derive(Default)]
pub struct Facts {
    /// From `label.facts`: whether each graph passed.
    pub labels: BTreeMap<i64, bool>,
    pub warnings: Vec<String>,
}

/// Fills the base relations, and those of loaded rule files, from `folder`. A missing file has no rows.
pub fn read_facts(folder: &Path, database: &mut Database) -> Result<Facts, Diagnostic> {
    let rules = database.rules;
    let mut reader = Reader::new(folder)?;
    let mut graphs = BTreeSet::new();
    let (mut mentioned, mut declared) = (BTreeSet::new(), BTreeSet::new());
    let mut found = false;
    for id in rules.visible().filter(|&id| rules.takes_facts(id)) {
        let relation = &rules.relations[id];
        let rows = reader.rows(relation, |_, name| Ok(database.symbols.intern(name)))?;
        if rows.is_none() && id.is_derived() && !rules.has_rules(id) && database.needs(id) {
            let name = &relation.name;
            reader.warn(format!("`{name}` has no rule and there is no `{name}.facts`, so it is empty"));
        }
        for row in rows.unwrap_or_default() {
            database.insert(id, &row);
            found = true;
            graphs.extend(of_sort(&row, relation, Sort::Graph));
            if !id.is_derived() {
                let cells = if id == RelationId::from(Base::Cell) { &mut declared } else { &mut mentioned };
                cells.extend(
                    of_sort(&row, relation, Sort::Cell).filter(|&cell| cell != 0).map(|cell| (row[0], cell)),
                );
            }
        }
    }
    let labels = reader.labels()?;
    let unread = reader.unread(database);
    if !found {
        let causes = ["there are no facts here, such as `points.facts` or `field.facts`".into()];
        return Err(Diagnostic::of_file(folder, [&causes[..], &unread].concat().join("; ")));
    }
    unread.into_iter().for_each(|cause| reader.warn(cause));
    if let Some((graph, cell)) = mentioned.difference(&declared).next()
        && database.needs(Base::Cell)
    {
        reader.warn(format!(
            "`cell.facts` lacks cells that other files mention, such as cell {cell} of graph {graph}; \
             `reach`, and any other rule that reads `cell`, leaves them out"
        ));
    }
    if let Some(graph) = labels.keys().find(|graph| !graphs.contains(graph)) {
        reader.warn(format!("`label.facts` has graphs that no other file has, such as graph {graph}"));
    }
    graphs.iter().chain(labels.keys()).for_each(|&graph| database.insert(Base::Graph, &[graph]));
    Ok(Facts { labels, warnings: reader.warnings })
}

fn of_sort(row: &Row, relation: &Relation, sort: Sort) -> impl Iterator<Item = i64> {
    row.iter().zip(&relation.sorts).filter(move |(_, own)| **own == sort).map(|(&value, _)| value)
}

struct Reader<'a> {
    folder: &'a Path,
    /// The names in the folder that have not been read.
    waiting: BTreeSet<String>,
    warnings: Vec<String>,
}

impl<'a> Reader<'a> {
    fn new(folder: &'a Path) -> Result<Self, Diagnostic> {
        let entries = std::fs::read_dir(folder)
            .map_err(|error| Diagnostic::of_file(folder, format!("cannot read the folder: {error}")))?;
        let names = entries.flatten().map(|entry| entry.file_name().to_string_lossy().into_owned());
        Ok(Reader {
            folder,
            waiting: names.filter(|name| !name.starts_with('.')).collect(),
            warnings: Vec::new(),
        })
    }

    fn warn(&mut self, cause: String) {
        self.warnings.push(format!("{}: {cause}", self.folder.display()));
    }

    fn labels(&mut self) -> Result<BTreeMap<i64, bool>, Diagnostic> {
        let relation = Relation { name: LABELS.into(), sorts: vec![Sort::Graph, Sort::Name] };
        let mut passed = BTreeMap::new();
        self.rows(&relation, |row, word| {
            let label = match word.trim_matches('"').to_lowercase().as_str() {
                "positive" => true,
                "negative" => false,
                _ => {
                    return Err(format!(
                        "a label is `positive` or `negative`, not `{}`",
                        word.escape_debug()
                    ));
                }
            };
            match passed.insert(row[0], label) {
                Some(earlier) if earlier != label => Err(format!("graph {} has both labels", row[0])),
                _ => Ok(label.into()),
            }
        })?;
        Ok(passed)
    }

    /// Why each file that looks like facts was not read.
    fn unread(&self, database: &Database) -> Vec<String> {
        let rules = database.rules;
        let cause = |file: &String| {
            let lower = file.to_lowercase();
            let stem = lower.split('.').next().unwrap_or_default();
            let relation = rules.relations.rposition(|relation| relation.name.eq_ignore_ascii_case(stem));
            let is_input = |id: RelationId| rules.takes_facts(id) && !rules.has_rules(id);
            let name = relation.map_or(stem, |id| &rules.relations[id].name);
            let is_missed = !self.folder.join(format!("{name}.facts")).exists();
            let is_table = lower.split('.').skip(1).all(|ending| TABLE_ENDINGS.contains(&ending));
            match relation {
                _ if is_missed && (stem == LABELS || relation.is_some_and(is_input)) && is_table => {
                    Some(format!("its name would have to be `{name}.facts`"))
                }
                _ if !lower.ends_with(".facts") => None,
                Some(id) if !rules.takes_facts(id) => Some(format!("the built-in rules derive `{name}`")),
                _ => Some(format!("no relation is called `{}`", &file[..file.len() - ".facts".len()])),
            }
        };
        self.waiting
            .iter()
            .filter_map(|file| Some(format!("`{file}` is not read: {}", cause(file)?)))
            .collect()
    }

    /// The rows of a relation's file, if it has one. `symbol` gives the number of a name, after the start of its
    /// row.
    fn rows(
        &mut self,
        relation: &Relation,
        mut symbol: impl FnMut(&Row, &str) -> Result<i64, String>,
    ) -> Result<Option<Vec<Row>>, Diagnostic> {
        let name = format!("{}.facts", relation.name);
        let path = self.folder.join(&name);
        if !self.waiting.remove(&name) && !path.exists() {
            return Ok(None);
        }
        let text = read_data(&path)?;
        let (mut rows, mut start) = (Vec::new(), 0);
        // A file that has a quirk has it on many lines, so only the first is named.
        let mut quirks = BTreeMap::new();
        for (index, line) in text.split_inclusive('\n').enumerate() {
            let mut checked = |row: &Row, word: &str| {
                if let Some(quirk) = quirk(word).filter(|_| relation.name != LABELS) {
                    quirks.entry(quirk).or_insert(index + 1);
                }
                symbol(row, word.trim())
            };
            if let Some(words) = words(line, relation) {
                let row = parse_row(&words, relation, &mut checked);
                rows.push(
                    row.map_err(|cause| Diagnostic::in_text(&path, &text, start..start + line.len(), cause))?,
                );
            }
            start += line.len();
        }
        self.warnings
            .extend(quirks.iter().map(|(quirk, line)| format!("{}:{line}: {quirk}", path.display())));
        Ok(Some(rows))
    }
}

/// How a name may be read in another way than its writer meant.
fn quirk(name: &str) -> Option<&'static str> {
    if name.trim().len() > 1 && name.trim().starts_with('"') && name.trim().ends_with('"') {
        Some("quotation marks are part of a name, as in Soufflé, so `\"x\"` is not `x`")
    } else if name.trim() != name {
        Some("the spaces around a name are dropped, although Soufflé would keep them")
    } else {
        None
    }
}

/// The columns of a line, or `None` if it is no row. An empty column is a name, unless it is one too many.
fn words<'t>(line: &'t str, relation: &Relation) -> Option<Vec<&'t str>> {
    let line = line.trim_end_matches(['\n', '\r']);
    let width = relation.sorts.len();
    if width == 0 && line.trim() == "()" {
        return Some(Vec::new());
    }
    let mut words: &[&str] = &line.split('\t').collect::<Vec<_>>();
    let may_be_empty = words.len() == width && relation.sorts.iter().all(|sort| sort.is_symbol());
    if line.trim().is_empty() && !may_be_empty {
        return None;
    }
    while let [rest @ .., last] = words
        && words.len() > width
        && last.trim().is_empty()
    {
        words = rest;
    }
    while let [first, rest @ ..] = words
        && words.len() > width
        && first.trim().is_empty()
    {
        words = rest;
    }
    Some(words.to_vec())
}

fn parse_row(
    words: &[&str],
    relation: &Relation,
    symbol: &mut impl FnMut(&Row, &str) -> Result<i64, String>,
) -> Result<Row, String> {
    if words.len() != relation.sorts.len() {
        let (width, given) = (relation.sorts.len(), words.len());
        return Err(format!(
            "`{relation}` has {width} columns with tabs between them, and this row has {given}"
        ));
    }
    let mut row = Row::new();
    for (word, &sort) in words.iter().zip(&relation.sorts) {
        // Around a number, spaces and quotation marks can mean nothing else.
        let bare = word.trim().trim_matches('"');
        row.push(match sort {
            Sort::Var | Sort::Name => symbol(&row, word)?,
            Sort::Cell if bare == "null" => 0,
            _ => bare.parse().map_err(|_| {
                format!(
                    "a column of type `{}` holds whole numbers, not `{}`",
                    sort.name(),
                    bare.escape_debug()
                )
            })?,
        });
    }
    Ok(row)
}
