use std::path::Path;

use super::{ASKED, Loader};

/// A loader that has opened the first of the files, and the folder that holds them.
fn project(files: &[(&str, &str)]) -> (Loader, tempfile::TempDir) {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name.replace('~', "/src/main/java/"));
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    let mut loader = Loader::default();
    let first = folder.path().join(files[0].0.replace('~', "/src/main/java/"));
    loader.add_file(&first, files[0].1.into(), None).unwrap();
    (loader, folder)
}

/// The file in which the first of the files finds `p.C`, with `~` for the root of a module.
fn origin(files: &[(&str, &str)]) -> String {
    let (mut loader, folder) = project(files);
    let Some(ty) = loader.in_package(ASKED, "p", "C") else {
        return if loader.is_unreadable(ASKED, "p", "C") { "unreadable" } else { "absent" }.into();
    };
    let real = |path: &Path| path.canonicalize().unwrap();
    let path = real(&loader.program.files[loader.file_of(ty)].path);
    path.strip_prefix(real(folder.path())).unwrap().to_string_lossy().replace("/src/main/java/", "~")
}

const C: &str = "package p; public class C {}";
const APP: (&str, &str) = ("app~a/App.java", "package a; class App {}");
const POM: (&str, &str) = ("pom.xml", "<project/>");

#[test]
fn tests_see_main_and_not_the_reverse() {
    let test = ("m/src/test/java/p/T.java", "package p; class T {}");
    assert_eq!(origin(&[test, ("m~p/C.java", C)]), "m~p/C.java");
    assert_eq!(origin(&[("m~p/T.java", test.1), ("m/src/test/java/p/C.java", C)]), "absent");

    let (mut loader, _folder) = project(&[test, ("m~p/C.java", C)]);
    let class = loader.in_package(ASKED, "p", "C").unwrap();
    assert!(loader.in_package(loader.file_of(class), "p", "T").is_none());
}

#[test]
fn a_sibling_is_seen_only_within_a_build() {
    assert_eq!(origin(&[APP, POM, ("libs/one~p/C.java", C)]), "libs/one~p/C.java");
    assert_eq!(origin(&[APP, ("one~p/C.java", C)]), "absent");
    assert_eq!(origin(&[APP, POM, ("one/src/test/java/p/C.java", C)]), "absent");
    assert_eq!(origin(&[APP, POM, ("one/target/copy~p/C.java", C)]), "absent");
}

#[test]
fn only_the_build_files_choose_between_two_modules() {
    let pom = |name: &str, rest: &str| format!("<project><artifactId>{name}</artifactId>{rest}</project>");
    let needs = |name: &str, scope: &str| {
        format!(
            "<dependencies><dependency><artifactId>{name}</artifactId>{scope}</dependency></dependencies>"
        )
    };
    let middle = pom("middle", &needs("second", ""));
    let second = pom("second", "");
    let both = [
        APP,
        POM,
        ("one~p/C.java", C),
        ("libs/two-b~p/C.java", C),
        ("libs/two-b/pom.xml", &second),
        ("libs/two-b~module-info.java", "module my.two { exports p; }"),
        ("middle/pom.xml", &middle),
    ];
    assert_eq!(origin(&both), "unreadable");
    for (file, text, settles) in [
        ("app/pom.xml", &*pom("app", &needs("second", "")), true),
        ("app/pom.xml", &pom("app", &needs("middle", "")), true),
        ("app/pom.xml", &pom("app", &needs("second", "<scope>test</scope>")), false),
        ("app/pom.xml", &pom("app", &format!("<!-- {} -->", needs("second", ""))), false),
        (
            "app/pom.xml",
            &pom("app", &format!("<dependencyManagement>{}</dependencyManagement>", needs("second", ""))),
            false,
        ),
        ("app/build.gradle", "dependencies { implementation project(':libs:two-b') }", true),
        ("app/build.gradle", "dependencies { api project(path: ':libs:two-b') // project(':one')\n}", true),
        ("app/build.gradle", "dependencies { api project(':libs:two-b'); api project(':one') }", false),
        ("app/build.gradle.kts", "dependencies { implementation(projects.libs.twoB) }", true),
        ("app/build.gradle.kts", "dependencies { testImplementation(project(\":libs:two-b\")) }", false),
        ("app~module-info.java", "module app { requires transitive my.two; }", true),
    ] {
        let expected = if settles { "libs/two-b~p/C.java" } else { "unreadable" };
        assert_eq!(origin(&[&both[..], &[(file, text)]].concat()), expected, "{text}");
    }
}

#[test]
fn a_module_that_is_not_depended_on_adds_nothing_to_the_own_package() {
    let files =
        [("app~p/App.java", "package p; class App {}"), POM, ("app/pom.xml", POM.1), ("one~p/C.java", C)];
    assert_eq!(origin(&files), "absent");
}

#[test]
fn a_class_is_found_however_it_is_laid_out() {
    let user = ("m/src/test/java/p/T.java", "package p; class T {}");
    for declaration in
        ["class A {} @N(A.class) final class/* */C {}", "  strictfp\nenum\nC {}", "record \\u0043<T>() {}"]
    {
        assert_eq!(origin(&[user, ("m~p/A.java", &format!("package p; {declaration}"))]), "m~p/A.java");
    }
    assert_eq!(
        origin(&[user, ("m~p/A.java", "package p; class A {\nclass C {}\n} /*\nclass C */")]),
        "absent"
    );
}

#[test]
fn a_broken_file_is_told_from_a_missing_one() {
    let user = ("a/App.java", APP.1);
    assert_eq!(origin(&[user]), "absent");
    assert_eq!(origin(&[user, ("p/C.java", "not Java")]), "unreadable");
    assert_eq!(origin(&[user, ("p/Other.java", "package p; class C { int a }")]), "unreadable");
    assert_eq!(origin(&[user, ("p/C.java", "package other; class C {}")]), "absent");
}
