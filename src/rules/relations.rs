//! Relations, and the base relations that every set of rules starts with.

use std::fmt;

use super::value::Sort;

index_vec::define_index_type! {
    /// A relation of a [`RuleSet`](super::RuleSet).
    pub struct RelationId = u32;
}

macro_rules! base_relations {
    ($($(#[$doc:meta])* $variant:ident $name:literal [$($sort:ident),*];)*) => {
        /// The relations that no rule file derives. They come first in every [`RuleSet`](super::RuleSet).
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Base { $($(#[$doc])* $variant,)* }

        pub(super) const BASE: &[(&str, &[Sort])] = &[$(($name, &[$(Sort::$sort),*]),)*];
    };
}

base_relations! {
    /// Every graph.
    Graph "graph" [Graph];
    /// A variable that has a value, with the name of its type.
    Variable "variable" [Graph, Var, Name];
    /// Where a reference variable points.
    Points "points" [Graph, Var, Cell];
    /// The value of any other variable, unless that is a collection.
    Value "value" [Graph, Var, Number];
    /// A cell with the name of its class.
    Cell "cell" [Graph, Cell, Name];
    /// A cell that the method may touch.
    Owned "owned" [Graph, Cell];
    /// A reference field of an owned cell.
    Field "field" [Graph, Cell, Name, Cell];
    /// Any other field of an owned cell, unless that is a collection.
    Data "data" [Graph, Cell, Name, Number];
    /// A numbered instance of the named predicate, rooted where a variable points.
    Instance "instance" [Graph, Number, Name, Var];
    /// The value of an instance's parameter that is neither a reference nor a collection.
    Argument "argument" [Graph, Number, Name, Number];
    /// The least value of such a parameter, if the heap only bounds it.
    AtLeast "at_least" [Graph, Number, Name, Number];
    /// The greatest.
    AtMost "at_most" [Graph, Number, Name, Number];
    /// The value of an instance's reference parameter.
    Link "link" [Graph, Number, Name, Cell];
    /// A cell of an instance.
    Owns "owns" [Graph, Number, Cell];
    /// The first variable is the named field of the second.
    Path "path" [Graph, Var, Var, Name];
    /// A variable of a caller, which the code at this point cannot name, or a path from one.
    Outer "outer" [Graph, Var];
    /// A cell that a formula for this point has to own.
    Needed "needed" [Graph, Cell];
    /// A class whose objects can lead to other objects of that class.
    Linked "linked" [Name];
    /// The element at a position of an instance's parameter that is a collection, if it is no reference.
    Element "element" [Graph, Number, Name, Number, Number];
    /// The same for a collection of references.
    ElementCell "element_cell" [Graph, Number, Name, Number, Cell];
    /// How many elements such a parameter has, if the heap determines them.
    ElementCount "element_count" [Graph, Number, Name, Number];
    /// The element at a position of a variable that is a collection, if it is no reference.
    VarElement "var_element" [Graph, Var, Number, Number];
    /// The same for a collection of references.
    VarElementCell "var_element_cell" [Graph, Var, Number, Cell];
    /// How many elements an owned array or collection has. Those of a map are its keys.
    ArrayLength "array_length" [Graph, Cell, Number];
    /// The element at an index of an owned array, if it is no reference.
    ArrayData "array_data" [Graph, Cell, Number, Number];
    /// The same for an array of references.
    ArrayCell "array_cell" [Graph, Cell, Number, Cell];
    /// The value that an owned map has for the key at an index, if it is no reference.
    MapData "map_data" [Graph, Cell, Number, Number];
    /// The same for a map to references.
    MapCell "map_cell" [Graph, Cell, Number, Cell];
}

impl RelationId {
    /// Whether a rule file declares it.
    pub fn is_derived(self) -> bool {
        self.index() >= BASE.len()
    }
}

impl From<Base> for RelationId {
    fn from(base: Base) -> RelationId {
        RelationId::new(base as usize)
    }
}

#[derive(Clone, Debug)]
pub struct Relation {
    pub name: String,
    pub sorts: Vec<Sort>,
}

impl fmt::Display for Relation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sorts: Vec<&str> = self.sorts.iter().map(|sort| sort.name()).collect();
        write!(f, "{}({})", self.name, sorts.join(", "))
    }
}
