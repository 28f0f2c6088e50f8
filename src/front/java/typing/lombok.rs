//! What Lombok's annotations do to a class before `javac` sees it.

use crate::front::java::declarations::{Declarator, Method, is_type_declaration};
use crate::front::java::qualified::simple;
use crate::front::java::syntax::Syntax;
use crate::front::java::{Loader, TypeId};

/// The annotations that give a class constructors, and methods too.
const CONSTRUCTING: [&str; 7] = [
    "AllArgsConstructor",
    "Builder",
    "Data",
    "NoArgsConstructor",
    "RequiredArgsConstructor",
    "SuperBuilder",
    "Value",
];

/// Those that add at most methods, and leave the written code as it is.
const ADDING: [&str; 11] = [
    "Accessors",
    "Delegate",
    "EqualsAndHashCode",
    "Exclude",
    "Getter",
    "Include",
    "Setter",
    "Singular",
    "SneakyThrows",
    "ToString",
    "With",
];

/// The annotations of `java.lang`, which an import with `*` does not hide.
const STANDARD: [&str; 5] =
    ["Deprecated", "FunctionalInterface", "Override", "SafeVarargs", "SuppressWarnings"];

/// What Lombok does to one class.
#[derive(Clone, Default)]
pub struct Generated {
    pub adds_methods: bool,
    pub adds_constructors: bool,
    adds_logger: bool,
    /// An annotation that may change the code or the fields that are written.
    pub rewriter: Option<String>,
}

impl Generated {
    pub fn may_add_field(&self, name: &str) -> bool {
        self.adds_logger && name == "log" || self.rewriter.is_some()
    }
}

impl Loader {
    /// The qualified name of an annotation, or of the type `val`, if it may be Lombok's.
    pub(super) fn lombok_name(&self, node: &Syntax) -> Option<String> {
        let name = node.optional("name").map_or(node, |name| name).dotted()?;
        if name.starts_with("lombok.") {
            return Some(name);
        }
        let imports = &self.units.get(node.span.file)?.imports;
        let head = name.split('.').next()?;
        let import = match imports.iter().find(|import| !import.wildcard && simple(&import.path) == head) {
            Some(single) => single.path.rsplit_once('.')?.0,
            None if STANDARD.contains(&head) => return None,
            None => &imports.iter().find(|import| import.wildcard && import.path.starts_with("lombok"))?.path,
        };
        (import.split('.').next() == Some("lombok")).then(|| format!("{import}.{name}"))
    }

    /// Whether Lombok makes the method throw if this parameter is null.
    pub(in crate::front::java) fn is_checked_for_null(&self, method: &Method, param: &Declarator) -> bool {
        let mut declarations = method.node.all("parameters").flat_map(|list| list.parts());
        let Some(declaration) = declarations.find(|own| own.span.end >= param.at.end) else { return false };
        let mut names = declaration.annotations().filter_map(|marker| self.lombok_name(marker));
        names.any(|name| simple(&name) == "NonNull")
    }

    pub(in crate::front::java) fn generated(&mut self, class: TypeId) -> Generated {
        if let Some(known) = self.memo.generated.get(&class) {
            return known.clone();
        }
        let node = self.types[class].node.clone();
        let mut generated = Generated::default();
        if self.units.get(node.span.file).is_some_and(|unit| unit.root.text().contains("lombok")) {
            let mut markers = Vec::new();
            own_annotations(&node, &mut markers);
            for marker in markers {
                self.note_annotation(class, marker, &mut generated);
            }
        }
        // `@UtilityClass` and `@ExtensionMethod` reach into nested classes.
        if let Some(outer) = self.types[class].outer {
            generated.rewriter = generated.rewriter.or(self.generated(outer).rewriter);
        }
        self.memo.generated.insert(class, generated.clone());
        generated
    }

    fn note_annotation(&self, class: TypeId, marker: &Syntax, generated: &mut Generated) {
        let Some(qualified) = self.lombok_name(marker) else { return };
        let name = simple(&qualified);
        // `@Value` makes fields final, and so constants of some; a lazy getter changes the type of its field.
        let has_initialiser =
            self.types[class].fields.iter().any(|f| f.id.is_some() && f.variable.value.is_some());
        let changes_fields = name == "Value" && has_initialiser || marker.text().contains("lazy");
        if qualified.starts_with("lombok.extern.") {
            generated.adds_logger = true;
        } else if CONSTRUCTING.contains(&name) && !changes_fields {
            generated.adds_constructors = true;
            generated.adds_methods = true;
        } else if ADDING.contains(&name) && !changes_fields {
            generated.adds_methods = true;
        } else if name != "NonNull" {
            *generated = Generated {
                adds_methods: true,
                adds_constructors: true,
                adds_logger: true,
                rewriter: Some(name.into()),
            };
        }
    }
}

/// The annotations on a declaration and in it, but not those of a class inside it.
fn own_annotations<'n>(node: &'n Syntax, found: &mut Vec<&'n Syntax>) {
    found.extend(node.annotations().map(|marker| &**marker));
    for part in node.parts().filter(|part| !is_type_declaration(part)) {
        own_annotations(part, found);
    }
}
