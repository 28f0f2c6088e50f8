//! Has tree-sitter parse a sequence of pieces, and copies its tree with the places and text of the file.

use std::ops::ControlFlow;
use std::rc::Rc;
use std::sync::LazyLock;

use tree_sitter::{Language, ParseOptions, ParseState, Parser, Tree, TreeCursor};

use super::mend::{Piece, Purpose};
use super::tokens::Tokens;
use super::{Node, Syntax};
use crate::front::source::MAX_NESTING;
use crate::front::spec::Mistake;
use crate::front::spec::ast::Place;
use crate::ir::{FileId, Span};
use crate::system::limits;

static JAVA: LazyLock<Language> = LazyLock::new(|| tree_sitter_java::LANGUAGE.into());

/// The text of a file with each token as Java reads it.
pub struct Spelling {
    text: String,
    /// For each token that is written otherwise, its end in the file and in `text`.
    ends: Vec<(usize, usize)>,
}

impl Spelling {
    fn new(written: &str, tokens: &Tokens) -> Spelling {
        let mut spelling = Spelling { text: String::new(), ends: Vec::new() };
        let mut done = 0;
        for token in tokens.list.iter().filter(|token| token.text.len() != token.at.end - token.at.start) {
            spelling.text += &written[done..token.at.start];
            spelling.text += &token.text;
            spelling.ends.push((token.at.end, spelling.text.len()));
            done = token.at.end;
        }
        spelling.text += &written[done..];
        spelling
    }

    pub fn text(&self, at: Place) -> &str {
        &self.text[self.offset(at.start)..self.offset(at.end)]
    }

    fn offset(&self, written: usize) -> usize {
        match self.ends[..self.ends.partition_point(|end| end.0 <= written)].last() {
            Some((end_in_file, end)) => end + (written - end_in_file),
            None => written,
        }
    }
}

/// Why some pieces have no tree.
pub enum Obstacle {
    Grammar(Mistake),
    Limit(Mistake),
}

impl From<Obstacle> for Mistake {
    fn from(obstacle: Obstacle) -> Mistake {
        match obstacle {
            Obstacle::Grammar(mistake) | Obstacle::Limit(mistake) => mistake,
        }
    }
}

/// Builds trees for one file.
pub struct Builder {
    file: FileId,
    source: Rc<Spelling>,
    line_ends: Vec<usize>,
}

impl Builder {
    pub fn new(file: FileId, text: &str, tokens: &Tokens) -> Builder {
        let line_ends = text.match_indices('\n').map(|(at, _)| at).collect();
        Builder { file, source: Rc::new(Spelling::new(text, tokens)), line_ends }
    }

    /// The tree of pieces that make up a compilation unit.
    pub fn build(&self, pieces: &[Piece]) -> Result<Node, Obstacle> {
        let mut text = String::new();
        let mut starts = Vec::with_capacity(pieces.len());
        for (index, piece) in pieces.iter().enumerate() {
            if index > 0 && !is_one_token(&pieces[index - 1], piece) {
                text.push(' ');
            }
            starts.push(text.len());
            text += piece.text;
        }
        let copier = Copier { builder: self, pieces, starts };
        let Some(tree) = parse(&text) else {
            let message = "parsing this went past the limit on steps".into();
            return Err(Obstacle::Grammar(Mistake { at: copier.place(0..0), message }));
        };
        if tree.root_node().has_error() {
            return Err(Obstacle::Grammar(copier.syntax_error(tree.root_node())));
        }
        copier.copy(&mut tree.walk(), 0)
    }

    fn line(&self, offset: usize) -> u32 {
        self.line_ends.partition_point(|&end| end < offset) as u32 + 1
    }
}

/// The grammar has `@interface`, `>>` and `>=` as single tokens.
fn is_one_token(first: &Piece, second: &Piece) -> bool {
    match (first.text, second.text) {
        ("@", "interface") => true,
        (">", ">" | "=") => first.at.end == second.at.start,
        _ => false,
    }
}

fn parse(text: &str) -> Option<Tree> {
    // Progress is reported once in a hundred steps, and valid Java takes a few steps for each token.
    let mut budget = 100 + text.len() / 4;
    let mut progress = |_: &ParseState| {
        budget = budget.saturating_sub(1);
        if budget == 0 || limits::reached().is_some() {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    };
    let options = ParseOptions::new().progress_callback(&mut progress);
    let mut parser = Parser::new();
    parser.set_language(&JAVA).ok()?;
    let mut input = |at: usize, _| text.as_bytes().get(at..).unwrap_or_default();
    let tree = parser.parse_with_options(&mut input, None, Some(options));
    // The parser is written in C, so it had to return before the work can be stopped.
    limits::check();
    tree
}

struct Copier<'a> {
    builder: &'a Builder,
    pieces: &'a [Piece<'a>],
    /// The offset of each piece in the text that was parsed.
    starts: Vec<usize>,
}

impl Copier<'_> {
    /// The last piece that starts before an offset of the parsed text.
    fn piece_before(&self, offset: usize) -> Option<&Piece<'_>> {
        self.pieces[..self.starts.partition_point(|&start| start < offset)].last()
    }

    /// The place in the file of a range of the parsed text.
    fn place(&self, range: std::ops::Range<usize>) -> Place {
        let start = self.piece_before(range.start + 1).map_or(0, |first| first.at.start);
        let end = self.piece_before(range.end).map_or(start, |last| last.at.end);
        if range.is_empty() { Place { start: end, end } } else { Place { start, end: end.max(start) } }
    }

    fn syntax_error(&self, mut node: tree_sitter::Node) -> Mistake {
        while let Some(child) = node.children(&mut node.walk()).find(|child| child.has_error()) {
            node = child;
        }
        let message = match (node.is_missing(), node.is_named()) {
            (true, false) => format!("Java syntax error: expected `{}`", node.kind()),
            (true, true) => format!("Java syntax error: missing {}", node.kind().replace('_', " ")),
            (false, _) => "Java syntax error".into(),
        };
        Mistake { at: self.place(node.byte_range()), message }
    }

    fn copy(&self, cursor: &mut TreeCursor, depth: usize) -> Result<Node, Obstacle> {
        limits::poll();
        let node = cursor.node();
        let at = self.place(node.byte_range());
        if depth > MAX_NESTING {
            let message = format!("the code nests deeper than the limit of {MAX_NESTING} levels");
            return Err(Obstacle::Limit(Mistake { at, message }));
        }
        let mut kind = JAVA.node_kind_for_id(node.kind_id()).unwrap_or_default();
        let mut line = self.builder.line(at.start);
        match (kind, self.piece_before(node.start_byte() + 1).map(|first| first.purpose)) {
            ("this", Some(Purpose::Variable)) => kind = "identifier",
            (
                "expression_statement" | "field_declaration" | "constant_declaration",
                Some(Purpose::Unreadable(fault)),
            ) => {
                kind = "unreadable";
                line = self.builder.line(fault);
            }
            _ => {}
        }
        let mut copy = Syntax {
            kind,
            span: Span { file: self.builder.file, start: at.start as u32, end: at.end as u32, line },
            children: Vec::new(),
            role: cursor.field_id().and_then(|id| JAVA.field_name_for_id(id.get())).unwrap_or_default(),
            named: node.is_named(),
            source: self.builder.source.clone(),
        };
        if !matches!(kind, "unreadable" | "string_literal") && cursor.goto_first_child() {
            copy.children.push(self.copy(cursor, depth + 1)?);
            while cursor.goto_next_sibling() {
                copy.children.push(self.copy(cursor, depth + 1)?);
            }
            cursor.goto_parent();
        }
        if kind == "field_access"
            && self.piece_before(node.end_byte()).is_some_and(|last| last.purpose == Purpose::Filler)
        {
            copy = Syntax { role: copy.role, ..Syntax::clone(copy.get("object")) };
        }
        Ok(postfix_first(copy))
    }
}

/// The parser reads `-i++` as `(-i)++`, and `(int) i++` likewise. This moves the increment inward.
fn postfix_first(node: Syntax) -> Node {
    if let ("update_expression", [outer, sign]) = (node.kind, &node.children[..])
        && let ("unary_expression" | "cast_expression", [before @ .., operand]) =
            (outer.kind, &outer.children[..])
    {
        let (role, children) = (operand.role, vec![operand.clone(), sign.clone()]);
        let span = Span { end: node.span.end, ..operand.span };
        let update = postfix_first(Syntax { role, span, children, ..node.clone() });
        return Rc::new(Syntax { kind: outer.kind, children: [before, &[update]].concat(), ..node.clone() });
    }
    Rc::new(node)
}
