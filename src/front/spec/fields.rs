//! Checks `x.f` and `\old(t)`.
//!
//! A read of a field becomes a logical variable. The cell may stand further right, or in a later clause, so
//! the variable is only [put into it](super::reads) once the whole formula is known.

use super::ast::{Place, Term, TermKind, Word};
use super::reads::Read;
use super::term::Typed;
use super::{Checked, Checker, Gap, Objection, unread};
use crate::ir::{Decl, Expr, Type};

impl Checker<'_> {
    /// `x.f.g`, or `f.g` for `this.f.g`. `None` unless it starts at a cell that the formula names.
    pub(super) fn path(&mut self, path: &str, at: Place) -> Option<Typed> {
        let mut fields: Vec<&str> = path.split('.').collect();
        if self.is_partial(fields[0]) {
            return None;
        }
        let start = if self.variable(fields[0]).is_some() { fields.remove(0) } else { "this" };
        if !self.logicals.reads.names_cell(start) {
            return None;
        }
        // If it comes to light that a cell is missing, this is what will be said.
        let Objection::Gap(_, gap) = self.field_read(path, at) else { return None };
        let mut value = self.variable(start)?;
        let mut written = start.to_string();
        for field in fields {
            written = format!("{written}.{field}");
            value = self.read(value, field, &written, at, &gap)?;
        }
        Some(value)
    }

    /// A field of a term that is not a name, as in `\old(x.next).key`.
    pub(super) fn member(&mut self, object: &Term, fields: &Word, at: Place) -> Checked<Typed> {
        let gap = Gap::new(
            format!("a formula cannot read the field `{}`", fields.text),
            format!("Name its value in a cell, as in `x |-> Class{{{}: ?v}}`.", fields.text),
        );
        let mut value = if self.logicals.reads.names_any_cell() { self.term(object).ok() } else { None };
        for field in fields.text.split('.') {
            value = value.and_then(|object| self.read(object, field, &format!("cell.{field}"), at, &gap));
        }
        value.ok_or(Objection::Gap(at, gap))
    }

    /// The variable for a field of `object`, if it has one so called. Its `name` has a dot, so that no
    /// variable that is introduced later is taken for the same.
    fn read(&mut self, object: Typed, field: &str, name: &str, at: Place, gap: &Gap) -> Option<Typed> {
        let (object, Type::Ref(class)) = object else { return None };
        let decls = &self.scope.program().classes[class].fields;
        let id = decls.position(|decl| decl.name == field)?;
        let ty = decls[id].ty;
        // The variable of a form such as `\forall` is the address of no one cell.
        let mut varies = false;
        object.visit(&mut |part| varies |= matches!(part, Expr::Bound(_)));
        if varies {
            return None;
        }

        let constant = self.scope.constant_field(class, field);
        let classes = self.scope.program().classes_admitted(Type::Ref(class)).collect();
        let reads = &mut self.logicals.reads;
        let value = match reads.variable_for(&object, class, id) {
            Some(value) => value,
            None => self.logicals.decls.push(Decl::new(name, ty)),
        };
        let is_old = reads.is_inside_old;
        reads.all.push(Read { object, classes, field: id, constant, value, is_old, at, gap: gap.clone() });
        Some((Expr::Logical(value), ty))
    }

    /// `\old(t)`. Parameters and the names of `requires` mean their values at entry anyway, so only the
    /// reads of fields differ.
    pub(super) fn old(&mut self, name: &Word, args: &[Term]) -> Checked<Typed> {
        let ([arg], Some(entry)) = (args, self.logicals.reads.entry.clone()) else {
            // What its argument lacks is the better advice.
            args.iter().take(1).try_for_each(|arg| self.term(arg).map(drop))?;
            let advice = "A `?v` in `requires` names the value of a field at entry.";
            return unread(name.at, Gap::new("`\\old` stands only in `ensures`, with one argument", advice));
        };
        let was_inside = std::mem::replace(&mut self.logicals.reads.is_inside_old, true);
        let checked = self.term(arg);
        self.logicals.reads.is_inside_old = was_inside;

        let (expr, ty) = checked?;
        let reads = &self.logicals.reads.all;
        let mut is_known_at_entry = true;
        expr.visit(&mut |part| match part {
            Expr::Var(var) => is_known_at_entry &= entry.params.contains(var),
            Expr::Logical(id) if id.index() >= entry.logicals => {
                is_known_at_entry &= reads.iter().any(|read| read.is_old && read.value == *id)
            }
            _ => {}
        });
        if !is_known_at_entry {
            let advice = "It takes parameters, names from `requires`, and fields. \
                          A field that another name hides is written `this.f`.";
            return unread(name.at, Gap::new("`\\old` has a name with no value at entry", advice));
        }
        Ok((expr, ty))
    }
}

/// The names that occur before a `|->`.
pub(super) fn roots<'t>(formulas: impl IntoIterator<Item = &'t Term>) -> Vec<String> {
    let mut names = Vec::new();
    let mut note = |part: &Term| match &part.kind {
        TermKind::Name(text) | TermKind::Fresh(Word { text, .. }) => names.push(text.clone()),
        _ => {}
    };
    for formula in formulas {
        formula.walk(&mut |term| {
            if let TermKind::Cell { root, .. } = &term.kind {
                root.walk(&mut note);
            }
        });
    }
    names
}
