//! The commands in the manual print what it says, and its links lead somewhere.

use std::fs;
use std::path::{Path, PathBuf};

use heaplore::{Options, Program, Verdict, verify};

use crate::cli::{command, finish};

fn pages() -> Vec<(PathBuf, String)> {
    let paths = fs::read_dir("docs").unwrap().map(|entry| entry.unwrap().path()).chain(["README.md".into()]);
    paths.map(|path| (path.clone(), fs::read_to_string(path).unwrap())).collect()
}

fn blocks<'a>(page: &'a str, language: &str) -> Vec<&'a str> {
    page.split(&format!("```{language}\n")).skip(1).map(|rest| rest.split("```").next().unwrap()).collect()
}

/// A copy of the folders that the manual's commands read.
fn checkout() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for entry in ["examples", "experiments", "tests/data", "tests/programs", "tests/tasks"]
        .into_iter()
        .flat_map(walkdir::WalkDir::new)
    {
        let path = entry.unwrap().into_path();
        if path.is_dir() {
            fs::create_dir_all(folder.path().join(&path)).unwrap();
        } else {
            fs::copy(&path, folder.path().join(&path)).unwrap();
        }
    }
    folder
}

/// Runs the steps of a page in order, and returns how many there were. Three dots stand for what is left out.
fn follow(page: &str) -> usize {
    let folder = checkout();
    let mut here = folder.path().to_owned();
    let steps: Vec<_> =
        blocks(page, "console").into_iter().flat_map(|block| block.split("$ ").skip(1)).collect();
    for (line, shown) in steps.iter().map(|step| step.split_once('\n').unwrap()) {
        let printed = match line.split_once(' ').unwrap() {
            ("heaplore", arguments) => {
                let run = finish(&mut command(&here, arguments));
                run.stdout + &run.stderr
            }
            ("cat", path) => fs::read_to_string(here.join(path)).unwrap(),
            ("cd", path) => {
                here.push(path);
                String::new()
            }
            _ => panic!("cannot run `{line}`"),
        };
        let mut rest = &printed[..];
        for part in shown.split("...").map(str::trim) {
            let found = rest.split_once(part);
            rest = found.unwrap_or_else(|| panic!("`{line}` printed\n{printed}\nand not\n{part}")).1;
        }
    }
    steps.len()
}

#[test]
fn the_commands_print_what_the_manual_shows() {
    assert!(pages().iter().map(|(_, page)| follow(page)).sum::<usize>() >= 20);
}

#[test]
fn the_example_of_annotations_is_verified() {
    let program =
        Program::from_text("Lists.java", blocks(include_str!("../../docs/annotations.md"), "java")[0]);
    assert_eq!(verify(&program.unwrap(), &Options::default()).unwrap()[0].verdict, Verdict::Verified);
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    for (path, page) in pages() {
        let links = page.split("](").skip(1).map(|rest| rest.split(')').next().unwrap());
        for link in links.filter(|link| !link.starts_with("https:")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { path.clone() } else { path.with_file_name(file) };
            assert!(
                target.exists() && (anchor.is_empty() || has_heading(&target, anchor)),
                "{path:?}: {link}"
            );
        }
    }
}

fn has_heading(path: &Path, anchor: &str) -> bool {
    let slug =
        |line: &str| line.trim_start_matches(['#', ' ']).replace('`', "").replace(' ', "-").to_lowercase();
    fs::read_to_string(path).unwrap().lines().any(|line| line.starts_with('#') && slug(line) == anchor)
}

/// Each row of a table there has paths in its second column, and the number of their lines in its last.
#[test]
fn the_page_on_trust_counts_the_lines() {
    let lines = |path: &str| -> usize {
        let files = walkdir::WalkDir::new(path).into_iter().map(|entry| entry.unwrap().into_path());
        let code = files.filter(|file| file.is_file() && !file.to_str().unwrap().contains("tests"));
        code.map(|file| {
            fs::read_to_string(file)
                .unwrap()
                .split("#[cfg(test)]\nmod tests {")
                .next()
                .unwrap()
                .lines()
                .count()
        })
        .sum()
    };
    let rows = include_str!("../../docs/trusted.md").lines().map(|line| line.split('|').collect::<Vec<_>>());
    let rows: Vec<_> = rows.filter(|cells| cells.len() == 5 && cells[2].contains('`')).collect();
    assert!(rows.len() > 5);
    for cells in rows {
        let counted: usize = cells[2].split('`').skip(1).step_by(2).map(lines).sum();
        let stated: usize = cells[3].trim().replace(',', "").parse().unwrap();
        assert!(counted.abs_diff(stated) <= 50 + stated / 20, "{}: {counted} lines", cells[1]);
    }
}
