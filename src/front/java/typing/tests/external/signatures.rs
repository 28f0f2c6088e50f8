//! stock/jdk.signatures against a real JDK.

use std::collections::BTreeSet;
use std::path::Path;

use serde::Deserialize;

use super::{Item, agrees, javac, signature, split};
use crate::front::java::known::SIGNATURES;
use crate::front::java::typing::jdk::MEMBER_CLASSES;
use crate::front::java::{Loader, TypeId};
use crate::ir::ProcKind;

#[derive(Deserialize)]
struct Class {
    name: String,
    is_final: bool,
    /// The class itself is among them.
    supertypes: Vec<Vec<Item>>,
    methods: Vec<Method>,
}

/// Its signature, the class that declares it, whether it is static, and the types of its result and parameters.
#[derive(Deserialize)]
struct Method(String, String, bool, Vec<Vec<Item>>);

#[test]
fn the_signatures_are_those_of_the_jdk() {
    let names = SIGNATURES.lines().filter_map(|line| line.strip_prefix("== "));
    let mut lines = javac(&[["classes"].into_iter().chain(names).map(String::from).collect()]);
    let inheritable: Vec<String> = serde_json::from_str(&lines.pop().unwrap()).unwrap();
    for name in inheritable {
        assert!(MEMBER_CLASSES.contains(&name.as_str()), "a class can inherit `{name}`");
    }
    let mut loader = Loader::default();
    loader.add_file(Path::new("nowhere/T.java"), "class T {}".into(), None).unwrap();
    assert!(lines.len() > 25);
    for line in lines {
        let real: Class = serde_json::from_str(&line).unwrap();
        let class = loader.library_class(&real.name).unwrap_or_else(|| panic!("{} is not read", real.name));
        assert_eq!(loader.types[class].node.has_modifier("final"), real.is_final, "{}", real.name);
        check_supertypes(&mut loader, class, &real);
        check_declared(&mut loader, class, &real);
        check_complete(&mut loader, class, &real);
    }
}

fn check_supertypes(loader: &mut Loader, class: TypeId, real: &Class) {
    let own = loader.own_type(class);
    let mut found = 0;
    for supertype in &real.supertypes {
        let ancestor = loader.library_class(split(supertype).0);
        match ancestor.and_then(|ancestor| loader.as_supertype(&own, ancestor)) {
            Some(ours) => {
                assert!(agrees(loader, &ours, supertype), "{}: {supertype:?}", real.name);
                found += 1;
            }
            None => assert!(loader.has_foreign_ancestor(class), "{} lacks {supertype:?}", real.name),
        }
    }
    assert_eq!(found, loader.lineage(class).len(), "{} has too many supertypes", real.name);
}

/// Each method that is listed exists, with these types.
fn check_declared(loader: &mut Loader, class: TypeId, real: &Class) {
    for id in loader.types[class].methods.values().flatten().copied().collect::<Vec<_>>() {
        let name = signature(loader, id);
        let found = real.methods.iter().find(|method| method.0 == name && method.1 == real.name);
        let Method(_, _, is_static, types) = found.unwrap_or_else(|| panic!("{} has no {name}", real.name));
        assert_eq!(loader.methods[id].kind == ProcKind::Static, *is_static, "{}.{name}", real.name);
        let ours = loader.signature(id);
        for (ours, theirs) in [&ours.result].into_iter().chain(&ours.params).zip(types) {
            assert!(agrees(loader, ours, theirs), "{}.{name}: {theirs:?}", real.name);
        }
    }
}

/// Where all overloads of a name are taken to be known, they are.
fn check_complete(loader: &mut Loader, class: TypeId, real: &Class) {
    for Method(wanted, ..) in &real.methods {
        let overloads = match wanted.split('(').next().unwrap() {
            "<init>" => loader.constructors(class),
            name => loader.member_methods(class, name),
        };
        let known: BTreeSet<String> = overloads.methods.iter().map(|&id| signature(loader, id)).collect();
        assert!(overloads.incomplete || known.contains(wanted), "{} lacks {wanted}", real.name);
    }
}
