//! Holds the answers to those of `javac`, which `Javac.java` reads from its tree API.

mod attribution;
mod signatures;

use std::process::Command;

use serde::Deserialize;

use crate::front::java::qualified::simple;
use crate::front::java::typing::Ty;
use crate::front::java::{Loader, MethodId, TypeId};
use crate::ir::ProcKind;

/// A type as `javac` has it: its name, then its parts.
#[derive(Debug, Deserialize)]
#[serde(untagged)]
enum Item {
    Name(String),
    Part(Vec<Item>),
}

/// Runs the jobs, and gives the lines that they print.
fn javac(jobs: &[Vec<String>]) -> Vec<String> {
    let folder = tempfile::tempdir().unwrap();
    let (program, list) = (folder.path().join("Javac.java"), folder.path().join("jobs"));
    std::fs::write(&program, include_str!("Javac.java")).unwrap();
    std::fs::write(&list, jobs.iter().map(|job| job.join("\t") + "\n").collect::<String>()).unwrap();
    let mut command = Command::new("java");
    command.args(["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-Xss64m"]);
    command.args(["--add-exports", "jdk.compiler/com.sun.tools.javac.code=ALL-UNNAMED"]);
    let output = command.arg(program).arg(list).output().expect("these tests need a JDK");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap().lines().map(String::from).collect()
}

fn split(theirs: &[Item]) -> (&str, Vec<&[Item]>) {
    let [Item::Name(name), rest @ ..] = theirs else { panic!("{theirs:?} is no type") };
    let parts =
        rest.iter().filter_map(|item| if let Item::Part(part) = item { Some(&part[..]) } else { None });
    (name, parts.collect())
}

/// The qualified name of a class, which for `javac` starts afresh at a local class, and is empty for an anonymous one.
fn javac_name(loader: &Loader, class: TypeId) -> String {
    let decl = &loader.types[class];
    let is_local = loader.local_types.values().any(|&local| local == class);
    match decl.outer {
        _ if decl.local.as_ref().is_some_and(|local| local.parent.is_some()) => String::new(),
        _ if is_local => decl.node.get("name").text().into(),
        Some(outer) => format!("{}.{}", javac_name(loader, outer), decl.name).trim_start_matches('.').into(),
        None => decl.qualified.clone(),
    }
}

/// Whether the two are the same type, as far as ours says and `javac` found the classes.
fn agrees(loader: &Loader, ours: &Ty, theirs: &[Item]) -> bool {
    let (name, parts) = split(theirs);
    let has_same_name = match (ours, name) {
        (_, "!") => return true,
        (Ty::Unsure, _) => {
            return !["int", "long", "short", "byte", "char", "float", "double", "boolean", "void"]
                .contains(&name);
        }
        // `javac` captures the wildcards of every expression, and we only where a member is selected.
        (Ty::Extends(_) | Ty::Super(_), "captured") | (Ty::Captured(_), "? extends" | "? super") => {
            return true;
        }
        (Ty::Captured(bound), "captured") => return agrees(loader, bound, parts[0]),
        // It also goes on to the bound of a captured wildcard in some places.
        (Ty::Captured(bound), _) => return agrees(loader, bound, theirs),
        (Ty::Extends(bound), "? extends") if parts.is_empty() => return loader.is_object(bound),
        (Ty::Extends(_), _) => name == "? extends",
        (Ty::Super(_), "? super") => true,
        // A wildcard whose bounds meet is captured as that type.
        (Ty::Super(bound), _) => return agrees(loader, bound, theirs),
        (Ty::Array(_), _) => name == "[]",
        // The arguments of an anonymous class are those of the classes around it, which the two count differently.
        (Ty::Class(class, _), "") => return javac_name(loader, *class).is_empty(),
        (Ty::Class(class, _), _) => javac_name(loader, *class) == name,
        // Our one argument for `<>` stands for any number.
        (Ty::Foreign(own, args), _) if **args == [Ty::Unsure] => return simple(&own.text) == simple(name),
        (Ty::Foreign(own, _), _) => simple(&own.text) == simple(name),
        _ => loader.show(ours) == name,
    };
    has_same_name
        && ours.parts().len() == parts.len()
        && ours.parts().iter().zip(parts).all(|(ours, theirs)| agrees(loader, ours, theirs))
}

/// The name of a method with the simple names of its erased parameters.
fn signature(loader: &mut Loader, id: MethodId) -> String {
    let mut params = Vec::new();
    for param in &loader.signature(id).params {
        let erased = loader.erasure(param);
        params.push(loader.show(&erased));
    }
    let method = &loader.methods[id];
    let name = if method.kind == ProcKind::Constructor { "<init>" } else { &method.name };
    format!("{name}({})", params.join(","))
}
