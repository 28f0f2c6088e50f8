//! Java to IR.
//!
//! Every method of the file that was asked for is translated. Other files are opened when a name leads to
//! them, and their methods are translated when a call does.

mod annotations;
mod arrays;
mod body;
mod containers;
mod contracts;
mod copy;
mod declarations;
mod dispatch;
mod exceptions;
mod files;
mod invariants;
mod known;
mod late;
mod launch;
mod layout;
mod local;
mod mixing;
mod objects;
mod opaque;
mod overrides;
mod predicates;
mod qualified;
mod rankings;
mod repr;
mod scope;
mod search;
mod specialise;
mod statics;
mod steps;
mod syntax;
mod task;
mod typing;
mod unread;

use std::collections::VecDeque;
use std::path::{Path, PathBuf};

pub use contracts::new_object;
pub use copy::annotated;
use index_vec::IndexVec;
pub use repr::default_value;
use rustc_hash::FxHashMap;
pub use search::project;

use super::spec::Mistake;
use super::spec::ast::Place;
use super::{Diagnostic, loops};
use crate::ir::{ClassId, FileId, ProcId, ProcKind, Procedure, Program, SourceFile, Span};

index_vec::define_index_type! { struct TypeId = u32; }
index_vec::define_index_type! { struct MethodId = u32; }

/// Where a name is written.
#[derive(Clone, Copy)]
struct Site {
    file: FileId,
    class: Option<TypeId>,
    method: Option<MethodId>,
}

/// A program while it is being read.
#[derive(Default)]
struct Loader {
    program: Program,
    units: IndexVec<FileId, files::Unit>,
    /// The offset of each line but the first.
    line_starts: IndexVec<FileId, Vec<usize>>,
    types: IndexVec<TypeId, declarations::TypeDecl>,
    methods: IndexVec<MethodId, declarations::Method>,

    opaque: opaque::Opaque,
    findings: opaque::Findings,
    walks: Vec<containers::Walk>,
    /// The classes that code declares, by their places.
    local_types: FxHashMap<Span, TypeId>,
    /// Whether the program is a task, which runs from its very start and is held only to its assertions.
    is_task: bool,

    // Answers that are kept.
    opened: FxHashMap<PathBuf, Option<FileId>>,
    search: search::Search,
    memo: typing::Memo,
    invariants: FxHashMap<TypeId, Vec<std::rc::Rc<super::spec::ast::Clause>>>,
    mixing: mixing::Mixing,
    statics: statics::Statics,

    // Work that is left.
    unfilled: VecDeque<(TypeId, ClassId)>,
    untranslated: VecDeque<(MethodId, ProcId)>,
    dispatch: dispatch::Dispatch,
    exceptions: exceptions::Exceptions,
    steps: Vec<steps::Step>,
    /// The ranking functions that are written for the loops of each method.
    loops: FxHashMap<ProcId, loops::Written>,
}

/// How a program is read.
#[derive(Clone, Copy, Default)]
pub struct Reading<'a> {
    /// Further roots under which classes are looked for.
    pub source_path: &'a [PathBuf],
    /// Whether the file holds the `main` of a task.
    pub is_task: bool,
}

pub fn load(path: &Path, text: &str, reading: Reading) -> Result<Program, Diagnostic> {
    objects::choose(|opaque| {
        let search = search::Search::new(reading.source_path);
        let mut loader = Loader { search, opaque, is_task: reading.is_task, ..Loader::default() };
        let read = loader.add_file(path, text.into(), None).and_then(|_| loader.translate());
        let next = loader.next_choices(read.is_ok());
        let program = match read {
            Ok(()) => Ok(loader.program),
            Err(error) => Err(with_likely_cause(error, &loader.program)),
        };
        (program, next)
    })
}

/// A file that is left out takes its classes and predicates with it, which may be the cause of an error.
fn with_likely_cause(mut error: Diagnostic, program: &Program) -> Diagnostic {
    if let Some((_, left_out)) = program.warnings.iter().find(|(span, _)| *span == Span::NONE) {
        error.message += &format!(" ({})", left_out.lines().next().unwrap_or_default());
    }
    error
}

impl Loader {
    /// Translates the file that was asked for, and all that it leads to.
    fn translate(&mut self) -> Result<(), Diagnostic> {
        let (types, methods) = (self.types.indices(), self.methods.indices());
        for ty in types {
            self.class_id(ty);
        }
        for ty in self.types.indices() {
            self.invariants_of(ty);
        }
        for method in methods {
            let has_invariant = !self.invariants_of(self.methods[method].owner).is_empty();
            if (has_invariant || !self.is_empty_constructor(method)) && !self.methods[method].is_accessor() {
                self.proc_id(method);
            }
        }
        let launcher = if self.is_task { Some(self.start_task()?) } else { None };
        // A body or a predicate may name a further class, whose methods a call may then run.
        loop {
            self.translate_queued()?;
            self.define_predicates()?;
            self.extend_dispatch();
            if self.untranslated.is_empty() && !self.statics.has_work() {
                break;
            }
        }
        self.refuse_misplaced()?;
        self.withhold_verdicts();
        self.finish_dispatch();
        if let Some(launcher) = launcher {
            self.finish_task(launcher);
        }
        self.lower_exceptions();
        self.find_late_facts();
        self.mixing.withdraw_witnesses(&mut self.program);
        statics::pass_addresses(&mut self.program);
        for id in self.program.procedures.indices() {
            loops::lower_method(&mut self.program, id, &self.loops.remove(&id).unwrap_or_default());
        }
        self.add_steps()?;
        // The contracts after `within` may have opened more files.
        self.define_predicates()?;
        statics::complete_formulas(&mut self.program);
        launch::assume_arguments(&mut self.program);
        self.program.make_models();
        self.warn_of_unread();
        Ok(())
    }

    fn translate_queued(&mut self) -> Result<(), Diagnostic> {
        loop {
            let (id, translated) = if let Some((method, id)) = self.untranslated.pop_front() {
                (id, body::translate(self, method)?)
            } else if let Some((class, id)) = self.statics.next_initialiser() {
                (id, body::translate_static_initialiser(self, class)?)
            } else {
                return Ok(());
            };
            self.findings.ascribe(id);
            self.program.procedures[id] = translated.procedure;
            self.loops.insert(id, translated.loops);
            self.exceptions.marks.insert(id, translated.marks);
            self.exceptions.signals.insert(id, translated.signals);
        }
    }

    /// The procedure of a method, whose translation is queued when it is first needed.
    fn proc_id(&mut self, id: MethodId) -> ProcId {
        let method = &mut self.methods[id];
        *method.proc.get_or_insert_with(|| {
            let proc = self.program.procedures.push(Procedure::new(
                method.name.clone(),
                None,
                method.kind,
                method.node.span,
            ));
            self.untranslated.push_back((id, proc));
            proc
        })
    }

    /// Whether this is a default constructor with nothing to do.
    fn is_empty_constructor(&self, method: MethodId) -> bool {
        let method = &self.methods[method];
        if method.kind == ProcKind::Constructor && self.types[method.owner].qualified == objects::OBJECT {
            return self.is_library(method.owner);
        }
        method.node.kind == "class_declaration"
            && method.node.optional("superclass").is_none()
            && self.types[method.owner].initialisers().is_empty()
    }

    fn span(&self, file: FileId, at: Place) -> Span {
        let line = self.line_starts[file].partition_point(|&start| start <= at.start) + 1;
        Span { file, start: at.start as u32, end: at.end as u32, line: line as u32 }
    }

    fn error(&self, file: FileId, mistake: Mistake) -> Diagnostic {
        diagnose(&self.program.files[file], mistake)
    }

    fn warn(&mut self, file: FileId, Mistake { at, message }: Mistake) {
        self.program.warnings.push((self.span(file, at), message));
    }
}

fn diagnose(file: &SourceFile, Mistake { at, message }: Mistake) -> Diagnostic {
    Diagnostic::in_text(&file.path, &file.text, at.start..at.end, message)
}

impl From<Span> for Place {
    fn from(span: Span) -> Place {
        Place { start: span.start as usize, end: span.end as usize }
    }
}
