//! What a file declares: its classes, their fields and their methods, before any name is resolved.

use rustc_hash::{FxHashMap, FxHashSet};

use super::known::is_known_class;
use super::local::Local;
use super::objects::OBJECT;
use super::syntax::{Node, Syntax};
use super::typing::LIBRARY;
use super::{Loader, MethodId, Site, TypeId};
use crate::ir::{ClassId, FieldId, FileId, ProcId, ProcKind, Span};

/// The name of the field through which an inner class reaches its enclosing object.
pub const OUTER: &str = "this$0";

/// The interfaces of the JDK whose objects are cells, since programs implement them with state of their own.
const IMPLEMENTED: [&str; 5] = [
    "java.lang.AutoCloseable",
    "java.lang.Iterable",
    "java.lang.Runnable",
    "java.util.Iterator",
    "java.util.ListIterator",
];

/// A class, interface, enum or record.
pub struct TypeDecl {
    pub node: Node,
    pub name: String,
    /// With its package and enclosing classes.
    pub qualified: String,
    pub package: String,
    pub outer: Option<TypeId>,
    /// Whether its objects have an enclosing object.
    pub inner: bool,
    pub nested: Vec<TypeId>,
    pub fields: Vec<Field>,
    /// By name. Constructors are not among them.
    pub methods: FxHashMap<String, Vec<MethodId>>,
    pub constructors: Vec<MethodId>,
    pub has_unreadable_member: bool,
    /// Whether a contract or a class invariant is written anywhere in it.
    pub has_contracts: bool,
    /// Whether its objects are cells. Those of enums and of most of the JDK's classes are opaque.
    pub has_cells: bool,
    pub class: Option<ClassId>,
    /// How many fields its objects inherit.
    pub inherited_fields: usize,
    pub outer_field: Option<FieldId>,
    /// What is special about it if code declares it.
    pub local: Option<Local>,
}

impl TypeDecl {
    pub fn is_enum(&self) -> bool {
        self.node.kind == "enum_declaration"
    }

    pub fn is_abstract(&self) -> bool {
        self.is_interface() || self.node.has_modifier("abstract")
    }

    pub fn is_interface(&self) -> bool {
        matches!(self.node.kind, "interface_declaration" | "annotation_type_declaration")
    }

    /// Whether a class that is not at hand can be below it.
    pub fn can_be_extended(&self) -> bool {
        self.is_interface() || self.node.kind == "class_declaration" && !self.node.has_modifier("final")
    }

    pub fn field(&self, name: &str) -> Option<&Field> {
        self.fields.iter().find(|field| field.variable.name == name)
    }

    /// The fields with initialisers and the initialiser blocks of an object, in order.
    pub fn initialisers(&self) -> Vec<Node> {
        let assigns = |member: &Syntax| member.all("declarator").any(|d| d.optional("value").is_some());
        let runs =
            |member: &&Node| member.kind == "block" || (!member.has_modifier("static") && assigns(member));
        members(&self.node).filter(runs).cloned().collect()
    }
}

/// The declaration of a field, parameter or local variable.
#[derive(Clone)]
pub struct Declarator {
    pub name: String,
    /// The place of the name.
    pub at: Span,
    pub ty: Node,
    /// `[]` after the name, or `...` after the type.
    pub suffix: String,
    pub value: Option<Node>,
}

impl Declarator {
    pub fn new(ty: &Node, named: &Syntax) -> Declarator {
        Declarator {
            name: named.get("name").text().into(),
            at: named.get("name").span,
            ty: ty.clone(),
            suffix: named.optional("dimensions").map(|d| d.text().into()).unwrap_or_default(),
            value: named.optional("value").cloned(),
        }
    }

    pub fn parameter(node: &Syntax) -> Option<Declarator> {
        match node.kind {
            "formal_parameter" => Some(Declarator::new(node.get("type"), node)),
            "spread_parameter" => {
                let ty = node.parts().find(|part| part.kind != "modifiers")?;
                Some(Declarator {
                    suffix: "...".into(),
                    ..Declarator::new(ty, node.of_kind("variable_declarator")?)
                })
            }
            _ => None,
        }
    }

    pub fn written(&self) -> String {
        self.ty.text().split_whitespace().collect::<Vec<_>>().join(" ") + &self.suffix
    }
}

#[derive(Clone)]
pub struct Field {
    pub variable: Declarator,
    /// The node that has its modifiers.
    pub declaration: Node,
    /// `None` if it is static.
    pub id: Option<FieldId>,
    pub is_final: bool,
}

impl Field {
    pub fn is_enum_constant(&self) -> bool {
        self.declaration.kind == "enum_constant"
    }
}

#[derive(Clone)]
pub struct Method {
    pub owner: TypeId,
    /// For a constructor that is not written, the class. For such an accessor, the component.
    pub node: Node,
    pub name: String,
    pub kind: ProcKind,
    pub params: Vec<Declarator>,
    pub proc: Option<ProcId>,
}

impl Method {
    pub fn is_variadic(&self) -> bool {
        self.params.last().is_some_and(|param| param.suffix == "...")
    }

    /// Whether the compiler supplies it: a default or canonical constructor, or the accessor of a record.
    pub fn is_implicit(&self) -> bool {
        matches!(self.node.kind, "class_declaration" | "record_declaration") || self.is_accessor()
    }

    pub fn is_accessor(&self) -> bool {
        self.node.kind == "formal_parameter"
    }

    /// Whether it is a record's constructor that ends by storing its parameters.
    pub fn stores_components(&self) -> bool {
        matches!(self.node.kind, "record_declaration" | "compact_constructor_declaration")
    }
}

pub fn is_type_declaration(node: &Syntax) -> bool {
    ["class", "interface", "enum", "record", "annotation_type"]
        .contains(&node.kind.strip_suffix("_declaration").unwrap_or_default())
}

/// What stands in the body of a type.
pub fn members(node: &Syntax) -> impl Iterator<Item = &Node> {
    let body = node.get("body");
    body.parts().chain(body.of_kind("enum_body_declarations").into_iter().flat_map(|rest| rest.parts()))
}

impl Loader {
    /// Records a type with everything in it.
    pub(super) fn declare_type(&mut self, node: &Node, package: &str, outer: Option<TypeId>) -> TypeId {
        self.declare_type_as(node, node.get("name").text().into(), package, outer)
    }

    pub(super) fn declare_type_as(
        &mut self,
        node: &Node,
        name: String,
        package: &str,
        outer: Option<TypeId>,
    ) -> TypeId {
        let prefix = outer.map_or(package, |outer| &self.types[outer].qualified);
        let in_interface = outer.is_some_and(|outer| self.types[outer].is_interface());
        let qualified = if prefix.is_empty() { name.clone() } else { format!("{prefix}.{name}") };
        let has_cells = match node.kind {
            // A task may watch its output through a subclass.
            "class_declaration" if self.is_task && qualified == "java.io.PrintWriter" => true,
            "class_declaration" if qualified == OBJECT => self.opaque.objects_are_cells,
            "class_declaration" => !is_known_class(&qualified),
            "interface_declaration" | "record_declaration" if self.opaque.contains(&qualified) => false,
            "interface_declaration" => {
                !is_known_class(&qualified) && node.span.file != LIBRARY
                    || IMPLEMENTED.contains(&qualified.as_str())
                    || self.opaque.implemented.contains(&qualified)
            }
            kind => kind == "record_declaration",
        };
        let id = self.types.push(TypeDecl {
            node: node.clone(),
            qualified,
            has_cells,
            inherited_fields: 0,
            name,
            package: package.into(),
            outer,
            inner: outer.is_some()
                && !in_interface
                && node.kind == "class_declaration"
                && !node.has_modifier("static"),
            nested: Vec::new(),
            fields: Vec::new(),
            methods: FxHashMap::default(),
            constructors: Vec::new(),
            has_unreadable_member: members(node).any(|member| member.kind == "unreadable"),
            has_contracts: (self.units.get(node.span.file))
                .is_some_and(|unit| unit.annotations.has_contract(node.start()..node.span.end as usize)),
            class: None,
            outer_field: None,
            local: None,
        });
        if let Some(unit) = self.units.get_mut(node.span.file) {
            unit.types.push(id);
        }
        for component in node.all("parameters").flat_map(|list| list.parts()) {
            if let Some(variable) = Declarator::parameter(component) {
                self.declare_field(id, component, variable);
            }
        }
        for member in members(node) {
            match member.kind {
                "field_declaration" | "constant_declaration" => {
                    for declarator in member.all("declarator") {
                        self.declare_field(id, member, Declarator::new(member.get("type"), declarator));
                    }
                }
                "enum_constant" => self.declare_field(id, member, Declarator::new(node.get("name"), member)),
                "method_declaration" | "constructor_declaration" | "compact_constructor_declaration" => {
                    self.declare_method(id, member)
                }
                _ if is_type_declaration(member) => {
                    let nested = self.declare_type(member, package, Some(id));
                    self.types[id].nested.push(nested);
                }
                _ => {}
            }
        }
        if node.kind == "class_declaration" && self.types[id].constructors.is_empty() {
            self.declare_method(id, node);
        }
        if node.kind == "record_declaration" {
            self.declare_record_members(id, node);
        }
        id
    }

    /// The accessors and the canonical constructor, unless they are written.
    fn declare_record_members(&mut self, id: TypeId, node: &Node) {
        let components: Vec<&Node> = node.all("parameters").flat_map(|list| list.parts()).collect();
        for component in components.iter().filter(|component| component.kind == "formal_parameter") {
            let mut written = self.types[id].methods.get(component.get("name").text()).into_iter().flatten();
            if !written.any(|&method| self.methods[method].params.is_empty()) {
                self.declare_method(id, component);
            }
        }
        // A written constructor is the canonical one if it does not start with `this(...)`.
        let delegates = |&constructor: &MethodId| {
            self.methods[constructor].node.get("body").of_kind("explicit_constructor_invocation").is_some()
        };
        if self.types[id].constructors.iter().all(delegates) {
            self.declare_method(id, node);
        }
    }

    fn declare_field(&mut self, owner: TypeId, declaration: &Node, variable: Declarator) {
        let is_constant = matches!(declaration.kind, "constant_declaration" | "enum_constant");
        let fields = &mut self.types[owner].fields;
        let mut id = None;
        if !is_constant && !declaration.has_modifier("static") {
            let last = fields.iter().rev().find_map(|field| field.id);
            id = Some(last.map_or(FieldId::new(0), |last| last + 1));
        }
        let is_final = is_constant || declaration.has_modifier("final");
        fields.push(Field { variable, declaration: declaration.clone(), id, is_final });
    }

    fn declare_method(&mut self, owner: TypeId, node: &Node) {
        let kind = match node.kind {
            "method_declaration" if node.has_modifier("static") => ProcKind::Static,
            "method_declaration" | "formal_parameter" => ProcKind::Instance,
            _ => ProcKind::Constructor,
        };
        let name =
            if kind == ProcKind::Constructor { &self.types[owner].name } else { node.get("name").text() }
                .to_string();
        let is_compact = node.kind == "compact_constructor_declaration";
        let params = if is_compact { &self.types[owner].node } else { node }
            .all("parameters")
            .flat_map(|list| list.parts())
            .filter_map(|p| Declarator::parameter(p))
            .collect();
        let id = self.methods.push(Method {
            owner,
            node: node.clone(),
            name: name.clone(),
            kind,
            params,
            proc: None,
        });
        match kind {
            ProcKind::Constructor => self.types[owner].constructors.push(id),
            _ => self.types[owner].methods.entry(name).or_default().push(id),
        }
    }

    pub(super) fn file_of(&self, ty: TypeId) -> FileId {
        self.types[ty].node.span.file
    }

    pub(super) fn inside_type(&self, ty: TypeId) -> Site {
        Site { file: self.file_of(ty), class: Some(ty), method: None }
    }

    pub(super) fn inside_method(&self, method: MethodId) -> Site {
        Site { method: Some(method), ..self.inside_type(self.methods[method].owner) }
    }

    /// `from` and the types around it, innermost first.
    pub(super) fn enclosing(&self, from: Option<TypeId>) -> Vec<TypeId> {
        std::iter::successors(from, |&ty| self.types[ty].outer).collect()
    }

    /// Whether an inner class needs its enclosing object. Should this miss a use, that use is unsupported.
    pub(super) fn uses_outer(&self, ty: TypeId) -> bool {
        let decl = &self.types[ty];
        let around = self.enclosing(decl.outer);
        let siblings = || around.iter().flat_map(|&outer| &self.types[outer].nested);
        let creates = |name: String| {
            siblings().any(|&other| self.types[other].name == name && self.names_outer_member(other))
        };
        let mut found = self.names_outer_member(ty);
        decl.node.walk(&mut |node| {
            found |= decl.inner
                && node.kind == "object_creation_expression"
                && node.get("type").dotted().is_some_and(creates);
        });
        found
    }

    fn names_outer_member(&self, ty: TypeId) -> bool {
        let decl = &self.types[ty];
        let around = || self.enclosing(decl.outer).into_iter().map(|outer| &self.types[outer]);
        let field = |name: &str| {
            decl.field(name).is_none() && around().any(|o| o.field(name).is_some_and(|f| f.id.is_some()))
        };
        let method = |name: &str| {
            let mut overloads = around().filter_map(|outer| outer.methods.get(name)).flatten();
            !decl.methods.contains_key(name) && overloads.any(|&m| self.methods[m].kind == ProcKind::Instance)
        };
        let uses = |member: &Node| {
            let (mut declared, mut read, mut found) = (FxHashSet::default(), Vec::new(), false);
            member.walk(&mut |node| match node.kind {
                "formal_parameter" | "variable_declarator" => drop(declared.insert(node.get("name").text())),
                "identifier" if !matches!(node.role(), "name" | "field") => read.push(node.text()),
                "method_invocation" => {
                    found |= node.optional("object").is_none() && method(node.get("name").text())
                }
                "this" => found |= node.role() == "field",
                _ => {}
            });
            found || read.into_iter().any(|name| !declared.contains(name) && field(name))
        };
        decl.inner && members(&decl.node).any(uses)
    }
}
