//! Reads a folder of facts in Soufflé's layout: a file `NAME.facts` of tab-separated rows for each relation.

use std::collections::BTreeMap;
use std::path::Path;

use super::{BASE, Base, Database, Relation, RelationId, Row, Sort};
use crate::front::{Diagnostic, read_data};

/// Fills the base relations from `folder`, and gives the labels of `label.facts`: whether each graph passed.
/// A missing file is an empty relation.
pub fn read_facts(folder: &Path, database: &mut Database) -> Result<BTreeMap<i64, bool>, Diagnostic> {
    std::fs::read_dir(folder)
        .map_err(|error| Diagnostic::of_file(folder, format!("cannot read the folder: {error}")))?;
    let rules = database.rules;
    let mut found = false;
    for id in (0..BASE.len()).map(RelationId::new) {
        for row in read_rows(folder, &rules.relations[id], |_, name| Ok(database.symbols.intern(name)))? {
            database.insert(id, &row);
            database.insert(Base::Graph, &row[..1]);
            found = true;
        }
    }
    if !found {
        return Err(Diagnostic::of_file(
            folder,
            "there are no facts here, such as `points.facts` or `field.facts`",
        ));
    }
    let labels = Relation { name: "label".into(), sorts: vec![Sort::Graph, Sort::Name] };
    let mut passed = BTreeMap::new();
    let rows = read_rows(folder, &labels, |row, word| {
        let label = match word.to_lowercase().as_str() {
            "positive" => true,
            "negative" => false,
            _ => return Err(format!("a label is `positive` or `negative`, not `{}`", word.escape_debug())),
        };
        match passed.insert(row[0], label) {
            Some(earlier) if earlier != label => Err(format!("graph {} has both labels", row[0])),
            _ => Ok(label.into()),
        }
    })?;
    rows.iter().for_each(|row| database.insert(Base::Graph, &row[..1]));
    Ok(passed)
}

/// The rows of a relation's file. `symbol` gives the number of a name, after the start of its row.
fn read_rows(
    folder: &Path,
    relation: &Relation,
    mut symbol: impl FnMut(&Row, &str) -> Result<i64, String>,
) -> Result<Vec<Row>, Diagnostic> {
    let path = folder.join(format!("{}.facts", relation.name));
    if !path.exists() {
        return Ok(Vec::new());
    }
    let text = read_data(&path)?;
    let (mut rows, mut start) = (Vec::new(), 0);
    for line in text.split_inclusive('\n') {
        if !line.trim().is_empty() {
            let row = parse_row(line.trim(), relation, &mut symbol);
            rows.push(
                row.map_err(|cause| Diagnostic::in_text(&path, &text, start..start + line.len(), cause))?,
            );
        }
        start += line.len();
    }
    Ok(rows)
}

fn parse_row(
    line: &str,
    relation: &Relation,
    symbol: &mut impl FnMut(&Row, &str) -> Result<i64, String>,
) -> Result<Row, String> {
    let words: Vec<&str> = line.split('\t').map(|word| word.trim().trim_matches('"')).collect();
    if words.len() != relation.sorts.len() {
        let (width, given) = (relation.sorts.len(), words.len());
        return Err(format!(
            "`{relation}` has {width} columns with tabs between them, and this row has {given}"
        ));
    }
    let mut row = Row::new();
    for (word, &sort) in words.into_iter().zip(&relation.sorts) {
        row.push(match sort {
            Sort::Var | Sort::Name => symbol(&row, word)?,
            Sort::Cell if word == "null" => 0,
            _ => word.parse().map_err(|_| {
                format!(
                    "a column of type `{}` holds whole numbers, not `{}`",
                    sort.name(),
                    word.escape_debug()
                )
            })?,
        });
    }
    Ok(row)
}
