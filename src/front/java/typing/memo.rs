//! What is remembered from one question about types to the next.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Constant, FieldRef, Settled, Ty, hierarchy, lombok, names, signature, ty};
use crate::front::java::{MethodId, TypeId};
use crate::ir::FileId;

/// Answers about declarations that are kept, since each may open files.
#[derive(Default)]
pub struct Memo {
    pub(super) library: FxHashMap<&'static str, TypeId>,
    pub(super) imported: FxHashMap<(FileId, String), names::Named>,
    pub(super) parents: FxHashMap<TypeId, hierarchy::Parents>,
    pub(super) lineages: FxHashMap<TypeId, Rc<[TypeId]>>,
    pub(super) supertypes: FxHashMap<TypeId, Vec<Ty>>,
    pub(super) bounds: FxHashMap<ty::Variable, Vec<Ty>>,
    pub(super) signatures: FxHashMap<MethodId, Rc<signature::Signature>>,
    pub(super) constants: FxHashMap<FieldRef, Settled<Option<Constant>>>,
    pub(super) generated: FxHashMap<TypeId, lombok::Generated>,
    /// How many questions about types, or about expressions, are under way inside each other.
    pub(super) type_depth: usize,
    pub(super) expression_depth: usize,
    /// How many steps the outermost question about types has taken.
    pub(super) type_steps: usize,
}
