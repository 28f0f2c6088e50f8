//! The tutorial on rule files shows the shipped files, and its commands print what it says.

use std::fs;

use crate::cli::{command, finish};

const TUTORIAL: &str = include_str!("../../docs/rules-tutorial.md");

const FILES: [(&str, &str); 2] = [
    ("Pairs.java", include_str!("../../examples/tutorial/Pairs.java")),
    ("twice.dl", include_str!("../../examples/tutorial/twice.dl")),
];

#[test]
fn the_commands_print_what_the_tutorial_shows() {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in FILES {
        assert!(TUTORIAL.contains(text), "the tutorial does not show {name} as it is");
        fs::write(folder.path().join(name), text).unwrap();
    }
    let mut statuses = Vec::new();
    let blocks = TUTORIAL.split("```console\n").skip(1).filter_map(|rest| rest.split("```").next());
    for step in blocks.flat_map(|block| block.split("$ ").skip(1)) {
        let (line, shown) = step.split_once('\n').unwrap();
        let printed = match line.split_once(' ').unwrap() {
            ("heaplore", arguments) => {
                let run = finish(&mut command(folder.path(), arguments));
                statuses.push(run.status);
                run.stdout + &run.stderr
            }
            ("cat", path) => fs::read_to_string(folder.path().join(path)).unwrap(),
            _ => panic!("cannot run `{line}`"),
        };
        // Three dots stand for whatever is left out.
        let mut rest = &printed[..];
        for part in shown.split("...").map(str::trim) {
            rest = rest
                .split_once(part)
                .unwrap_or_else(|| panic!("`{line}` printed\n{printed}\nand not\n{part}"))
                .1;
        }
    }
    assert_eq!(statuses, [3, 0, 0, 0, 0]);
}
