//! Damaged rule files and fact files give tables or an error, never a panic.

use std::fs;
use std::path::Path;

use super::{Imported, import};
use crate::damage::{Specimen, fuzz};
use crate::rules::RuleSet;

const RULES: [&str; 4] = [
    include_str!("../../examples/rules/cycles.dl"),
    include_str!("../../examples/rules/distance.dl"),
    include_str!("../../examples/rules/sharing.dl"),
    include_str!("../rules/tests/corners.dl"),
];

const RULE_WORDS: &str = "relation feature means agg count sum min max abs in if let for as null i64 Graph Var Cell \
    Name String reach field <-- :- .decl ! _ * + - / % = == != < <= && || | & .. ..= { } [ ] \\ true u8 0x1 ( ) . , ; \" \"x\" // /* */ 0";

/// Two graphs: a list, and a ring that two variables share.
const FACTS: [(&str, &str); 11] = [
    ("variable", "1\tx\tNode\n1\tn\tint\n2\tx\tNode\n2\ty\tNode\n"),
    ("points", "1\tx\t1\n1\ty\tnull\n2\tx\t1\n2\ty\t2\n"),
    ("value", "1\tn\t2\n1\tm\t0\n2\tn\t-1\n2\tm\t5\n"),
    ("cell", "1\t1\tNode\n1\t2\tNode\n2\t1\tNode\n2\t2\tNode\n"),
    ("owned", "1\t1\n1\t2\n2\t1\n2\t2\n"),
    ("field", "1\t1\tnext\t2\n1\t2\tnext\t0\n2\t1\tnext\t2\n2\t2\t\"next\"\t1\n"),
    ("data", "1\t1\tkey\t7\r\n1\t2\tkey\t-7\r\n"),
    ("instance", "1\t0\tsll\tx\n1\t1\tsll\ty\n"),
    ("argument", "1\t0\tn\t2\n1\t1\tn\t0\n"),
    ("owns", "1\t0\t1\n1\t0\t2\n"),
    ("label", "1\tpositive\n2\tnegative\n"),
];

#[test]
fn fuzz_rule_files() {
    fuzz(3000, &RULES.map(Specimen::whole), RULE_WORDS, |_, text| {
        let loaded = RuleSet::default().load_text(Path::new("damaged.dl"), text);
        loaded.inspect_err(|error| assert!(error.line > 0, "{error}")).is_ok()
    });
}

#[test]
fn fuzz_fact_files() {
    let (folder, mut rules) = (tempfile::tempdir().unwrap(), RuleSet::default());
    RULES[..3].iter().for_each(|text| rules.load_text(Path::new("example.dl"), text).unwrap());
    let relations: Vec<_> = rules.relations.indices().collect();
    let write =
        |name: &str, text: &str| fs::write(folder.path().join(format!("{name}.facts")), text).unwrap();
    FACTS.iter().for_each(|(name, text)| write(name, text));
    let specimens = FACTS.map(|(_, text)| Specimen::whole(text));
    fuzz(1000, &specimens, "0 1 3 -1 null x.next positive NEGATIVE \" , ; 1.5 +2", |index, text| {
        let (name, good) = FACTS[index];
        write(name, text);
        let imported = import(folder.path(), &rules, &relations);
        write(name, good);
        match &imported {
            Ok(Imported { matrix, .. }) => {
                assert!(matrix.rows.iter().all(|row| row.values.len() == matrix.features.len()))
            }
            Err(error) => assert!(error.line > 0, "{error}"),
        }
        imported.is_ok()
    });
}
