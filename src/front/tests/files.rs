//! Programs that are spread over files, and files as editors save them.

use std::path::Path;

use super::{listing, load, unsupported};
use crate::front::annotate;
use crate::ir::{Learned, Program};

fn write(folder: &Path, files: &[(&str, &str)]) {
    for (name, text) in files {
        std::fs::create_dir_all(folder.join(name).parent().unwrap()).unwrap();
        std::fs::write(folder.join(name), text).unwrap();
    }
}

/// The first of the files.
fn loaded(files: &[(&str, &str)]) -> Program {
    let folder = tempfile::tempdir().unwrap();
    write(folder.path(), files);
    load(&folder.path().join(files[0].0)).unwrap_or_else(|error| panic!("{error}"))
}

const PACKAGES: [(&str, &str); 5] = [
    (
        "a/b/Main.java",
        "package a.b; import c.Node; import d.*; import static c.Node.ZERO;
        class Main {
            //@ requires list(x);
            static int run(Node x, Hidden h) { return Util.first(x) + h.v + ZERO; }
        }",
    ),
    ("a/b/Other.java", "package a.b;\nclass Hidden { int v; }"),
    (
        "c/Node.java",
        "package c; public class Node { public static final int ZERO = 0; public int v; Node next; }
        //@ pred list(Node x) = x == null || x |-> Node{next: ?q} ** list(q);",
    ),
    (
        "d/Util.java",
        "package d; public class Util { public static int first(c.Node x) { return x.v; } void unused() {} }",
    ),
    ("d/Unused.java", "not Java"),
];

#[test]
fn only_what_a_file_refers_to_is_loaded() {
    let program = loaded(&PACKAGES);
    assert_eq!((program.files.len(), program.procedures.len(), program.warnings.len()), (4, 2, 0));
    assert_eq!(unsupported(&program, "run"), [""; 0]);
    assert!(program.classes.iter().any(|class| class.binary_name == "c.Node"));
}

#[test]
fn a_learned_contract_goes_into_the_file_of_its_method() {
    let folder = tempfile::tempdir().unwrap();
    write(folder.path(), &PACKAGES);
    let program = load(&folder.path().join(PACKAGES[0].0)).unwrap();
    let contract = program.procedures[0].contracts[0].clone();
    let learned = Learned { contracts: vec![(1.into(), contract)], ..Learned::default() };
    for (file, text) in annotate(&program, &[(0.into(), &learned)]) {
        std::fs::write(&program.files[file].path, text).unwrap();
    }
    let again = load(&folder.path().join(PACKAGES[0].0)).unwrap();
    assert_eq!(again.procedures[1].contracts[0].within, Some(0.into()));
    assert_eq!(load(&folder.path().join("d/Util.java")).unwrap().procedures[0].contracts, []);
}

#[test]
fn a_subclass_beside_the_class_is_noticed() {
    let base = ("Base.java", "class Base { int get() { return 1; } int run() { return get(); } }");
    let program = loaded(&[base, ("Sub.java", "class Sub extends Base { int get() { return 2; } }")]);
    assert_eq!(unsupported(&program, "run"), ["a call of `get` on an object whose class is not at hand"]);
    let middle = ("Middle.java", "class Middle extends Base {}");
    let program =
        loaded(&[base, middle, ("Sub.java", "class Sub extends Middle { int get() { return 2; } }")]);
    assert_eq!(unsupported(&program, "run"), ["a call of `get` on an object whose class is not at hand"]);
    assert_eq!(unsupported(&loaded(&[base, middle]), "run"), [""; 0]);
}

#[test]
fn a_broken_neighbour_affects_only_the_methods_that_use_it() {
    let program = loaded(&[
        ("A.java", "class A { int uses(B b) { return b.v; } void other() {} }"),
        ("B.java", "class B {"),
    ]);
    assert_eq!(
        (program.warnings.len(), unsupported(&program, "uses").len(), unsupported(&program, "other").len()),
        (1, 1, 0)
    );
}

#[test]
fn an_error_names_the_file_that_is_left_out() {
    let folder = tempfile::tempdir().unwrap();
    let user = "class A {\n//@ requires chain(b);\nvoid uses(B b) {} }";
    write(folder.path(), &[("A.java", user), ("B.java", "class B {\n//@ pred chain(B b) = b == null;")]);
    let message = load(&folder.path().join("A.java")).unwrap_err().message;
    assert!(message.contains("`chain`") && message.contains("B.java"), "{message}");
}

#[test]
fn encodings_and_line_ends_make_no_difference() {
    let text =
        "class T {\n\t// größer\n\t//@ requires größe > 0;\n\tint m(int größe) { // x\n return größe; }\n}\n";
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let marked = format!("\u{feff}{text}");
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("T.java");
    for bytes in [
        marked.clone().into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        encoding_rs::WINDOWS_1252.encode(text).0.into_owned(),
        text.replace('\n', "\r\n").into_bytes(),
        text.replace('\n', "\r").into_bytes(),
    ] {
        std::fs::write(&path, bytes).unwrap();
        let program = load(&path).unwrap();
        assert_eq!(listing(&program), listing(&super::program(text)));
        assert_eq!(program.procedures[0].span.line, 4);
    }
}
