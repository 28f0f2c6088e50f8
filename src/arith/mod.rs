//! Linear integer arithmetic and equality of references, with models.
