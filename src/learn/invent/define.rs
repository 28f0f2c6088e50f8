//! Writes layouts as definitions.
//!
//! A list whose nodes point to their container, and each hold a list that is not empty, becomes
//!
//! ```text
//! pred shape_Node(Node x, Bag bag, int n) =
//!     x == null && n == 0
//!  || x |-> Node{next: ?next, bag: bag, items: ?items} ** shape_Node(next, bag, n - 1) ** list_Item(items, _)
//!     && items != null;
//! ```

use std::collections::BTreeMap;

use index_vec::IndexVec;

use super::known::Known;
use super::layout::{Argument, Layout, Layouts, Part, classes_under, layouts};
use crate::ir::{
    Atom, BinOp, ClassId, Decl, Expr, FieldId, Formula, LogicalId, PredId, Predicate, SymbolicHeap, Type,
};
use crate::tables::{Field, Roles};

pub struct Invention {
    /// Numbered after the known predicates.
    pub predicates: Vec<Predicate>,
    /// Those of them that describe nodes, and the known predicates that they use for inner structures.
    pub favoured: Vec<PredId>,
    /// Those that describe a holder inside a node. A contract is better off with the holder's cell.
    pub hidden: Vec<PredId>,
}

/// Predicates for the classes of nodes that no known one describes. `None` if there is no such class.
/// `loaded` are the fields that the code reads.
pub fn invent(known: Known, roles: &Roles, loaded: &[Field]) -> Option<Invention> {
    let program = known.program;
    let layouts = layouts(program, roles, loaded);
    let nodes = layouts.keys().copied().filter(|&class| program.is_linked(class));
    let nodes: Vec<ClassId> = nodes.filter(|class| !layouts[class].parts.is_empty()).collect();
    let mut described = BTreeMap::new();
    for class in classes_under(&layouts, nodes.iter().copied()) {
        described.extend(known.describing(class, &layouts, roles).map(|pred| (class, pred)));
    }

    // A known predicate serves for an inner structure, unless the owner has to pass it arguments.
    let mut reused = described.clone();
    reused.retain(|class, &mut pred| {
        let mut parts = layouts.values().flat_map(|layout| &layout.parts);
        let is_counted = parts.any(|part| part.class == *class && part.size.is_some());
        layouts[class].parameters.is_empty() && (!is_counted || program.predicates[pred].arity == 2)
    });
    let mut classes: Vec<ClassId> =
        nodes.into_iter().filter(|class| !described.contains_key(class)).collect();
    let mut favoured = Vec::new();
    let mut done = 0;
    while let Some(class) = classes.get(done) {
        for part in &layouts[class].parts {
            match reused.get(&part.class) {
                Some(&pred) => favoured.extend(program.predicates_under([pred])),
                None if !classes.contains(&part.class) => classes.push(part.class),
                None => {}
            }
        }
        done += 1;
    }

    // A ring takes two numbers: one for the whole, and the next for an arc of it.
    let (mut ids, mut hidden) = (BTreeMap::new(), Vec::new());
    let mut next = program.predicates.next_idx();
    for &class in &classes {
        ids.insert(class, next);
        for _ in 0..1 + usize::from(layouts[&class].ring.is_some()) {
            if program.is_linked(class) {
                favoured.push(next)
            } else {
                hidden.push(next)
            }
            next += 1;
        }
    }
    favoured.sort_unstable();
    favoured.dedup();
    let author = Author { known, layouts: &layouts, reused, ids };
    let mut predicates: Vec<Predicate> = Vec::new();
    for mut predicate in classes.into_iter().flat_map(|class| author.definitions(class)) {
        while program.predicates.iter().chain(&predicates).any(|other| other.name == predicate.name) {
            predicate.name.push('_');
        }
        predicates.push(predicate);
    }
    if predicates.is_empty() { None } else { Some(Invention { predicates, favoured, hidden }) }
}

struct Author<'a> {
    known: Known<'a>,
    layouts: &'a Layouts,
    /// The known predicates for inner structures.
    reused: BTreeMap<ClassId, PredId>,
    /// The invented ones.
    ids: BTreeMap<ClassId, PredId>,
}

/// Which of a class's predicates is being defined.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Extent {
    /// All of a structure, or nothing at null.
    Whole,
    /// The cells of a ring up to a given end.
    Arc,
}

impl Author<'_> {
    fn definitions(&self, class: ClassId) -> Vec<Predicate> {
        let mut definitions = vec![Definition::new(self, class).finish(Extent::Whole)];
        if self.layouts[&class].ring.is_some() {
            definitions.push(Definition::new(self, class).finish(Extent::Arc));
        }
        definitions
    }

    /// Whether the predicate of a class has a parameter for the number of its nodes.
    fn has_length(&self, class: ClassId) -> bool {
        self.layouts[&class].parts.iter().any(|part| part.class == class)
    }

    /// The parameters of a ring that point to the cell before. In the first cell they point to the last one, so
    /// only an arc takes them, and it gives back what they are at its end.
    fn ring_backs(&self, class: ClassId) -> Vec<FieldId> {
        let layout = &self.layouts[&class];
        let Some(ring) = layout.parts.iter().find(|part| Some(part.field) == layout.ring) else {
            return Vec::new();
        };
        let passed = layout.parameters.iter().zip(&ring.arguments);
        passed.filter(|(_, argument)| **argument == Argument::Owner).map(|(&field, _)| field).collect()
    }
}

/// One predicate while it is written.
struct Definition<'a> {
    author: &'a Author<'a>,
    class: ClassId,
    layout: &'a Layout,
    logicals: IndexVec<LogicalId, Decl>,
    /// The fields of the cell at the root that have a term so far.
    fields: BTreeMap<FieldId, Expr>,
}

/// The first parameter of every definition.
const ROOT: Expr = Expr::Logical(LogicalId::from_raw_unchecked(0));

impl<'a> Definition<'a> {
    fn new(author: &'a Author<'a>, class: ClassId) -> Self {
        let logicals = vec![Decl::new("x", Type::Ref(class))].into();
        Definition { author, class, layout: &author.layouts[&class], logicals, fields: BTreeMap::new() }
    }

    fn variable(&mut self, name: &str, ty: Type) -> Expr {
        Expr::Logical(self.logicals.push(Decl::new(name, ty)))
    }

    /// The term for a field of the cell at the root.
    fn field(&mut self, field: FieldId) -> Expr {
        if !self.fields.contains_key(&field) {
            let decl = &self.author.known.program.classes[self.class].fields[field];
            let is_null = self.layout.null.contains(&field);
            let term = if is_null { Expr::Null } else { self.variable(&decl.name, decl.ty) };
            self.fields.insert(field, term);
        }
        self.fields[&field].clone()
    }

    /// The parameters are the root, the fields that come from the owner, the ends of an arc, and the length.
    fn finish(mut self, extent: Extent) -> Predicate {
        let (author, layout, own) = (self.author, self.layout, Type::Ref(self.class));
        let backs = author.ring_backs(self.class);
        for &field in layout.parameters.iter().filter(|field| extent == Extent::Arc || !backs.contains(field))
        {
            self.field(field);
        }
        let mut empty = SymbolicHeap::default();
        let mut ends = Vec::new();
        if extent == Extent::Arc {
            ends.push(self.variable("end", own));
            empty.pure.push(Expr::equal(own, ROOT, ends[0].clone()));
            for &back in &backs {
                let last = self.variable("last", own);
                empty.pure.push(Expr::equal(own, self.field(back), last.clone()));
                ends.push(last);
            }
        } else {
            empty.pure.push(Expr::equal(own, ROOT, Expr::Null));
        }
        let length = if author.has_length(self.class) { Some(self.variable("n", Type::Int)) } else { None };
        empty.pure.extend(length.clone().map(|length| Expr::binary(BinOp::Eq, length, Expr::Int(0))));
        let arity = self.logicals.len();

        let mut owning = SymbolicHeap::default();
        if extent == Extent::Arc {
            owning.pure.push(Expr::equal(own, ROOT, ends[0].clone()).negated());
        } else if layout.ring.is_some() {
            ends.push(ROOT);
            ends.extend(backs.iter().map(|&back| self.field(back)));
        }
        self.add_parts(&mut owning, length, &ends);
        self.add_cell(&mut owning);

        let class = &author.known.program.classes[self.class];
        Predicate {
            name: format!("shape_{}{}", class.name, if extent == Extent::Arc { "_arc" } else { "" }),
            logicals: self.logicals,
            arity,
            body: Formula { cases: vec![empty, owning] },
            claims: Vec::new(),
            unsupported: None,
            span: class.span,
        }
    }

    /// Adds an instance for each part. The length is that of the links within the class, plus one; of a ring,
    /// that of the ring alone.
    fn add_parts(&mut self, case: &mut SymbolicHeap, length: Option<Expr>, ends: &[Expr]) {
        let (layout, class) = (self.layout, self.class);
        let adds_up = |part: &Part| layout.ring.map_or(part.class == class, |ring| part.field == ring);
        let summands = layout.parts.iter().filter(|part| adds_up(part)).count();
        let mut lengths = Vec::new();
        for part in &layout.parts {
            let size = match (&length, part.size) {
                (Some(length), _) if adds_up(part) && summands == 1 => {
                    Some(Expr::binary(BinOp::Sub, length.clone(), Expr::Int(1)))
                }
                (Some(_), _) if adds_up(part) => {
                    let summand = self.variable("a", Type::Int);
                    lengths.push((summand.clone(), 1));
                    Some(summand)
                }
                (_, size) => size.map(|size| self.field(size)),
            };
            case.atoms.push(match self.author.reused.get(&part.class) {
                Some(&pred) => self.known_instance(pred, part, size),
                None => self.invented_instance(part, size, ends),
            });
        }
        if let (Some(length), false) = (length, lengths.is_empty()) {
            case.pure.push(Expr::binary(BinOp::Eq, length, Expr::sum(lengths, 1)));
        }
    }

    fn known_instance(&mut self, pred: PredId, part: &Part, size: Option<Expr>) -> Atom {
        let known = self.author.known;
        let inputs = known.definitions.inputs(pred);
        let mut args = Vec::new();
        for (index, param) in known.program.predicates[pred].params().iter().enumerate() {
            args.push(match (inputs.iter().position(|&input| input == index), &size) {
                (Some(0), _) => self.field(part.field),
                (Some(_), _) => Expr::Null,
                (None, Some(size)) if param.ty == Type::Int => size.clone(),
                (None, _) => self.variable("_", param.ty),
            });
        }
        Atom::Instance { pred, args }
    }

    fn invented_instance(&mut self, part: &Part, size: Option<Expr>, ends: &[Expr]) -> Atom {
        let author = self.author;
        let is_arc = self.layout.ring == Some(part.field);
        let left_out = if is_arc { Vec::new() } else { author.ring_backs(part.class) };
        let mut args = vec![self.field(part.field)];
        for (&parameter, &argument) in author.layouts[&part.class].parameters.iter().zip(&part.arguments) {
            if left_out.contains(&parameter) {
                continue;
            }
            args.push(match argument {
                Argument::Owner => ROOT,
                Argument::Null => Expr::Null,
                Argument::Inherited(field) => self.field(field),
                Argument::Unknown => {
                    self.variable("_", author.known.program.classes[part.class].fields[parameter].ty)
                }
            });
        }
        if is_arc {
            args.extend_from_slice(ends);
        }
        if author.has_length(part.class) {
            args.push(size.unwrap_or_else(|| self.variable("_", Type::Int)));
        }
        Atom::Instance { pred: author.ids[&part.class] + usize::from(is_arc), args }
    }

    /// Puts the cell at the root before the parts, with what is known of its other fields.
    fn add_cell(&mut self, case: &mut SymbolicHeap) {
        let layout = self.layout;
        for &field in &layout.not_null {
            let ty = self.author.known.program.classes[self.class].fields[field].ty;
            case.pure.push(Expr::equal(ty, self.field(field), Expr::Null).negated());
        }
        for &field in &layout.null {
            self.field(field);
        }
        let fields = self.fields.clone().into_iter().collect();
        case.atoms.insert(0, Atom::Cell { root: ROOT, class: self.class, fields });
    }
}
