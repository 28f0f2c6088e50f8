//! Writes a plan in GRASShopper's language.

mod definitions;
mod formula;
mod procedure;
mod shapes;

use std::collections::BTreeMap;

use index_vec::IndexVec;

use self::shapes::Shape;
use super::formulas::is_recursive;
use super::listing::Listing;
use super::names::{Layout, Names};
use super::plan::{Footprint, Plan};
use super::{Written, refuse};
use crate::ir::{ClassId, FieldId, Formula, PredId, ProcId, Program, Type};
use crate::prove::Job;

/// GRASShopper's keywords and built-in names, and the names that definitions here bind.
const RESERVED: &str = "
    acc Alloc and Array array ArrayCell assert assume auto axiom Bool Btwn Byte byte2int cells choose comment const
    datatype define Disjoint else emp ensures exists false forall FP Frame free function ghost havoc if implicit in
    include index Int int2byte invariant known lemma length Loc Map map matching new noinst not null old options or
    outputs pattern predicate procedure pure Reach requires return returns Set split struct subsetof true type var
    while with without yields";

/// The two links of a binary tree.
type Links = (ClassId, Vec<FieldId>);

struct Writer<'a> {
    program: &'a Program,
    plan: &'a Plan,
    names: Names,
    layout: Layout,
    /// The name and shape of each recursive predicate. The others are unfolded.
    shapes: BTreeMap<PredId, (String, Shape)>,
    /// For each kind of tree, the ghost field that leads from a cell to the one that links to it.
    ghosts: BTreeMap<Links, String>,
    units: IndexVec<ProcId, String>,
    out: Listing,
}

pub(super) fn write<'a>(job: &'a Job<'a>, plan: &'a Plan) -> Written<Listing> {
    let (program, mut names) = (job.theory.program, Names::avoiding(RESERVED));
    let used = plan.predicates(program);
    let layout = Layout::new(program, plan.types(program, &used), &mut names, true);
    let (mut shapes, mut ghosts) = (BTreeMap::new(), BTreeMap::new());
    for pred in used.into_iter().filter(|&pred| is_recursive(program, pred)) {
        let predicate = &program.predicates[pred];
        let Some(shape) = Shape::of(pred, predicate) else {
            let what = "which is not a plain or sorted list or a plain binary tree";
            return refuse(predicate.span, format!("the predicate `{}`, {what}", predicate.name));
        };
        if let Some(links) = tree_links(&shape) {
            ghosts.entry(links).or_insert_with(|| names.fresh("above"));
        }
        shapes.insert(pred, (names.fresh(&predicate.name), shape));
    }
    let units = plan.units.iter().map(|unit| names.with_suffix(&unit.name.0, &unit.name.1)).collect();
    let mut writer =
        Writer { program, plan, names, layout, shapes, ghosts, units, out: Listing::titled(job) };
    writer.check_given_contracts()?;
    writer.classes();
    writer.definitions()?;
    plan.units.indices().try_for_each(|unit| writer.procedure(unit))?;
    Ok(writer.out)
}

fn tree_links(shape: &Shape) -> Option<Links> {
    let mut links = shape.links.clone();
    links.sort_unstable();
    (links.len() == 2).then_some((shape.class, links))
}

impl Writer<'_> {
    fn type_name(&self, ty: Type) -> &str {
        match ty {
            Type::Int | Type::Opaque => "Int",
            Type::Collection(_) => unreachable!("a plan with a collection is refused"),
            Type::Bool => "Bool",
            Type::Ref(class) => self.layout.class(class),
        }
    }

    /// The ghost fields of a class, each with the links that it follows.
    fn ghosts_of(&self, class: ClassId) -> Vec<(Vec<FieldId>, String)> {
        let own = self.ghosts.iter().filter(|(links, _)| links.0 == class);
        own.map(|(links, ghost)| (links.1.clone(), ghost.clone())).collect()
    }

    /// GRASShopper assumes that every procedure keeps ghost fields in order. Of one whose body is in another
    /// task, that is proved only if the fields are in that task too.
    fn check_given_contracts(&self) -> Written<()> {
        for unit in self.plan.units.iter().filter(|unit| unit.body.is_none()) {
            let has_body = unit.source.is_some_and(|proc| self.program.procedures[proc].body.is_some());
            let spec = &unit.specs[0];
            let preds = self
                .program
                .predicates_under([&spec.requires, &spec.ensures].into_iter().flat_map(Formula::predicates));
            let trees: Vec<Links> =
                preds.iter().filter_map(|pred| tree_links(&self.shapes.get(pred)?.1)).collect();
            if spec.footprint != Footprint::Borrowed
                && !self.ghosts.keys().all(|links| has_body && trees.contains(links))
            {
                return refuse(
                    unit.goal.span,
                    "a contract without a tree, or without a proof, in a task about trees",
                );
            }
        }
        Ok(())
    }

    fn classes(&mut self) {
        for (&class, (name, fields)) in &self.layout.classes {
            self.out.line("");
            self.out.open(format!("struct {name} {{"));
            for (decl, field) in self.program.classes[class].fields.iter().zip(fields) {
                self.out.line(format!("var {field}: {};", self.type_name(decl.ty)));
            }
            for (_, ghost) in self.ghosts_of(class) {
                self.out.line(format!("ghost var {ghost}: {name};"));
            }
            self.out.close();
        }
    }
}
