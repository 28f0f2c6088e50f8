//! Says what a name that an annotation cannot use may be: something of Java's or JML's, or a slip.

use super::ast::{Place, Term, Word};
use super::contents::{CALLS, function_named};
use super::spelling::{nearest, suggestion};
use super::{Checked, Checker, Gap, JavaMember, Mistake, Objection, jml, ranking, unread, wrong};
use crate::ir::{Type, print};

pub const FUNCTIONS: [&str; 5] = ["min", "max", "floorDiv", "floorMod", "intValue"];

impl Checker<'_> {
    fn names_in_scope(&self) -> Vec<&str> {
        let logicals = self.logicals.visible.iter().map(|&id| self.logicals.decls[id].name.as_str());
        let variables = self.variables.iter().map(|variable| variable.name.as_str());
        let bound = self.logicals.bound.iter().map(|decl| decl.name.as_str());
        logicals.chain(variables).chain(bound).chain(["null", "true", "false", "emp"]).collect()
    }

    /// Objects to a name that is not declared. `is_argument` says that `?name` could stand in its place.
    pub(super) fn undeclared<T>(&mut self, name: &str, at: Place, is_argument: bool) -> Checked<T> {
        let root = name.split('.').next().unwrap_or(name);
        let member =
            if self.variable(root).is_some() { JavaMember::Declared } else { self.scope.field_named(root) };
        match root {
            "emp" => return wrong(at, "`emp` is a formula, and only a pure term can stand here".to_string()),
            _ if member == JavaMember::Absent && self.logicals.once_bound.iter().any(|it| it == root) => {
                return wrong(at, format!("`{root}` is visible only inside the brackets that introduce it"));
            }
            "\\result" if self.variable(root).is_none() => {
                return wrong(
                    at,
                    "`\\result` stands only in the postcondition of a method that returns a value",
                );
            }
            "this" if self.variable(root).is_none() => return wrong(at, "there is no `this` here"),
            _ if member == JavaMember::Declared => return Err(self.field_read(name, at)),
            _ if self.scope.is_in_unread_clause(root) => {
                let cause = format!("`{root}` comes from a clause that is not read");
                return unread(at, Gap::new(cause, "Mend that clause first."));
            }
            _ if jml::is_primitive(name) => return unread(at, Gap::construct("a cast")),
            _ => {}
        }
        let meant = self.meant(root);
        if root.starts_with('\\') && meant.as_deref() != Some("\\result") {
            return unread(at, Gap::construct(&format!("`{root}`")));
        }
        // A qualified name may be a static field, an enum's constant or a class literal.
        let is_qualified = root != name && name.split('.').any(|part| part.starts_with(char::is_uppercase));
        let may_be_inherited = member == JavaMember::Possible && meant.as_deref() != Some("\\result");
        if may_be_inherited || is_qualified || root == "super" {
            let cause = format!("`{name}` is no variable, and no constant whose value is known");
            let advice = match meant {
                Some(meant) if !is_qualified => format!("Did you mean `{meant}`?"),
                _ => "Write its value, or pass it as a parameter.".into(),
            };
            return unread(at, Gap::new(cause, advice));
        }
        if let Some(meant) = meant {
            return wrong(at, format!("`{root}` is not declared; did you mean `{meant}`?"));
        }
        let hint = match root.chars().find(|c| !c.is_ascii()) {
            Some(letter) => format!("; note that `{letter}` is U+{:04X}", letter as u32),
            // In `ensures`, `?name` would make the claim hold of any value.
            None if self.logicals.is_conclusion() => {
                format!(
                    "; to name a value at entry, write `?{root}` in `requires`, as an argument or a field's value"
                )
            }
            None if self.logicals.is_ranking => String::new(),
            None if is_argument => format!("; a new name is introduced with `?{root}`"),
            None => format!("; introduce it first with `?{root}`, as an argument or a field's value"),
        };
        wrong(at, format!("`{root}` is not declared{hint}"))
    }

    /// The name that was probably meant.
    fn meant(&mut self, name: &str) -> Option<String> {
        let fields = self.scope.field_names();
        let in_scope = self.names_in_scope();
        let other_spelling = match name.trim_start_matches('\\').to_lowercase().as_str() {
            "result" => return Some("\\result".into()),
            "res" | "ret" | "return" | "retval" | "returns" => "\\result",
            "nil" | "none" | "nullptr" => "null",
            "self" => "this",
            "empty" if name != "\\empty" => "emp",
            _ => "",
        };
        let unprimed = name.trim_end_matches('\'');
        let known = [other_spelling, unprimed].into_iter().find(|other| in_scope.contains(other));
        let near = || nearest(name, in_scope.iter().copied().chain(fields.iter().map(String::as_str)));
        known.or_else(near).map(String::from)
    }

    /// The objection to `x.f.g`, or to `f.g` for `this.f.g`, if its cells are not named. It spells them out.
    pub(super) fn field_read(&self, path: &str, at: Place) -> Objection {
        let mut fields: Vec<&str> = path.split('.').collect();
        let mut object =
            if self.variable(fields[0]).is_some() { fields.remove(0) } else { "this" }.to_string();
        let is_explicit = path.starts_with(&format!("{object}."));
        let mut ty = self.variable(&object).map(|(_, ty)| ty);
        let program = self.scope.program();
        let mut cells = Vec::new();
        for (index, field) in fields.iter().enumerate() {
            if matches!(ty, Some(Type::Int | Type::Bool | Type::Collection(_))) {
                let message = format!("`{object}` is no object, so it has no field `{field}`");
                return Mistake { at, message }.into();
            }
            let Some(Type::Ref(class)) = ty else {
                let cause = format!("a formula cannot read `{path}`");
                return Objection::Gap(
                    at,
                    Gap::new(cause, "Formulas speak only of the fields of objects of the program's classes."),
                );
            };
            let (name, decls) = (print::class_name(program, class), &program.classes[class].fields);
            ty = decls.iter().find(|decl| decl.name == *field).map(|decl| decl.ty);
            if ty.is_none() {
                let hint = suggestion(field, decls.iter().map(|decl| decl.name.as_str()));
                if !hint.is_empty()
                    && (is_explicit || index > 0)
                    && !self.scope.has_superclass(class)
                    && !self.scope.is_in_unread_clause(field)
                {
                    return Mistake { at, message: format!("`{name}` has no field `{field}`{hint}") }.into();
                }
                if program.classes[class].array().is_some() {
                    let cause = format!("a formula cannot read `{path}`");
                    let remedy = r"Own the array with `\array(a, ?s)`; its length is then `\size(s)`.";
                    return Objection::Gap(at, Gap::new(cause, remedy));
                }
                let cause = format!("`{field}` is not a field that an object of `{name}` itself holds");
                return Objection::Gap(
                    at,
                    Gap::new(
                        cause,
                        "A static field is written `C.f |-> value`. Formulas cannot speak of ghost fields.",
                    ),
                );
            }
            let value = if self.variable(field).is_some() {
                format!("{field}{}", index + 1)
            } else {
                field.to_string()
            };
            cells.push(format!("{object} |-> {name}{{{field}: ?{value}}}"));
            object = value;
        }
        let cells = cells.join(" ** ");
        let place = if self.logicals.reads.is_inside_old {
            "every alternative of `requires`"
        } else if self.logicals.is_conclusion() {
            "each alternative of `ensures` that reads it"
        } else {
            "each alternative that reads it"
        };
        let advice = if self.logicals.is_ranking && !self.logicals.is_conclusion() {
            ranking::ALONE.into()
        } else {
            format!("`{path}` lacks `{cells}`, which owns the field, in {place}.")
        };
        Objection::Gap(at, Gap::new(format!("a formula cannot read the field `{path}`"), advice))
    }

    /// Objects to a call that can be one of a Java method or of a function of JML. `is_known` says that the name is
    /// also that of a predicate or function, which the arguments do not fit.
    pub(super) fn refuse_method(&mut self, name: &Word, args: &[Term], is_known: bool) -> Checked<()> {
        let text = name.text.as_str();
        if text.starts_with('\\') && !is_known {
            let mut gap = Gap::construct(&format!("`{text}`"));
            if let Some(meant) = nearest(text, CALLS.map(|call| call.0)) {
                gap.advice = format!("Did you mean `{meant}`?");
            }
            return unread(name.at, gap);
        }
        let on_variable = text.split_once('.').is_some_and(|(root, _)| self.variable(root).is_some());
        let is_method = match self.scope.method_named(text, args.len()) {
            JavaMember::Declared => true,
            _ if is_known => false,
            _ if on_variable || self.scope.is_in_unread_clause(text) => true,
            JavaMember::Possible => text.contains('.') || self.nearest_callable(text).is_empty(),
            JavaMember::Absent => false,
        };
        if !is_method {
            return Ok(());
        }
        let advice = match text.strip_prefix("Math.") {
            Some("abs") => "Write `max(a, -a)`.".into(),
            Some(function) if FUNCTIONS.contains(&function) => format!("Write `{function}` without `Math.`."),
            _ => "Define a `pred` that says the same; a parameter of it can hold the method's result.".into(),
        };
        unread(name.at, Gap::new(format!("a formula cannot call the method `{text}`"), advice))
    }

    /// The end of a message on an unknown function or predicate.
    pub(super) fn nearest_callable(&self, name: &str) -> String {
        match name {
            "old" => "; in `ensures`, write `\\old`".into(),
            "abs" => "; write `max(a, -a)`".into(),
            "not" => "; write `!`".into(),
            _ if self.scope.predicate_names().iter().any(|known| known == name) => String::new(),
            "emp" => "; `emp` takes no brackets".into(),
            _ if function_named(&format!("\\{name}")).is_some() && !FUNCTIONS.contains(&name) => {
                format!("; on a collection, write `\\{name}`")
            }
            _ => suggestion(name, self.scope.predicate_names().iter().map(String::as_str).chain(FUNCTIONS)),
        }
    }
}
