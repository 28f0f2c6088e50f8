//! Reads a file that does not parse as a whole, by setting aside the bodies and members that are at fault.
//!
//! Brackets alone show where a member ends, so each can be parsed by itself.

use std::ops::Range;

use super::mend::{Piece, Purpose};
use super::tokens::Tokens;
use super::tree::{Builder, Obstacle};
use super::{Node, slips};
use crate::front::spec::Mistake;
use crate::front::spec::ast::Place;

/// The statements of a body, or a member of a class, that cannot be read.
pub struct Unreadable {
    /// The offsets of the tokens that stand for nothing in the tree. A body's closing brace is among them.
    pub offsets: Range<usize>,
    /// Says where and why.
    pub warning: Mistake,
    /// The simple names of the classes that a class declared in it, perhaps anonymously, may extend.
    pub parents: Vec<String>,
    /// The names that such a class may give to its methods.
    pub methods: Vec<String>,
}

/// Members of classes that nest deeper than this are not tried one by one: a fault in them is the file's.
const MAX_CLASSES: usize = 32;

/// The tree of a file in which some nodes are `unreadable`. It is an error if the file is certainly not Java.
pub fn around_faults<'t>(
    builder: &Builder,
    tokens: &Tokens,
    pieces: &'t [Piece<'t>],
) -> Result<(Node, Vec<Unreadable>), Mistake> {
    let mut recovery = Recovery { builder, tokens, pieces, kept: Vec::new(), unreadable: Vec::new() };
    for declaration in members(tokens, 0..tokens.list.len()) {
        match type_body(tokens, &declaration) {
            Some(opener) => recovery.type_declaration(declaration, opener, &[])?,
            None => recovery.keep(declaration),
        }
    }
    Ok((builder.build(&recovery.kept)?, recovery.unreadable))
}

/// Splits the inside of a class, or a file, into declarations.
fn members(tokens: &Tokens, inside: Range<usize>) -> Vec<Range<usize>> {
    let mut found = Vec::new();
    let mut start = inside.start;
    // After `=`, and after the `default` of an annotation's element, braces are part of a value.
    let mut in_value = false;
    for index in tokens.outermost(inside.clone()) {
        let text = tokens.text(index);
        in_value |= text == "=" || (text == "default" && tokens.text(index + 1) == "{");
        if text == ";" || (text == "{" && !in_value) {
            found.push(start..tokens.skip(index));
            start = tokens.skip(index);
            in_value = false;
        }
    }
    if start < inside.end {
        found.push(start..inside.end);
    }
    found
}

/// The opening brace of the body that a member ends with.
fn body(tokens: &Tokens, member: &Range<usize>) -> Option<usize> {
    let last = member.end - 1;
    if tokens.text(last) == "}" { Some(tokens.partner(last)) } else { None }
}

/// The same, if the member declares a type.
fn type_body(tokens: &Tokens, member: &Range<usize>) -> Option<usize> {
    body(tokens, member).filter(|_| tokens.outermost(member.clone()).any(|index| tokens.declares_type(index)))
}

struct Recovery<'a, 't> {
    builder: &'a Builder,
    tokens: &'a Tokens<'a>,
    pieces: &'t [Piece<'t>],
    /// The pieces of the file so far, with stand-ins for what cannot be read.
    kept: Vec<Piece<'t>>,
    unreadable: Vec<Unreadable>,
}

impl<'t> Recovery<'_, 't> {
    fn place(&self, range: &Range<usize>) -> Place {
        Place { start: self.tokens.list[range.start].at.start, end: self.tokens.list[range.end - 1].at.end }
    }

    /// The pieces for a range of tokens.
    fn pieces_of(&self, range: Range<usize>) -> &'t [Piece<'t>] {
        let first_from = |index: usize| {
            let offset = self.tokens.list.get(index).map_or(usize::MAX, |token| token.at.start);
            self.pieces.partition_point(|piece| piece.at.start < offset)
        };
        &self.pieces[first_from(range.start)..first_from(range.end)]
    }

    fn keep(&mut self, range: Range<usize>) {
        self.kept.extend(self.pieces_of(range));
    }

    /// Parses some tokens after the openings of the classes around them, and closes every brace that is left open.
    fn attempt(&self, around: &[Vec<Piece>], range: Range<usize>) -> Result<(), Obstacle> {
        let end = self.place(&range).end;
        let open = around.len() + usize::from(self.tokens.text(range.end - 1) == "{");
        let closer = Piece { text: "}", at: Place { start: end, end }, purpose: Purpose::Plain };
        let mut pieces = around.concat();
        pieces.extend(self.pieces_of(range));
        pieces.extend(std::iter::repeat_n(closer, open));
        self.builder.build(&pieces).map(drop)
    }

    fn type_declaration(
        &mut self,
        whole: Range<usize>,
        opener: usize,
        around: &[Vec<Piece<'t>>],
    ) -> Result<(), Mistake> {
        let tokens = self.tokens;
        let closer = whole.end - 1;
        let keyword =
            tokens.outermost(whole.clone()).find(|&index| tokens.declares_type(index)).unwrap_or(opener);
        let opening: &[&str] = match (tokens.before(keyword), tokens.text(keyword)) {
            ("@", _) => &["@", "interface", "x", "{"],
            (_, "interface") => &["interface", "x", "{"],
            (_, "enum") => &["enum", "x", "{", ";"],
            _ => &["class", "x", "{"],
        };
        let at = tokens.list[opener].at;
        let opening: Vec<Piece> =
            opening.iter().map(|text| Piece { text, at, purpose: Purpose::Plain }).collect();
        self.keep(whole.start..opener + 1);

        let mut first = opener + 1;
        if tokens.text(keyword) == "enum" && first < closer {
            let semicolon = tokens.outermost(first..closer).find(|&index| tokens.text(index) == ";");
            let constants = first..semicolon.map_or(closer, |index| index + 1);
            first = constants.end;
            match self.attempt(&[around, &[opening[..3].to_vec()]].concat(), constants.clone()) {
                Ok(()) => self.keep(constants),
                Err(obstacle) => {
                    self.kept.push(opening[3]);
                    self.set_aside(constants, obstacle, false)?;
                }
            }
        }
        let around = [around, &[opening]].concat();
        for member in members(tokens, first..closer) {
            self.member(member, &around)?;
        }
        self.keep(closer..whole.end);
        Ok(())
    }

    fn member(&mut self, member: Range<usize>, around: &[Vec<Piece<'t>>]) -> Result<(), Mistake> {
        if around.len() > MAX_CLASSES {
            self.keep(member);
            return Ok(());
        }
        if let Some(opener) = type_body(self.tokens, &member)
            && self.attempt(around, member.start..opener + 1).is_ok()
        {
            return self.type_declaration(member, opener, around);
        }
        let Err(obstacle) = self.attempt(around, member.clone()) else {
            self.keep(member);
            return Ok(());
        };
        let closer = member.end - 1;
        match body(self.tokens, &member) {
            Some(opener)
                if opener + 1 < closer
                    && type_body(self.tokens, &member).is_none()
                    && self.attempt(around, member.start..opener + 1).is_ok() =>
            {
                self.keep(member.start..opener + 1);
                self.set_aside(opener + 1..closer, obstacle, true)?;
                self.keep(closer..member.end);
                Ok(())
            }
            _ => self.set_aside(member, obstacle, false),
        }
    }

    /// Puts a statement or a field in the place of some tokens, unless they are certainly not Java.
    fn set_aside(&mut self, range: Range<usize>, obstacle: Obstacle, is_body: bool) -> Result<(), Mistake> {
        if let Some(slip) = slips::find(self.tokens, range.clone()) {
            return Err(slip);
        }
        let at = self.place(&range);
        let (fault, cause) = match obstacle {
            Obstacle::Grammar(mistake) => (mistake.at, "heaplore cannot parse it".into()),
            Obstacle::Limit(mistake) => (mistake.at, mistake.message),
        };
        let fault =
            if (at.start..at.end).contains(&fault.start) { fault } else { self.tokens.list[range.start].at };
        let stand_in: &[&str] = if is_body { &["x", ";"] } else { &["int", "x", ";"] };
        self.kept.extend(stand_in.iter().map(|text| Piece {
            text,
            at,
            purpose: Purpose::Unreadable(fault.start),
        }));

        let end = if is_body { self.tokens.list[range.end].at.end } else { at.end };
        let part = if is_body { "body" } else { "member" };
        let message = format!("this {part} is left out, and what needs it is `unknown`: {cause}");
        let tokens = self.tokens;
        let methods = range.clone().filter(|&index| tokens.is_name(index) && tokens.text(index + 1) == "(");
        self.unreadable.push(Unreadable {
            offsets: at.start..end,
            warning: Mistake { at: fault, message },
            methods: methods.map(|index| tokens.text(index).into()).collect(),
            parents: range.filter_map(|index| parent(tokens, index)).map(String::from).collect(),
        });
        Ok(())
    }
}

/// The class in `extends C` or `new C(...) {`, if one of these starts at `index`.
fn parent<'t>(tokens: &'t Tokens, index: usize) -> Option<&'t str> {
    match tokens.text(index) {
        "extends" => Some(tokens.class_type(index + 1)?.0),
        "new" => {
            let (name, arguments) = tokens.class_type(tokens.after_type_arguments(index + 1))?;
            if tokens.text(tokens.skip(arguments)) == "{" { Some(name) } else { None }
        }
        _ => None,
    }
}
