//! The type of each expression, the target of each call and the value of each constant, against `javac`.
//!
//! `HEAPLORE_JAVAC_FOLDERS` names more folders to compare, as `PATH` does. Each is compiled as a whole.
//! `HEAPLORE_JAVAC_JDK_FILES` says how many files of the JDK's `java.util` are compared.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;

use rustc_hash::FxHashMap;
use serde::Deserialize;
use serde_json::{Value, json};

use super::{Item, agrees, javac, javac_name, signature};
use crate::front::java::Loader;
use crate::front::java::declarations::members;
use crate::front::java::typing::{Attribution, Constant, Doubt, Meaning, Ty, Typed};
use crate::front::{on_large_stack, source};
use crate::ir::{ProcKind, Span};

#[derive(Deserialize)]
struct Compiled {
    path: PathBuf,
    compiles: bool,
    expressions: Vec<Expression>,
}

/// Its start, end, type, constant value and the member that it uses.
#[derive(Deserialize)]
struct Expression(usize, usize, Vec<Item>, Value, Option<String>);

#[derive(Default, Debug)]
struct Tally {
    files: usize,
    /// Files in which `javac` finds an error. It then leaves parts out and makes up types, so they are not compared.
    faulty: usize,
    settled: usize,
    /// Of the settled ones.
    calls: usize,
    constants: usize,
    not_sure: usize,
    disagreements: Vec<String>,
}

fn java_files(folder: &Path) -> Vec<String> {
    let paths = walkdir::WalkDir::new(folder).sort_by_file_name().into_iter().map(Result::unwrap);
    let names = paths.map(|entry| entry.path().to_str().unwrap().to_string());
    names.filter(|name| name.ends_with(".java") && !name.ends_with("-info.java")).collect()
}

/// Fails on any disagreement, and unless at least this share of the expressions is settled.
fn assert_agreement(title: &str, jobs: &[Vec<String>], least_percent: usize) -> Tally {
    let mut tally = Tally::default();
    for line in javac(jobs) {
        let compiled: Compiled = serde_json::from_str(&line).unwrap();
        if !compiled.compiles {
            println!("javac refuses {}", compiled.path.display());
            tally.faulty += 1;
        } else if let Err(error) = on_large_stack(&compiled.path, || compare(&compiled, &mut tally)) {
            tally.disagreements.push(format!("refused as a whole: {error}"));
        }
    }
    let disagreements = std::mem::take(&mut tally.disagreements);
    println!("{title}: {tally:?}");
    assert!(disagreements.is_empty(), "{} disagreements:\n{}", disagreements.len(), disagreements.join("\n"));
    assert!(100 * tally.settled >= least_percent * (tally.settled + tally.not_sure).max(1), "{tally:?}");
    tally
}

fn compare(compiled: &Compiled, tally: &mut Tally) -> Result<(), crate::front::Diagnostic> {
    let text = source::read(&compiled.path)?;
    let mut loader = Loader::default();
    loader.add_file(&compiled.path, text.clone(), None)?;
    let mut found = Attribution::default();
    let (classes, methods) = (loader.types.indices(), loader.methods.indices());
    for class in classes {
        let node = loader.types[class].node.clone();
        let kinds = ["block", "static_initializer", "field_declaration", "constant_declaration"];
        for member in members(&node).filter(|member| kinds.contains(&member.kind)) {
            loader.attribute_initialiser(class, member, &mut found);
        }
    }
    methods.for_each(|method| loader.attribute_method(method, &mut found));

    // `javac` counts in UTF-16 units.
    let mut offsets: Vec<usize> = text.char_indices().flat_map(|(at, c)| vec![at; c.len_utf16()]).collect();
    offsets.push(text.len());
    let offset = |unit: usize| offsets.get(unit).copied().unwrap_or(usize::MAX);
    let theirs: FxHashMap<(usize, usize), &Expression> =
        compiled.expressions.iter().map(|own| ((offset(own.0), offset(own.1)), own)).collect();

    tally.files += 1;
    for (span, answer) in found.answers().collect::<BTreeMap<Span, _>>() {
        let range = (span.start as usize, span.end as usize);
        let difference = match (answer, theirs.get(&range)) {
            (Err(Doubt::NotSure(..)), _) => {
                tally.not_sure += 1;
                continue;
            }
            (Err(Doubt::Invalid(_, message)), _) => Some(format!("taken for invalid: {message}")),
            // It reads a minus before a decimal literal as a part of that.
            (Ok(Typed { constant: Some(Constant::Int(_)), .. }), None)
                if text[..range.0].trim_end().ends_with('-') =>
            {
                continue;
            }
            (Ok(_), None) => Some("javac has no such expression".into()),
            (Ok(typed), Some(expression)) => {
                tally.settled += 1;
                tally.calls += usize::from(matches!(typed.meaning, Meaning::Call(_)));
                tally.constants += usize::from(typed.constant.is_some());
                difference(&mut loader, typed, expression)
            }
        };
        if let Some(difference) = difference {
            let code: String = text[range.0..range.1].chars().take(80).collect();
            tally.disagreements.push(format!(
                "{}:{}: `{code}`: {difference}",
                compiled.path.display(),
                span.line
            ));
        }
    }
    // What `javac` compiles is not refused by the translation either.
    crate::front::load(&compiled.path).map(drop)
}

fn difference(loader: &mut Loader, ours: &Typed, theirs: &Expression) -> Option<String> {
    let Expression(_, _, ty, constant, member) = theirs;
    if !agrees(loader, &ours.ty, ty) {
        return Some(format!("the type is {ty:?}, not {} ({:?})", loader.show(&ours.ty), ours.ty));
    }
    let value = match &ours.constant {
        None => Value::Null,
        Some(Constant::Bool(b)) => json!(u8::from(*b)),
        Some(Constant::Int(n)) => json!(n),
        Some(Constant::Float(x)) if x.is_nan() => json!(f64::NAN.to_bits() as i64),
        Some(Constant::Float(x)) => json!(x.to_bits() as i64),
        Some(Constant::Text(Some(text))) => json!(text[..]),
        Some(Constant::Text(None)) if constant.is_array() => constant.clone(),
        Some(Constant::Text(None)) => json!("some text"),
    };
    if value != *constant {
        return Some(format!("the value is {constant}, not {value}"));
    }
    let target = match &ours.meaning {
        // `javac` names the constructor that it makes up for an anonymous class, and we that of the superclass.
        Meaning::Call(_) if member.as_ref().is_some_and(|member| member.starts_with(".<init>")) => {
            return None;
        }
        Meaning::Call(call) => {
            let name = signature(loader, call.method);
            format!("{}.{name}", javac_name(loader, loader.methods[call.method].owner))
        }
        Meaning::Field(used) => {
            format!("{}.{}", javac_name(loader, used.field.owner), loader.field(used.field).variable.name)
        }
        Meaning::Local(_) if member.is_some() => "a local variable".into(),
        _ => return None,
    };
    let has_unsure_parameter = target.contains(&loader.show(&Ty::Unsure));
    let is_dispatched_in_library = matches!(&ours.meaning, Meaning::Call(call)
        if loader.methods[call.method].kind == ProcKind::Instance && loader.is_library(loader.methods[call.method].owner));
    let without_class = |name: &str| {
        let (head, params) = name.split_once('(')?;
        Some(format!("{}({params}", head.rsplit('.').next()?))
    };
    let is_same = match member {
        Some(member) if has_unsure_parameter => member.split('(').next() == target.split('(').next(),
        // The signatures leave out most overrides. A call of one is the same as a call of the method above it.
        Some(member) if member.starts_with("java.util.") && is_dispatched_in_library => {
            without_class(member) == without_class(&target)
        }
        // The signatures give `StringBuilder` the methods of its superclass, which no program can name.
        Some(member) => {
            member.replace("java.lang.AbstractStringBuilder.", "java.lang.StringBuilder.") == target
        }
        None => false,
    };
    (!is_same).then(|| format!("it means {member:?}, not {target}"))
}

#[test]
fn the_test_programs_are_read_as_javac_reads_them() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let alone = |file: String| {
        // A file in a package has a folder of its own, whose parent is the root.
        let folder = Path::new(&file).parent().unwrap();
        let roots = std::env::join_paths([folder, folder.parent().unwrap()]).unwrap();
        vec!["-sourcepath".into(), roots.to_str().unwrap().into(), file]
    };
    let files = ["tests/programs", "examples"].map(|folder| java_files(&root.join(folder))).concat();
    let jobs: Vec<Vec<String>> = files.into_iter().map(alone).collect();
    let tally = assert_agreement("tests/programs", &jobs, 95);
    assert!(tally.calls > 1000 && tally.constants > 700 && tally.faulty == 0, "{tally:?}");

    for folder in std::env::var_os("HEAPLORE_JAVAC_FOLDERS").iter().flat_map(std::env::split_paths) {
        assert_agreement(folder.to_str().unwrap(), &[java_files(&folder)], 50);
    }
}

#[test]
fn the_jdk_is_read_as_javac_reads_it() {
    let settings = Command::new("java").args(["-XshowSettings:properties", "-version"]).output().unwrap();
    let settings = String::from_utf8_lossy(&settings.stderr).into_owned();
    let home = settings.lines().find_map(|line| line.trim().strip_prefix("java.home = ")).unwrap();
    let archive = Path::new(home).join("lib/src.zip");
    assert!(archive.is_file(), "this test needs the sources of the JDK, in {}", archive.display());
    let folder = tempfile::tempdir().unwrap();
    let mut unpack = Command::new("jar");
    unpack.arg("xf").arg(archive).arg("java.base/java/util").current_dir(&folder);
    assert!(unpack.status().unwrap().success());

    let base = folder.path().join("java.base");
    let mut files = java_files(&base);
    fastrand::Rng::with_seed(1).shuffle(&mut files);
    files.truncate(std::env::var("HEAPLORE_JAVAC_JDK_FILES").map_or(40, |count| count.parse().unwrap()));
    let job = [vec!["--patch-module".into(), format!("java.base={}", base.display())], files].concat();
    let tally = assert_agreement("java.util", &[job], 70);
    assert!(tally.calls > 1000 && tally.faulty == 0, "{tally:?}");
}
