//! The lines of an export, each with the place in the source that it stands for.

use crate::ir::{Program, Span, print};
use crate::prove::Job;

/// What it means for the source if a verifier stops at a line.
#[derive(Clone, Debug)]
pub struct Origin {
    pub span: Span,
    /// What was to be proved, as a noun phrase.
    pub goal: String,
}

impl Origin {
    pub fn new(span: Span, goal: impl Into<String>) -> Origin {
        Origin { span, goal: goal.into() }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Listing {
    lines: Vec<(String, Option<Origin>)>,
    depth: usize,
    /// The procedures that the verifier has to accept.
    pub procedures: Vec<(String, Origin)>,
    /// The lemmas that it has to accept.
    pub lemmas: Vec<(String, Origin)>,
}

impl Listing {
    /// A listing that starts by naming the job.
    pub fn titled(job: &Job) -> Listing {
        let (program, mut listing) = (job.theory.program, Listing::default());
        let (entry, place) = (print::signature(program, job.entry), place(program, job.goal().span));
        listing.comment(&format!("Written by heaplore for the contract of {entry} at {place}."));
        listing
    }

    pub fn line(&mut self, text: impl AsRef<str>) {
        self.lines.push((format!("{}{}", "  ".repeat(self.depth), text.as_ref()), None));
    }

    /// A line at which a proof can fail.
    pub fn checked(&mut self, text: impl AsRef<str>, origin: Origin) {
        self.lines.push((format!("{}{}", "  ".repeat(self.depth), text.as_ref()), Some(origin)));
    }

    /// The text may be the user's, so all that could end the comment is replaced.
    pub fn comment(&mut self, text: &str) {
        let plain = |c: char| if c == ' ' || c.is_ascii_graphic() { c } else { '?' };
        self.line(format!("// {}", text.chars().map(plain).collect::<String>()));
    }

    /// An empty line and a comment, to start a declaration.
    pub fn section(&mut self, comment: &str) {
        self.line("");
        self.comment(comment);
    }

    /// A line after which the text is indented further.
    pub fn open(&mut self, text: impl AsRef<str>) {
        self.line(text);
        self.depth += 1;
    }

    /// Ends the innermost indentation.
    pub fn close(&mut self) {
        self.depth -= 1;
        self.line("}");
    }

    pub fn otherwise(&mut self) {
        self.depth -= 1;
        self.open("} else {");
    }

    pub fn append(&mut self, other: Listing) {
        self.lines.extend(other.lines);
        self.procedures.extend(other.procedures);
        self.lemmas.extend(other.lemmas);
    }

    /// The origin of the line with this number, counted from 1.
    pub fn origin(&self, line: usize) -> Option<&Origin> {
        self.lines.get(line.checked_sub(1)?)?.1.as_ref()
    }

    pub fn text(&self) -> String {
        self.lines.iter().flat_map(|(line, _)| [line, "\n"]).collect()
    }
}

/// A file's name and a line.
pub fn place(program: &Program, span: Span) -> String {
    format!("{}:{}", program.files[span.file].path.file_name().unwrap_or_default().display(), span.line)
}
