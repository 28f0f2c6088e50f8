//! Java to IR.
//!
//! Every method of the file that was asked for is translated. Other files are opened when a name leads to
//! them, and their methods are translated when a call does.

mod annotations;
mod arrays;
mod body;
mod contracts;
mod copy;
mod declarations;
mod files;
mod known;
mod launch;
mod mixing;
mod overrides;
mod predicates;
mod qualified;
mod rankings;
mod repr;
mod scope;
mod search;
mod syntax;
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
use crate::ir::{ClassId, FileId, ProcId, Procedure, Program, SourceFile, Span};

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

    // Answers that are kept.
    opened: FxHashMap<PathBuf, Option<FileId>>,
    search: search::Search,
    memo: typing::Memo,
    mixing: mixing::Mixing,

    // Work that is left.
    unfilled: VecDeque<(TypeId, ClassId)>,
    untranslated: VecDeque<(MethodId, ProcId)>,
    steps: Vec<contracts::Step>,
    /// The ranking functions that are written for the loops of each method.
    loops: FxHashMap<ProcId, loops::Written>,
}

pub fn load(path: &Path, text: String, source_path: &[PathBuf]) -> Result<Program, Diagnostic> {
    let mut loader = Loader { search: search::Search::new(source_path), ..Loader::default() };
    loader.add_file(path, text, None)?;
    match loader.translate() {
        Ok(()) => Ok(loader.program),
        Err(mut error) => {
            // A file that is left out takes its classes and predicates with it, which may be the cause.
            if let Some((_, left_out)) = loader.program.warnings.iter().find(|(span, _)| *span == Span::NONE)
            {
                error.message += &format!(" ({})", left_out.lines().next().unwrap_or_default());
            }
            Err(error)
        }
    }
}

impl Loader {
    /// Translates the file that was asked for, and all that it leads to.
    fn translate(&mut self) -> Result<(), Diagnostic> {
        let (types, methods) = (self.types.indices(), self.methods.indices());
        for ty in types {
            self.class_id(ty);
        }
        for method in methods {
            if !self.is_empty_constructor(method) {
                self.proc_id(method);
            }
        }
        while let Some((method, id)) = self.untranslated.pop_front() {
            let (procedure, loops) = body::translate(self, method)?;
            self.program.procedures[id] = procedure;
            self.loops.insert(id, loops);
        }
        self.mixing.withdraw_witnesses(&mut self.program);
        self.refuse_misplaced()?;
        self.define_predicates()?;
        self.withhold_verdicts();
        for id in self.program.procedures.indices() {
            loops::lower_method(&mut self.program, id, &self.loops.remove(&id).unwrap_or_default());
        }
        self.add_steps()?;
        // The contracts after `within` may have opened more files.
        self.define_predicates()?;
        launch::assume_arguments(&mut self.program);
        self.program.make_models();
        self.warn_of_unread();
        Ok(())
    }

    /// The procedure of a method, whose translation is queued when it is first needed.
    fn proc_id(&mut self, id: MethodId) -> ProcId {
        let method = &mut self.methods[id];
        *method.proc.get_or_insert_with(|| {
            let proc = self.program.procedures.push(Procedure {
                name: method.name.clone(),
                class: None,
                kind: method.kind,
                vars: IndexVec::new(),
                params: Vec::new(),
                outs: Vec::new(),
                body: None,
                contracts: Vec::new(),
                decreases: Vec::new(),
                unread: Vec::new(),
                assumptions: Vec::new(),
                span: method.node.span,
            });
            self.untranslated.push_back((id, proc));
            proc
        })
    }

    /// Whether this is a default constructor with nothing to do.
    fn is_empty_constructor(&self, method: MethodId) -> bool {
        let method = &self.methods[method];
        method.is_implicit()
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
