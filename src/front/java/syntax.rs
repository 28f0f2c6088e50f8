//! Parses Java into a tree that owns its text, so that files can be loaded while others are being read.

use std::ops::ControlFlow;
use std::rc::Rc;
use std::sync::LazyLock;

use tree_sitter::{Language, ParseOptions, ParseState, Parser, TreeCursor};

use crate::front::source::MAX_NESTING;
use crate::front::spec::ast::Place;
use crate::front::spec::comments::Comment;
use crate::front::spec::{Mistake, mistake};
use crate::ir::{FileId, Span};

static JAVA: LazyLock<Language> = LazyLock::new(|| tree_sitter_java::LANGUAGE.into());

pub type Node = Rc<Syntax>;

/// A node of tree-sitter's grammar. Comments are left out.
#[derive(Clone)]
pub struct Syntax {
    pub kind: &'static str,
    pub span: Span,
    /// Keywords and punctuation included.
    pub children: Vec<Node>,
    /// What it is to its parent, such as `condition`.
    role: &'static str,
    named: bool,
    source: Rc<str>,
}

impl Syntax {
    pub fn text(&self) -> &str {
        &self.source[self.span.start as usize..self.span.end as usize]
    }

    pub fn start(&self) -> usize {
        self.span.start as usize
    }

    pub fn all<'a>(&'a self, role: &'a str) -> impl Iterator<Item = &'a Node> {
        self.children.iter().filter(move |child| child.role == role)
    }

    pub fn optional(&self, role: &str) -> Option<&Node> {
        self.children.iter().find(|child| child.role == role)
    }

    /// A child that the grammar demands. Trees with errors are refused, so it is there.
    pub fn get(&self, role: &str) -> &Node {
        self.optional(role).unwrap_or_else(|| unreachable!("a {} has a {role}", self.kind))
    }

    /// The children that are not keywords or punctuation.
    pub fn parts(&self) -> impl DoubleEndedIterator<Item = &Node> {
        self.children.iter().filter(|child| child.named)
    }

    pub fn of_kind(&self, kind: &str) -> Option<&Node> {
        self.children.iter().find(|child| child.kind == kind)
    }

    pub fn has_modifier(&self, modifier: &str) -> bool {
        self.of_kind("modifiers").is_some_and(|modifiers| modifiers.of_kind(modifier).is_some())
    }

    pub fn unbracketed(&self) -> &Syntax {
        match (self.kind, self.parts().next()) {
            ("parenthesized_expression", Some(inner)) => inner.unbracketed(),
            _ => self,
        }
    }

    /// The text of a name such as `a.b.C`, without any type arguments; `None` for anything else.
    pub fn dotted(&self) -> Option<String> {
        match self.kind {
            "identifier" | "type_identifier" => Some(self.text().into()),
            "generic_type" => self.parts().next()?.dotted(),
            "scoped_identifier" | "scoped_type_identifier" | "field_access"
                if self.of_kind("super").is_none() =>
            {
                Some(format!("{}.{}", self.parts().next()?.dotted()?, self.parts().next_back()?.dotted()?))
            }
            _ => None,
        }
    }

    /// Calls `visit` on this node and on all below it.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Syntax)) {
        visit(self);
        self.parts().for_each(|part| part.walk(visit));
    }

    /// Whether an expression assigns, calls or allocates.
    pub fn may_have_effects(&self) -> bool {
        const KINDS: [&str; 4] =
            ["assignment_expression", "update_expression", "method_invocation", "object_creation_expression"];
        KINDS.contains(&self.kind) || self.parts().any(|part| part.may_have_effects())
    }

    /// Whether an expression has the form of one of Java's constant expressions.
    pub fn may_be_constant(&self) -> bool {
        let mut has_object = false;
        self.walk(&mut |part| has_object |= matches!(part.kind, "this" | "null_literal"));
        !has_object && !self.may_have_effects()
    }

    pub fn role(&self) -> &str {
        self.role
    }
}

/// The tree and the comments of a file.
pub fn parse(file: FileId, text: &str) -> Result<(Node, Vec<Comment>), Mistake> {
    // Progress is reported once in a hundred steps, and valid Java takes a few steps for each token.
    let mut budget = 1000 + text.len() / 4;
    let mut progress = |_: &ParseState| {
        budget = budget.saturating_sub(1);
        if budget == 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    let options = ParseOptions::new().progress_callback(&mut progress);
    let mut parser = Parser::new();
    let mut input = |at: usize, _| text.as_bytes().get(at..).unwrap_or_default();
    let tree = parser
        .set_language(&JAVA)
        .ok()
        .and_then(|()| parser.parse_with_options(&mut input, None, Some(options)));
    let Some(tree) = tree else {
        return mistake(
            Place { start: 0, end: 0 },
            "this file is not Java: parsing it went past the limit on steps",
        );
    };
    if tree.root_node().has_error() {
        return Err(syntax_error(tree.root_node()));
    }
    let mut copier = Copier { file, source: text.into(), comments: Vec::new(), placed: 0 };
    let root = copier.copy(&mut tree.walk(), 0)?;
    Ok((root, copier.comments))
}

fn place(node: tree_sitter::Node) -> Place {
    Place { start: node.start_byte(), end: node.end_byte() }
}

fn syntax_error(mut node: tree_sitter::Node) -> Mistake {
    while let Some(child) = node.children(&mut node.walk()).find(|child| child.has_error()) {
        node = child;
    }
    let message = match (node.is_missing(), node.is_named()) {
        (true, false) => format!("Java syntax error: expected `{}`", node.kind()),
        (true, true) => format!("Java syntax error: missing {}", node.kind().replace('_', " ")),
        (false, _) => "Java syntax error".into(),
    };
    Mistake { at: place(node), message }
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

struct Copier {
    file: FileId,
    source: Rc<str>,
    comments: Vec<Comment>,
    /// How many comments know the token that follows them.
    placed: usize,
}

impl Copier {
    fn copy(&mut self, cursor: &mut TreeCursor, depth: usize) -> Result<Node, Mistake> {
        let node = cursor.node();
        let at = place(node);
        if depth > MAX_NESTING {
            return mistake(at, format!("the code nests deeper than the limit of {MAX_NESTING} levels"));
        }
        self.comments[self.placed..].iter_mut().for_each(|comment| comment.before = at.start);
        self.placed = self.comments.len();
        let kind = JAVA.node_kind_for_id(node.kind_id()).unwrap_or_default();
        if kind == "string_literal" {
            self.refuse_escapes(at, &['"', '\\'])?;
        }
        let role = cursor.field_id().and_then(|id| JAVA.field_name_for_id(id.get())).unwrap_or_default();
        let line = node.start_position().row as u32 + 1;
        let span = Span { file: self.file, start: at.start as u32, end: at.end as u32, line };
        let children = self.children(cursor, depth)?;
        Ok(postfix_first(Syntax {
            kind,
            span,
            children,
            role,
            named: node.is_named(),
            source: self.source.clone(),
        }))
    }

    fn children(&mut self, cursor: &mut TreeCursor, depth: usize) -> Result<Vec<Node>, Mistake> {
        let mut children = Vec::new();
        let mut more = cursor.goto_first_child();
        while more {
            let at = place(cursor.node());
            if cursor.node().is_extra() {
                let closers =
                    if self.source[at.start..].starts_with("//") { ['\n', '\r'] } else { ['*', '/'] };
                self.refuse_escapes(at, &closers)?;
                self.comments.push(Comment { at, before: self.source.len() });
            } else {
                children.push(self.copy(cursor, depth + 1)?);
            }
            more = cursor.goto_next_sibling();
            if !more {
                cursor.goto_parent();
            }
        }
        Ok(children)
    }

    /// Java decodes `\uXXXX` before it looks for the end of a comment or string, and the parser does not.
    fn refuse_escapes(&self, part: Place, closers: &[char]) -> Result<(), Mistake> {
        let text = &self.source[part.start..part.end];
        for (at, _) in text.match_indices("\\u") {
            let escaped = (at - text[..at].trim_end_matches('\\').len()) % 2 == 1;
            let digits = text[at + 1..].trim_start_matches('u').get(..4);
            let decoded = digits.and_then(|digits| char::from_u32(u32::from_str_radix(digits, 16).ok()?));
            if !escaped && decoded.is_some_and(|c| closers.contains(&c)) {
                let start = part.start + at;
                return mistake(
                    Place { start, end: start + 6 },
                    "this Unicode escape could end the comment or string; write the character itself",
                );
            }
        }
        Ok(())
    }
}
