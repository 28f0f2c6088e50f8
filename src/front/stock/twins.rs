//! The *twins* of the stock's lists and trees, which have the sequence of the elements in the place of their number.

use super::{Library, Offer};
use crate::ir::{ClassId, FieldId, PredId, Program};

/// How the name of a twin ends, for integers and for opaque items.
const ENDINGS: [&str; 2] = ["keys", "items"];

impl Library {
    /// The templates that are no twins.
    pub(super) fn plain(&self) -> impl Iterator<Item = PredId> {
        self.0.predicates.indices().filter(|&template| self.original(template).is_none())
    }

    /// The name of the template that this one is a twin of: `list` for `keys`, and `dll` for `dll_keys`.
    fn original(&self, template: PredId) -> Option<&str> {
        if !std::ptr::eq(self, Library::stock()) {
            return None;
        }
        let name = self.0.predicates[template].name.as_str();
        let (original, ending) = name.rsplit_once('_').unwrap_or(("list", name));
        ENDINGS.contains(&ending).then_some(original)
    }

    /// Whether this library of the user's has a name of the stock, which can only be that of a twin.
    pub fn hides_twin(&self) -> bool {
        let stock = &Library::stock().0.predicates;
        self.0.predicates.iter().any(|own| stock.iter().any(|other| other.name == own.name))
    }
}

impl Offer<'_> {
    /// The twins over the same links, each with the field that holds its elements.
    pub fn twins(&self, program: &Program) -> Vec<(Self, (ClassId, FieldId))> {
        let (library, mut found) = (self.library, Vec::new());
        let name = library.0.predicates[self.template].name.as_str();
        for template in library.0.predicates.indices().filter(|&it| library.original(it) == Some(name)) {
            for twin in library.offers_of(template, program, self.class) {
                if self.binding.fields.iter().all(|(role, link)| twin.binding.fields.get(role) == Some(link))
                {
                    let data = twin.fields().find(|field| self.fields().all(|link| link != *field));
                    found.extend(data.map(|data| (twin, data)));
                }
            }
        }
        found
    }
}
