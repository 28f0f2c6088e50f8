//! What the use of a class takes for granted, and classes that cannot be used at all.

use super::{Body, Lowered, unsupported};
use crate::front::java::TypeId;
use crate::front::java::syntax::{Node, Syntax};

pub const NOT_OVERRIDDEN: &str = "no subclass in another file overrides a method that is called";

impl Body<'_> {
    /// The written members of a class that Lombok rewrites need not be those that run.
    pub(super) fn refuse_rewritten(&mut self, node: &Syntax, class: TypeId) -> Lowered<()> {
        match self.loader.generated(class).rewriter {
            Some(marker) => {
                let name = &self.loader.types[class].name;
                unsupported(node, format!("the class `{name}`, which Lombok's `@{marker}` may rewrite"))
            }
            None => Ok(()),
        }
    }

    /// Refuses to make an object whose initialisation is not all in the translation.
    pub(super) fn refuse_unknown_initialisers(&mut self, node: &Syntax, class: TypeId) -> Lowered<()> {
        self.refuse_rewritten(node, class)?;
        let decl = &self.loader.types[class];
        if decl.has_unreadable_member {
            return unsupported(
                node,
                format!("an object of `{}`, which has a member that cannot be read", decl.name),
            );
        }
        Ok(())
    }

    /// The class after `extends`, unless that is `Object`.
    pub(super) fn superclass(&mut self, class: TypeId) -> Option<Node> {
        let clause = self.loader.types[class].node.optional("superclass")?.clone();
        let parent = self.loader.resolve(self.loader.inside_type(class), clause.parts().next()?);
        if self.loader.is_object(&parent) { None } else { Some(clause) }
    }

    /// Names are resolved among the members that are known.
    pub(super) fn assume_nothing_hidden(&mut self) {
        for class in self.loader.enclosing(self.site.class) {
            if self.loader.has_unseen_members(class) {
                let name = self.loader.types[class].name.clone();
                self.assuming(&format!(
                    "no member of `{name}` that is not at hand hides a class that its code names"
                ));
            }
        }
    }

    pub(super) fn assume_initialised(&mut self, class: TypeId) {
        if self.loader.is_task {
            return;
        }
        // Its supertypes are initialised first.
        let lineage = self.loader.lineage(class);
        if self.loader.has_foreign_ancestor(class)
            || lineage.iter().any(|&own| self.loader.has_static_code(own))
        {
            let name = self.loader.types[class].name.clone();
            self.assuming(&format!("the static initialisers of `{name}` have already run"));
        }
    }
}
