//! Parses Java into a tree that owns its text, so that files can be loaded while others are being read.
//!
//! tree-sitter's grammar differs from Java's in places, so it is not given the file itself. The file is split into
//! [`tokens`], these are respelled where the grammar would go wrong ([`mend`]), and the result is copied into a
//! [`tree`] over the original text. If that fails, [`recover`] finds the members that are at fault.

mod mend;
mod recover;
mod slips;
#[cfg(test)]
mod tests;
mod tokens;
mod tree;

use std::rc::Rc;

pub use recover::Unreadable;
pub use tokens::Tokens;

use crate::front::spec::Mistake;
use crate::front::spec::comments::Comment;
use crate::ir::{FileId, Span};
use crate::system::limits;

pub type Node = Rc<Syntax>;

/// A node of tree-sitter's grammar. Comments are left out, and a string literal has no children.
///
/// One kind is added: `unreadable` stands for all the statements of a body, or for a member of a class.
#[derive(Clone)]
pub struct Syntax {
    pub kind: &'static str,
    pub span: Span,
    /// Keywords and punctuation included.
    pub children: Vec<Node>,
    /// What it is to its parent, such as `condition`.
    role: &'static str,
    named: bool,
    source: Rc<tree::Spelling>,
}

impl Syntax {
    /// Names, keywords and numbers are as Java reads them. Character and string literals are as written.
    pub fn text(&self) -> &str {
        self.source.text(self.span.into())
    }

    pub fn start(&self) -> usize {
        self.span.start as usize
    }

    pub fn all<'a>(&'a self, role: &'a str) -> impl Iterator<Item = &'a Node> {
        self.children.iter().filter(move |child| child.role == role)
    }

    pub fn optional(&self, role: &str) -> Option<&Node> {
        limits::poll();
        self.children.iter().find(|child| child.role == role)
    }

    /// A child that the grammar demands. Trees with errors are refused, so it is there.
    pub fn get(&self, role: &str) -> &Node {
        self.optional(role).unwrap_or_else(|| unreachable!("a {} has a {role}", self.kind))
    }

    /// The children that are not keywords or punctuation.
    pub fn parts(&self) -> impl DoubleEndedIterator<Item = &Node> {
        limits::poll();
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

    /// The text of a name such as `a.b.C`, without type arguments or annotations; `None` for anything else.
    pub fn dotted(&self) -> Option<String> {
        match self.kind {
            "identifier" | "type_identifier" => Some(self.text().into()),
            "annotated_type" => self.parts().next_back()?.dotted(),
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

    /// The arguments of a call or a `new`.
    pub fn arguments(&self) -> Vec<&Syntax> {
        self.get("arguments").parts().map(|arg| &**arg).collect()
    }

    /// Whether this is a lambda or a method reference.
    pub fn is_lambda(&self) -> bool {
        matches!(self.kind, "lambda_expression" | "method_reference")
    }

    pub fn is_literal(&self) -> bool {
        matches!(self.kind, "true" | "false") || self.kind.ends_with("_literal")
    }

    /// The annotations among the modifiers of a declaration.
    pub fn annotations(&self) -> impl Iterator<Item = &Node> {
        let modifiers = self.of_kind("modifiers").into_iter().flat_map(|modifiers| modifiers.parts());
        modifiers.filter(|modifier| modifier.kind.ends_with("annotation"))
    }

    /// The declaration of the class that this expression makes, which has no members if it has no `body`.
    pub fn as_class(&self, body: Option<&Syntax>) -> Node {
        let bare = |kind, role| Syntax { kind, role, children: Vec::new(), ..self.clone() };
        let body =
            body.map_or_else(|| bare("class_body", "body"), |body| Syntax { role: "body", ..body.clone() });
        let children = vec![Rc::new(bare("identifier", "name")), Rc::new(body)];
        Rc::new(Syntax { children, ..bare("class_declaration", "") })
    }

    pub fn role(&self) -> &str {
        self.role
    }
}

pub struct Parsed {
    pub root: Node,
    pub comments: Vec<Comment>,
    /// One for each node of that kind.
    pub unreadable: Vec<Unreadable>,
}

pub fn parse(file: FileId, text: &str) -> Result<Parsed, Mistake> {
    let mut tokens = Tokens::of(text);
    if let Some(mistake) = tokens.mistake.take() {
        return Err(mistake);
    }
    let pieces = mend::pieces(&tokens);
    let builder = tree::Builder::new(file, text, &tokens);
    let (root, unreadable) = match builder.build(&pieces) {
        Ok(root) => (root, Vec::new()),
        Err(_) => recover::around_faults(&builder, &tokens, &pieces)?,
    };
    Ok(Parsed { root, comments: tokens.comments, unreadable })
}
