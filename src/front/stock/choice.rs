//! Picks the offer that a name in an annotation means, and says which field plays which part in it.

use super::{Library, Offer};
use crate::ir::Program;

/// How many of the choices an error lists.
const LISTED: usize = 8;

impl Library {
    /// The one offer that `name` means. Among several for one class, that is the one whose fields have the names
    /// of the pattern's.
    pub fn choose(&self, program: &Program, name: &str) -> Result<Offer<'_>, String> {
        let mut offers = self.named(program, name);
        if offers.is_empty() {
            if self.0.predicates.iter().any(|template| template.name == name) {
                return Err(format!(
                    "the stock predicate `{name}` fits no class: none has the fields that it needs"
                ));
            }
            return Err(format!("there is no predicate `{name}`"));
        }
        if offers.len() == 1 {
            return Ok(offers.remove(0));
        }
        if offers.iter().all(|offer| offer.class == offers[0].class)
            && let Some(index) = offers.iter().position(|offer| offer.is_literal(program))
        {
            return Ok(offers.remove(index));
        }
        let describe = |offer: &Offer| format!("{} ({})", offer.name(program), offer.casting(program));
        let choices: Vec<String> = offers.iter().take(LISTED).map(describe).collect();
        Err(format!("the stock predicate `{name}` fits in several ways; choose one: {}", choices.join(", ")))
    }

    /// The names of the templates, and those of their offers for the classes of the program.
    pub fn names(&self, program: &Program) -> Vec<String> {
        let mut names: Vec<String> = self.0.predicates.iter().map(|template| template.name.clone()).collect();
        for class in program.classes.indices() {
            for offer in
                self.0.predicates.indices().flat_map(|template| self.offers_of(template, program, class))
            {
                let (short, long) = offer.names(program);
                names.extend([short, long]);
            }
        }
        names
    }
}

impl Offer<'_> {
    /// The name of each field of the program, with that of the pattern's field whose part it plays.
    fn parts<'a>(&'a self, program: &'a Program) -> Vec<(&'a str, &'a str)> {
        let roles = self.binding.fields.keys();
        let roles = roles.map(|&(class, field)| self.library.0.classes[class].fields[field].name.as_str());
        let fields = self.fields().map(|(class, field)| program.classes[class].fields[field].name.as_str());
        fields.zip(roles).collect()
    }

    fn is_literal(&self, program: &Program) -> bool {
        self.parts(program).iter().all(|(field, role)| field == role)
    }

    fn casting(&self, program: &Program) -> String {
        let parts =
            self.parts(program).into_iter().map(|(field, role)| format!("`{field}` as {}", part(role)));
        parts.collect::<Vec<_>>().join(", ")
    }

    /// A warning if a field has the name of one part and plays another. A long name lists the fields in the
    /// order of their parts, which is easily taken for that of their declaration.
    pub fn crossing(&self, program: &Program) -> Option<String> {
        let parts = self.parts(program);
        let is_role = |name: &str| parts.iter().any(|(_, role)| *role == name);
        if !parts.iter().any(|(field, role)| field != role && is_role(field)) {
            return None;
        }
        let mut warning = format!("`{}` takes {}", self.name(program), self.casting(program));
        let others = self.library.offers_of(self.template, program, self.class);
        if let Some(literal) = others.iter().find(|offer| offer.is_literal(program)) {
            warning += &format!("; did you mean `{}`?", literal.name(program));
        }
        Some(warning)
    }
}

/// What a field of the stock's pattern classes is for.
fn part(role: &str) -> String {
    match role {
        "next" => "the forward link".into(),
        "prev" => "the backward link".into(),
        "left" | "right" => format!("the {role} child"),
        "child1" | "child2" => "a child".into(),
        _ => format!("the {role}"),
    }
}
