//! What a caller must know of each procedure: its parameters, and the global variables that it uses.

use std::collections::BTreeSet;

use index_vec::IndexVec;

use super::ast::Part;
use super::check_distinct;
use super::lexer::{Lexeme, Token};
use super::parse::parse;
use super::split::{Declaration, Kind};
use super::unit::{Signature, Unit};
use crate::front::spec::Mistake;
use crate::front::spec::ast::Place;
use crate::ir::{Decl, ProcId};

/// The tokens of a procedure.
#[derive(Clone, Copy)]
pub struct Source<'t> {
    pub declaration: &'t Declaration<'t>,
    pub specs: &'t [Lexeme],
    pub body: &'t [Lexeme],
}

impl Unit<'_> {
    /// Reads the global variables. Their initial values do not matter: a precondition says what they hold.
    pub(super) fn global_variables(&mut self, declarations: &[Declaration]) {
        for declaration in declarations.iter().filter(|d| matches!(d.kind, Kind::Globals)) {
            let pick = |part| if let Part::Globals(ty, names) = part { Some((ty, names)) } else { None };
            let decls: Result<Vec<Decl>, _> =
                parse(self.text, declaration.tokens, pick).and_then(|(ty, names)| {
                    names.iter().map(|(name, _)| self.declare(&ty, &name.text)).collect()
                });
            match decls {
                Ok(decls) => self.globals.extend(decls),
                Err(error) => {
                    self.warn(error.at, format!("these variables are left out: {}", error.message));
                    self.disown(declaration, &error.message);
                }
            }
        }
    }

    /// Numbers the procedures and reads their headers.
    pub(super) fn signatures<'t>(
        &mut self,
        declarations: &'t [Declaration<'t>],
    ) -> IndexVec<ProcId, Source<'t>> {
        let mut sources = IndexVec::new();
        for declaration in declarations {
            let Kind::Procedure { header, specs, body } = declaration.kind else { continue };
            let unreadable = |error| Signature { unreadable: Some(error), ..Signature::default() };
            self.signatures.push(self.header(header).unwrap_or_else(unreadable));
            let id = sources.push(Source { declaration, specs, body });
            self.overloads.entry(self.written(declaration.name).into()).or_default().push(id);
        }
        sources.iter().for_each(|source| self.note_assignments(source.body));
        if !self.globals.is_empty() {
            self.pass_globals(&sources);
        }
        sources
    }

    fn header(&self, tokens: &[Lexeme]) -> Result<Signature, Mistake> {
        let pick = |part| if let Part::Header(header) = part { Some(header) } else { None };
        let header = parse(self.text, tokens, pick)?;
        check_distinct(header.params.iter().map(|param| &param.name))?;
        let result =
            (header.result.text != "void").then(|| self.declare(&header.result, "\\result")).transpose()?;
        let params = header.params.iter().map(|p| Ok((self.declare(&p.ty, &p.name.text)?, p.by_reference)));
        Ok(Signature { result, params: params.collect::<Result<_, Mistake>>()?, ..Signature::default() })
    }

    /// Notes where names may be assigned. It goes by the tokens, so that it covers bodies that do not parse.
    fn note_assignments(&mut self, body: &[Lexeme]) {
        use Token::{
            Close, Comma, Decrement, DivideIs, Dot, Increment, Is, MinusIs, Open, PlusIs, RemainderIs,
            TimesIs,
        };
        let mut calls: Vec<(&str, usize)> = Vec::new();
        let mut in_formula = false;
        for window in body.windows(3) {
            let written = self.written(window[1].at);
            let assigned = match [0, 1, 2].map(|index| window[index].token) {
                [
                    _,
                    token @ (Token::Assert
                    | Token::Assume
                    | Token::Requires
                    | Token::Ensures
                    | Token::Semicolon),
                    _,
                ]
                | [_, token @ (Token::OpenBrace | Token::CloseBrace), _] => {
                    in_formula = !matches!(token, Token::Semicolon | Token::OpenBrace | Token::CloseBrace);
                    false
                }
                [_, Open | Token::OpenHeap, _] => {
                    calls.push((self.written(window[0].at), 0));
                    false
                }
                [_, Close, _] => {
                    calls.pop();
                    false
                }
                [_, Comma, _] => {
                    calls.last_mut().into_iter().for_each(|call| call.1 += 1);
                    false
                }
                [Dot, ..] | [_, _, Dot] => false,
                [Increment | Decrement, Token::Name, _] => true,
                [
                    _,
                    Token::Name,
                    Is | PlusIs | MinusIs | TimesIs | DivideIs | RemainderIs | Increment | Decrement,
                ] => true,
                [Open | Comma, Token::Name, Comma | Close] => {
                    calls.last().is_some_and(|&(f, n)| self.may_take_by_reference(f, n))
                }
                _ => false,
            };
            if assigned && !in_formula {
                self.assignments.entry(written.into()).or_default().push(window[1].at.start);
            }
        }
    }

    fn may_take_by_reference(&self, callee: &str, position: usize) -> bool {
        let mut signatures = self.overloads.get(callee).into_iter().flatten().map(|id| &self.signatures[*id]);
        signatures.any(|s| s.unreadable.is_some() || s.params.get(position).is_some_and(|param| param.1))
    }

    /// Whether a variable of this name may be assigned in a part of the file.
    pub(super) fn may_assign(&self, name: &str, within: Place) -> bool {
        let offsets = self.assignments.get(name).map_or(&[][..], Vec::as_slice);
        offsets
            .get(offsets.partition_point(|&offset| offset < within.start))
            .is_some_and(|&offset| offset < within.end)
    }

    /// Gives each procedure the globals that it names and those of everything that it may call.
    fn pass_globals(&mut self, sources: &IndexVec<ProcId, Source>) {
        let mut callers =
            IndexVec::<ProcId, BTreeSet<ProcId>>::from_vec(vec![BTreeSet::new(); sources.len()]);
        for (id, source) in sources.iter_enumerated() {
            let words =
                |tokens: &[Lexeme]| tokens.iter().map(|l| self.written(l.at)).collect::<BTreeSet<_>>();
            let (in_body, in_specs) = (words(source.body), words(source.specs));
            for &callee in in_body.iter().filter_map(|word| self.overloads.get(*word)).flatten() {
                callers[callee].insert(id);
            }
            let whole = super::split::extent(source.declaration.tokens);
            for (index, Decl { name, .. }) in self.globals.iter().enumerate() {
                let primed = format!("{name}'");
                let named = [name, &primed]
                    .iter()
                    .any(|n| in_body.contains(n.as_str()) || in_specs.contains(n.as_str()));
                if named && self.signatures[id].params.iter().all(|(param, _)| param.name != *name) {
                    let promised = source.body.is_empty() && in_specs.contains(primed.as_str());
                    let assigned = promised || self.may_assign(name, whole);
                    self.signatures[id].globals.insert(index, assigned);
                }
            }
        }
        let mut changed: Vec<ProcId> = sources.indices().collect();
        while let Some(callee) = changed.pop() {
            let globals = self.signatures[callee].globals.clone();
            for &caller in &callers[callee] {
                let own = &mut self.signatures[caller].globals;
                let before = own.clone();
                globals.iter().for_each(|(index, assigned)| *own.entry(*index).or_default() |= assigned);
                changed.extend((*own != before).then_some(caller));
            }
        }
    }
}
