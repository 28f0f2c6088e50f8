//! Java text that drives the harness: sources, an input, a call and the predicted outcome.

use std::collections::BTreeSet;

use crate::ir::{ClassId, ELEMENTS, Expr, Kind, ProcKind, Program, Type, closure, print, words};
use crate::run::{FailureKind, Heap, Input, Run, Runner, Value};

const IMPORTS: &str = "import java.io.ByteArrayOutputStream;
import java.io.OutputStream;
import java.lang.reflect.*;
import java.net.URI;
import java.util.*;
import javax.tools.*;
";

/// A class file cannot hold a string constant of more than 65,535 bytes.
const CONSTANT_CHARS: usize = 4_000;

/// A Java method holds at most 64 KB of code, so more cells or elements than this are not written as statements.
const SPELLED_OUT: usize = 100;
const STATEMENTS: usize = 600;

/// A whole program: the class `name` with the given members, then the harness.
pub fn java_file(comment: &str, name: &str, members: &str) -> String {
    let helpers = "    static Object ref(int number) { return Harness.ref(number); }\n\n    \
                   static Object opaque(long rank) { return Harness.opaque(rank); }\n";
    format!(
        "{comment}{IMPORTS}\npublic class {name} {{\n{members}\n{helpers}}}\n\n{}",
        include_str!("Harness.java")
    )
}

/// A string literal in plain ASCII.
pub fn literal(text: &str) -> String {
    let escape = |unit: u16| match u8::try_from(unit) {
        Ok(byte @ (b'"' | b'\\')) => format!("\\{}", char::from(byte)),
        Ok(b'\n') => "\\n".to_owned(),
        Ok(byte @ b' '..=b'~') => char::from(byte).to_string(),
        // A Unicode escape is replaced before the literal is read, so it cannot stand for a line break.
        Ok(byte) => format!("\\{byte:03o}"),
        Err(_) => format!("\\u{unit:04x}"),
    };
    format!("\"{}\"", text.encode_utf16().map(escape).collect::<String>())
}

/// An expression that compiles `sources` in the place of the program's files, or else the files named in `args`.
pub fn compilation(program: &Program, sources: &[String]) -> String {
    let mut text = "Harness.compile(args".to_owned();
    for (file, source) in program.files.iter().zip(sources) {
        let name = file.path.file_name().unwrap_or_default().to_string_lossy();
        text += &format!(", Harness.source({}", literal(&name));
        let mut room = 0;
        for line in source.trim_start_matches('\u{feff}').split_inclusive('\n') {
            for piece in line.chars().collect::<Vec<_>>().chunks(CONSTANT_CHARS) {
                let joint = if piece.len() <= room { " +" } else { "," };
                room = room.checked_sub(piece.len()).unwrap_or(CONSTANT_CHARS);
                text += &format!("{joint}\n            {}", literal(&String::from_iter(piece)));
            }
        }
        text += ")";
    }
    text + ")"
}

/// The exception by which a JVM shows this failure, if it shows it at all.
pub fn exception(kind: &FailureKind) -> Option<&str> {
    match kind {
        FailureKind::NullDereference => Some("NullPointerException"),
        FailureKind::DivisionByZero => Some("ArithmeticException"),
        FailureKind::Assertion => Some("AssertionError"),
        FailureKind::Throw(class) => class.rsplit('.').next(),
        _ => None,
    }
}

pub fn is_endless(run: &Run) -> bool {
    run.outcome.failure().is_some_and(|failure| failure.kind == FailureKind::Endless)
}

/// Numbers as the arguments of a method that takes them as text, in pieces.
fn packed(numbers: &[Value]) -> String {
    // No number has more than 20 characters.
    let piece = |numbers: &[Value]| literal(&numbers.iter().map(|n| n.to_string() + " ").collect::<String>());
    numbers.chunks(CONSTANT_CHARS / 2).map(piece).collect::<Vec<_>>().join(",\n            ")
}

/// The name by which the harness makes a cell. For a static field it takes the class of that name itself.
fn type_of(program: &Program, class: ClassId) -> String {
    let mark = if program.is_static(Type::Ref(class)) { "static " } else { "" };
    format!("{mark}{}", program.classes[class].binary_name)
}

/// Statements on a harness named `h`.
pub struct Script<'r> {
    runner: &'r Runner<'r>,
    pub lines: Vec<String>,
    /// The classes whose layout the harness has been given.
    declared: BTreeSet<ClassId>,
}

impl<'r> Script<'r> {
    /// Builds `input` and calls the entry, with the choices of `run`.
    pub fn new(runner: &'r Runner<'r>, input: &Input, run: &Run) -> Script<'r> {
        let mut script = Script { runner, lines: Vec::new(), declared: BTreeSet::new() };
        let is_array = |address: &Value| {
            input
                .heap
                .get(*address)
                .is_some_and(|cell| runner.program.classes[cell.class].contents().is_some())
        };
        let (arrays, addresses): (Vec<Value>, Vec<Value>) =
            input.heap.iter().map(|it| it.0).partition(is_array);
        for (address, cell) in input.heap.iter().filter(|(address, _)| arrays.contains(address)) {
            let class = literal(&runner.program.classes[cell.class].binary_name);
            let length = words::size(cell.fields[ELEMENTS]).unwrap_or(0);
            script.lines.push(match runner.program.classes[cell.class].array() {
                Some(_) => format!("h.makeArray({address}, {class}, {length});"),
                None => format!("h.makeCollection({address}, {class});"),
            });
        }
        if script.is_large(&input.heap) {
            script.table("make", &input.heap, &addresses);
        } else {
            for (address, cell) in input.heap.iter().filter(|(address, _)| !arrays.contains(address)) {
                let class = literal(&type_of(runner.program, cell.class));
                script.lines.push(format!("h.make({address}, {class});"));
            }
            addresses.into_iter().for_each(|address| script.fields("set", &input.heap, address));
        }
        arrays.into_iter().for_each(|address| script.elements("set", &input.heap, address));
        if !run.choices.is_empty() {
            // The body that a native method gets reads its result, and never throws.
            let procedures = &runner.program.procedures;
            let results = run.choices.iter().filter(|it| procedures[it.proc].exception_of(it.out).is_none());
            let results: Vec<Value> = results.map(|choice| choice.value).collect();
            let text = if results.is_empty() { literal("") } else { packed(&results) };
            script.lines.push(format!("h.choose({text});"));
        }
        if is_endless(run) {
            script.lines.push("h.doNotWait();".into());
        }
        script.name_collections(input);
        script.call(&input.args);
        script
    }

    /// Has the harness show the collections by which the contract speaks of the input.
    fn name_collections(&mut self, input: &Input) {
        let contract = &self.runner.contract;
        for ((id, decl), &word) in contract.logicals.iter_enumerated().zip(&input.logicals) {
            if let Type::Collection(collection) = decl.ty
                && decl.name != "_"
                && words::elements(word).is_some_and(|elements| elements.len() <= SPELLED_OUT)
                && contract.requires.mentions(&Expr::Logical(id))
            {
                let brackets = literal(if collection.kind == Kind::Seq { "[]" } else { "{}" });
                self.lines.push(format!(
                    "h.given({}, {brackets}, {});",
                    literal(&decl.name),
                    value(decl.ty, word)
                ));
            }
        }
    }

    fn call(&mut self, args: &[Value]) {
        let program = self.runner.program;
        let entry = &program.procedures[self.runner.entry];
        let class = literal(entry.class.map_or("", |class| &program.classes[class].binary_name));
        let name = if entry.kind == ProcKind::Constructor { "null".to_owned() } else { literal(&entry.name) };
        let params =
            entry.params.iter().map(|&param| &entry.vars[param]).filter(|decl| !program.is_static(decl.ty));
        let declared = params.clone().skip((entry.kind != ProcKind::Static).into());
        let types: Vec<String> = declared.map(|decl| literal(&print::erased(&decl.written))).collect();
        let args: String =
            params.zip(args).map(|(decl, &arg)| format!(", {}", value(decl.ty, arg))).collect();
        self.lines.push(format!("h.call({class}, {name}, List.of({}){args});", types.join(", ")));
    }

    /// Expects the return or the exception with which `run` ends, or the method that it never leaves.
    pub fn expect_ending(&mut self, run: &Run) {
        if let Some(frame) = run.outcome.failure().and_then(|failure| failure.stack.first())
            && is_endless(run)
        {
            let program = self.runner.program;
            let method = &program.procedures[frame.proc];
            let class = literal(method.class.map_or("", |class| &program.classes[class].binary_name));
            let name = literal(if method.kind == ProcKind::Constructor { "<init>" } else { &method.name });
            return self.lines.push(format!("h.expectEndless({class}, {name});"));
        }
        let entry = &self.runner.program.procedures[self.runner.entry];
        let mut raised = entry.outs.iter().zip(run.outs.iter().flatten()).filter(|(_, value)| **value != 0);
        let signalled = raised.find_map(|(&out, _)| entry.exception_of(out));
        self.lines.push(
            match run.outcome.failure().and_then(|failure| exception(&failure.kind)).or(signalled) {
                Some(name) => format!("h.expectThrow({});", literal(name)),
                None => "h.expectReturn();".to_owned(),
            },
        );
    }

    /// Expects the result of `run`, and every object that it or an object of `input` leads to.
    pub fn expect_state(&mut self, input: &Input, run: &Run) {
        let program = self.runner.program;
        let entry = &program.procedures[self.runner.entry];
        let mut roots: Vec<Value> = input.heap.iter().map(|(address, _)| address).collect();
        if let Some((&out, &result)) = entry.outs.iter().zip(run.outs.iter().flatten()).next()
            && entry.exception_of(out).is_none()
        {
            self.lines.push(format!("h.expectResult({});", value(entry.vars[out].ty, result)));
            roots.extend(entry.vars[out].ty.is_ref().then_some(result));
        }
        let successors =
            |address| run.heap.get(address).map(|cell| cell.references(program)).unwrap_or_default();
        // The harness knows a new object only once a field or an element has led to it, so the order matters.
        let addresses = closure(roots, successors);
        let is_array =
            |address| run.heap.get(address).is_some_and(|it| program.classes[it.class].contents().is_some());
        for alike in addresses.chunk_by(|a, b| is_array(*a) == is_array(*b)) {
            if is_array(alike[0]) {
                alike.iter().for_each(|&address| self.elements("expect", &run.heap, address));
            } else if self.is_large(&run.heap) {
                self.table("expect", &run.heap, alike);
            } else {
                alike.iter().for_each(|&address| self.fields("expect", &run.heap, address));
            }
        }
    }

    /// Sets or expects all elements of an array or collection.
    fn elements(&mut self, verb: &str, heap: &Heap, address: Value) {
        let Some(cell) = heap.get(address) else { return };
        let Some(of) = self.runner.program.classes[cell.class].contents() else { return };
        let all = words::elements(cell.fields[ELEMENTS]).unwrap_or_default();
        let text = if all.is_empty() { literal("") } else { packed(&all) };
        self.lines.push(format!("h.{verb}Elements({address}, {}, {text});", literal(sort(of.element.ty()))));
    }

    fn is_large(&self, heap: &Heap) -> bool {
        heap.cells.iter().map(|cell| 1 + cell.fields.len()).sum::<usize>() > STATEMENTS
    }

    /// Does for many cells what [`Script::fields`] does for one. Each is a row of numbers: its address, its class and
    /// its fields.
    fn table(&mut self, verb: &str, heap: &Heap, addresses: &[Value]) {
        let mut numbers = Vec::new();
        for &address in addresses {
            let Some(cell) = heap.get(address) else { continue };
            self.declare(cell.class);
            numbers.extend([address, cell.class.index() as Value]);
            numbers.extend(&cell.fields);
        }
        if !numbers.is_empty() {
            self.lines.push(format!("h.{verb}All({});", packed(&numbers)));
        }
    }

    /// Tells the harness how to read the rows of a class, unless it knows.
    fn declare(&mut self, id: ClassId) {
        if !self.declared.insert(id) {
            return;
        }
        let class = &self.runner.program.classes[id];
        let mut line = format!("h.layout({}, {}", id.index(), literal(&type_of(self.runner.program, id)));
        for decl in &class.fields {
            line += &format!(", {}", literal(&format!("{} {}", sort(decl.ty), decl.name)));
        }
        self.lines.push(line + ");");
    }

    fn fields(&mut self, verb: &str, heap: &Heap, address: Value) {
        let Some(cell) = heap.get(address) else { return };
        for (decl, &held) in self.runner.program.classes[cell.class].fields.iter().zip(&cell.fields) {
            self.lines.push(format!(
                "h.{verb}({address}, {}, {});",
                literal(&decl.name),
                value(decl.ty, held)
            ));
        }
    }
}

/// How the harness is to read a number.
fn sort(ty: Type) -> &'static str {
    match ty {
        Type::Ref(_) => "ref",
        Type::Opaque => "opaque",
        Type::Bool => "boolean",
        Type::Int | Type::Collection(_) => "number",
    }
}

fn value(ty: Type, value: Value) -> String {
    let suffix = if i32::try_from(value).is_ok() { "" } else { "L" };
    match ty {
        Type::Int => format!("{value}{suffix}"),
        Type::Collection(collection) => {
            let elements = words::elements(value).unwrap_or_default().into_iter();
            let elements: Vec<String> = elements.map(|it| self::value(collection.element.ty(), it)).collect();
            format!("List.of({})", elements.join(", "))
        }
        Type::Bool => (value != 0).to_string(),
        Type::Ref(_) => format!("ref({value})"),
        Type::Opaque => format!("opaque({value}{suffix})"),
    }
}
