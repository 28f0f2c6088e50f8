//! Where a variable is kept, and whether a loop is inline or in a helper, must not change a verdict.
//!
//! Each test rewrites every method with a loop in a part of the suite. The new programs stay in
//! `target/tmp/rewritten`, so that one which fails can be looked at.

use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};

use heaplore::{Options, Program, Verdict, verify};
use tree_sitter::{Node, Parser};

/// All the files of these folders are rewritten, and every so many of `textbook`.
const FOLDERS: [(&str, usize); 4] = [("paper", 1), ("idioms", 1), ("bugs", 1), ("textbook", 3)];

const LOOPS: [&str; 3] = ["while_statement", "for_statement", "do_statement"];

/// A range of the source, and the text that takes its place.
type Edit = (Range<usize>, String);

/// A parameter or a local variable.
struct Variable<'t> {
    name: &'t str,
    ty: &'t str,
    /// The `formal_parameter` or `variable_declarator`.
    declarator: Node<'t>,
    uses: Vec<Node<'t>>,
}

impl Variable<'_> {
    fn is_parameter(&self) -> bool {
        self.declarator.kind() == "formal_parameter"
    }

    /// Whether it keeps its value from one iteration of some loop to the next.
    fn lives_across_a_loop(&self) -> bool {
        let mut around_uses = self.uses.iter().flat_map(|&node| ancestors(node));
        around_uses
            .any(|node| LOOPS.contains(&node.kind()) && !contains(field(node, "body"), self.declarator))
    }
}

struct Method<'t> {
    source: &'t str,
    node: Node<'t>,
    body: Node<'t>,
    variables: Vec<Variable<'t>>,
}

impl<'t> Method<'t> {
    fn new(source: &'t str, node: Node<'t>) -> Self {
        let mut method = Method { source, node, body: field(node, "body"), variables: Vec::new() };
        for declarator in descendants(node) {
            let (declaration, scope) = match declarator.kind() {
                "formal_parameter" => (declarator, node),
                "variable_declarator" => (parent(declarator), parent(parent(declarator))),
                _ => continue,
            };
            let name = method.text(field(declarator, "name"));
            let is_use = |&other: &Node| {
                names_a_variable(other)
                    && method.text(other) == name
                    && other.start_byte() > declarator.start_byte()
            };
            let uses = descendants(scope).into_iter().filter(is_use).collect();
            let ty = method.text(field(declaration, "type"));
            method.variables.push(Variable { name, ty, declarator, uses });
        }
        method
    }

    fn text(&self, node: Node) -> &'t str {
        &self.source[node.byte_range()]
    }

    fn part(&self, name: &str) -> &'t str {
        self.node.child_by_field_name(name).map_or("", |node| self.text(node))
    }

    /// The modifier that a member needs to see the same types and fields.
    fn staticness(&self) -> &'static str {
        let modifiers = children(self.node).into_iter().filter(|node| node.kind() == "modifiers");
        if modifiers.flat_map(descendants).any(|node| node.kind() == "static") { "static " } else { "" }
    }

    fn locals_in_fields(&self) -> Vec<Edit> {
        self.in_holder(|variable| !variable.is_parameter())
    }

    fn parameters_in_fields(&self) -> Vec<Edit> {
        self.in_holder(|variable| variable.is_parameter())
    }

    /// Keeps the chosen variables of the loops in the fields of a new object.
    fn in_holder(&self, is_chosen: impl Fn(&Variable) -> bool) -> Vec<Edit> {
        let class = format!("Holder{}", self.node.start_position().row + 1);
        let generics = self.part("type_parameters");
        let diamond = if generics.is_empty() { "" } else { "<>" };
        let mut prologue = format!("\n        {class}{generics} holder = new {class}{diamond}();");
        let (mut edits, mut fields, mut moved) = (Vec::new(), Vec::new(), Vec::new());
        for variable in self.variables.iter().filter(|it| is_chosen(it) && it.lives_across_a_loop()) {
            let Variable { name, ty, declarator, .. } = variable;
            if !fields.contains(&format!("{ty} {name};")) {
                fields.push(format!("{ty} {name};"));
            }
            edits.extend(variable.uses.iter().map(|node| (node.byte_range(), format!("holder.{name}"))));
            if variable.is_parameter() {
                prologue += &format!("\n        holder.{name} = {name};");
            }
            moved.push(*declarator);
        }
        if fields.is_empty() {
            return Vec::new();
        }
        for declaration in
            descendants(self.body).into_iter().filter(|it| it.kind() == "local_variable_declaration")
        {
            edits.extend(self.as_assignments(declaration, &moved));
        }
        edits.push((after(children(self.body)[0]), prologue));
        let holder =
            format!("\n\n    {}class {class}{generics} {{ {} }}", self.staticness(), fields.join(" "));
        edits.push((after(self.node), holder));
        edits
    }

    /// Turns `T a = 1, b = 2;` into `holder.a = 1; T b = 2;`, if `a` is among the declarators that have moved.
    fn as_assignments(&self, declaration: Node<'t>, moved: &[Node<'t>]) -> Vec<Edit> {
        let declarators = children(declaration).into_iter().filter(|it| it.kind() == "variable_declarator");
        let declarators: Vec<Node> = declarators.collect();
        if !declarators.iter().any(|declarator| moved.contains(declarator)) {
            return Vec::new();
        }
        let separator = if parent(declaration).kind() == "for_statement" { ", " } else { "; " };
        let (mut edits, mut done) = (Vec::new(), declaration.start_byte());
        for (index, &declarator) in declarators.iter().enumerate() {
            let name = field(declarator, "name");
            let target = if !moved.contains(&declarator) {
                format!("{} {}", self.text(field(declaration, "type")), self.text(name))
            } else if declarator.child_by_field_name("value").is_some() {
                format!("holder.{}", self.text(name))
            } else {
                String::new()
            };
            edits
                .push((done..name.end_byte(), format!("{}{target}", if index > 0 { separator } else { "" })));
            done = declarator.end_byte();
        }
        edits
    }

    /// Moves the first loop and all that follows it to a helper, which gets the variables so far as parameters.
    fn loop_in_helper(&self) -> Vec<Edit> {
        // A variable that has no value yet cannot be passed, so it moves too.
        let lacks_value =
            |node: Node| node.kind() == "variable_declarator" && node.child_by_field_name("value").is_none();
        let moves =
            |&statement: &Node| has_loop(statement) || descendants(statement).into_iter().any(lacks_value);
        let start = children(self.body).into_iter().find(moves).unwrap().start_byte();
        let is_passed = |variable: &&Variable| {
            variable.declarator.start_byte() < start
                && variable.uses.iter().any(|node| node.start_byte() >= start)
        };
        let passed: Vec<&Variable> = self.variables.iter().filter(is_passed).collect();
        let args: Vec<&str> = passed.iter().map(|variable| variable.name).collect();
        let params: Vec<String> =
            passed.iter().map(|variable| format!("{} {}", variable.ty, variable.name)).collect();

        let helper = format!("{}Rest", self.part("name"));
        let result = self.part("type");
        let call = format!("{}{helper}({});", if result == "void" { "" } else { "return " }, args.join(", "));
        let modifiers = format!("private {}{}", self.staticness(), self.part("type_parameters"));
        let heading = format!("{} {result} {helper}({})", modifiers.trim_end(), params.join(", "));
        vec![(start..start, format!("{call}\n    }}\n\n    {heading} {{\n        "))]
    }
}

fn field<'t>(node: Node<'t>, name: &str) -> Node<'t> {
    node.child_by_field_name(name).unwrap()
}

fn parent(node: Node) -> Node {
    node.parent().unwrap()
}

fn children(node: Node) -> Vec<Node> {
    node.children(&mut node.walk()).collect()
}

/// The node and all below it, in the order of the source.
fn descendants(node: Node) -> Vec<Node> {
    [node].into_iter().chain(children(node).into_iter().flat_map(descendants)).collect()
}

fn ancestors(node: Node) -> impl Iterator<Item = Node> {
    std::iter::successors(node.parent(), Node::parent)
}

fn contains(outer: Node, inner: Node) -> bool {
    outer.byte_range().contains(&inner.start_byte())
}

fn has_loop(node: Node) -> bool {
    descendants(node).iter().any(|inner| LOOPS.contains(&inner.kind()))
}

/// Whether it is an identifier that is no field after a dot, no method, and no name that is being declared.
fn names_a_variable(node: Node) -> bool {
    let is_part = |name: &str| parent(node).child_by_field_name(name) == Some(node);
    node.kind() == "identifier" && !is_part("field") && !is_part("name")
}

fn after(node: Node) -> Range<usize> {
    node.end_byte()..node.end_byte()
}

fn rewritten(source: &str, rewrite: fn(&Method) -> Vec<Edit>) -> String {
    let mut parser = Parser::new();
    parser.set_language(&tree_sitter_java::LANGUAGE.into()).unwrap();
    let tree = parser.parse(source, None).unwrap();
    let mut edits = Vec::new();
    for node in descendants(tree.root_node()) {
        // An annotation in a body cannot name a field, so such a method stays as it is.
        let is_annotated = || {
            let body = &source[field(node, "body").byte_range()];
            body.contains("//@") || body.contains("/*@")
        };
        if node.kind() == "method_declaration" && has_loop(node) && !is_annotated() {
            edits.extend(rewrite(&Method::new(source, node)));
        }
    }
    edits.sort_by_key(|edit| std::cmp::Reverse(edit.0.start));
    let mut text = source.to_string();
    for (range, replacement) in edits {
        text.replace_range(range, &replacement);
    }
    text
}

fn programs() -> Vec<PathBuf> {
    let mut chosen = Vec::new();
    for (folder, step) in FOLDERS {
        let files = fs::read_dir(Path::new("tests/programs").join(folder)).unwrap();
        let mut paths: Vec<PathBuf> = files.map(|file| file.unwrap().path()).collect();
        paths.retain(|path| path.extension().is_some_and(|extension| extension == "java"));
        paths.sort();
        chosen.extend(paths.into_iter().step_by(step));
    }
    chosen
}

fn verdicts(path: &Path, text: &str) -> Vec<(String, Verdict)> {
    let program = Program::from_text(path, text).unwrap_or_else(|error| panic!("{error}"));
    let results = verify(&program, &Options::default()).unwrap();
    results.into_iter().map(|result| (result.method, result.verdict)).collect()
}

fn assert_same_verdicts(name: &str, rewrite: fn(&Method) -> Vec<Edit>) {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("rewritten").join(name);
    fs::create_dir_all(&folder).unwrap();
    let (mut count, mut changes) = (0, Vec::new());
    for path in programs() {
        // Nothing frees a holder, so the programs are allowed to leak.
        let source = fs::read_to_string(&path).unwrap().replace("ensures_exact", "ensures");
        let text = rewritten(&source, rewrite);
        if text == source {
            continue;
        }
        count += 1;
        let copy = folder.join(path.file_name().unwrap());
        fs::write(&copy, &text).unwrap();
        // Other tests show that every original is verified, but for those with bugs.
        let originals =
            if path.starts_with("tests/programs/bugs") { verdicts(&path, &source) } else { Vec::new() };
        let found = verdicts(&copy, &text);
        assert!(!found.is_empty(), "{}", copy.display());
        for (method, new) in found {
            let old =
                originals.iter().find(|original| original.0 == method).map_or(Verdict::Verified, |it| it.1);
            if old != new {
                changes.push(format!("{}: {method} was {old} and is {new}", copy.display()));
            }
        }
    }
    assert!(count >= 8, "only {count} programs were rewritten");
    assert!(changes.is_empty(), "{}", changes.join("\n"));
}

#[test]
fn the_locals_of_a_loop_may_be_fields() {
    assert_same_verdicts("locals", |method| method.locals_in_fields());
}

#[test]
fn the_parameters_that_a_loop_uses_may_be_fields() {
    assert_same_verdicts("parameters", |method| method.parameters_in_fields());
}

#[test]
fn a_loop_may_be_in_a_helper() {
    assert_same_verdicts("helper", |method| method.loop_in_helper());
}
