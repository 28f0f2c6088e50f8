//! The classes that stock/jdk.signatures declares, by name.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::qualified::simple;

pub const SIGNATURES: &str = include_str!("../../../stock/jdk.signatures");

/// The qualified name and the text of each declaration, by its simple name.
pub static DECLARATIONS: LazyLock<FxHashMap<&str, (&str, &str)>> = LazyLock::new(|| {
    let sections = SIGNATURES.split("\n== ").skip(1).filter_map(|section| section.split_once('\n'));
    sections.map(|(name, text)| (simple(name.trim()), (name.trim(), text))).collect()
});

/// The qualified name of the known class with this simple name.
pub fn qualified(name: &str) -> Option<&'static str> {
    DECLARATIONS.get(name).map(|(qualified, _)| *qualified)
}

pub fn is_known_class(name: &str) -> bool {
    qualified(simple(name)) == Some(name)
}
