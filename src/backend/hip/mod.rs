//! Writes a plan in HIP's language.

mod formula;
mod predicates;
mod procedure;

use std::collections::BTreeMap;

use index_vec::IndexVec;

use self::predicates::Predicates;
use super::Written;
use super::listing::Listing;
use super::names::{Layout, Names};
use super::plan::Plan;
use crate::ir::{ProcId, Program, Type};
use crate::prove::{Job, Theory};

/// HIP's keywords and the names in its prelude, without those that have an underscore.
const RESERVED: &str = "
    abstract acquire acyclic alln amodr and AndList ann app assert assume at axiom bag bagmax bagmin Barrier barrier
    BG bind bnd bool boolean break case catch char checkentail checkeq checksat class coercion combine compose
    concrete const continue cyclic data debug diff div2 div3 div4 dom domb dprint dynamic else emp ensures enum ex
    exists expect extends false finalize finalizes finally float forall fork free global head HeapPred hfalse htrue
    if in induce inf infer INFint init inline inlist int intersect inv join joinpred lemma len let LexVar lock
    logical Loop LS LSMU macro malloc malloc1 max MayLoop MEM mem memE memLoc memory min new nil notin notinlist
    null Object off on or par perm PostPred pred print raise ranking ref refines relAssume relation relDefn release
    requires res eres return rev rlemma Sat self set size skip spec split static String subset tail template Term
    TermR TermU then this thrd thread throws time to true try UIPost UIPre unfold union Univ Unsat UTPost UTPre
    Valid variance void waitlevel waitS WFSeg WFSegN while with WSS WSSN XPURE flow";

/// A procedure without a body that stands for a statement which HIP does not have.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Primitive {
    Unreachable,
    Any(Type),
    Free(Type),
}

struct Writer<'a> {
    program: &'a Program,
    theory: &'a Theory<'a>,
    plan: &'a Plan,
    names: Names,
    layout: Layout,
    predicates: Predicates,
    units: IndexVec<ProcId, String>,
    primitives: BTreeMap<Primitive, String>,
    out: Listing,
}

pub(super) fn write<'a>(job: &'a Job<'a>, plan: &'a Plan) -> Written<Listing> {
    let (program, theory, mut names) = (job.theory.program, job.theory, Names::avoiding(RESERVED));
    let used = plan.predicates(program);
    let layout = Layout::new(program, plan.types(program, &used), &mut names, false);
    let predicates = Predicates::new(theory, &used, &mut names)?;
    let units = plan.units.iter().map(|unit| names.with_suffix(&unit.name.0, &unit.name.1)).collect();
    let (primitives, out) = (BTreeMap::new(), Listing::default());
    let mut writer = Writer { program, theory, plan, names, layout, predicates, units, primitives, out };
    plan.units.indices().try_for_each(|unit| writer.procedure(unit))?;
    let procedures = std::mem::replace(&mut writer.out, Listing::titled(job));
    writer.classes();
    writer.definitions()?;
    writer.lemmas(job)?;
    writer.primitives();
    writer.out.append(procedures);
    Ok(writer.out)
}

impl Writer<'_> {
    fn type_name(&self, ty: Type) -> &str {
        match ty {
            Type::Int | Type::Opaque => "int",
            Type::Collection(_) => unreachable!("a plan with a collection is refused"),
            Type::Bool => "bool",
            Type::Ref(class) => self.layout.class(class),
        }
    }

    fn classes(&mut self) {
        for (&class, (name, fields)) in &self.layout.classes {
            let typed = self.program.classes[class].fields.iter().zip(fields);
            let fields: String =
                typed.map(|(decl, name)| format!(" {} {name};", self.type_name(decl.ty))).collect();
            self.out.line("");
            self.out.line(format!("data {name} {{{fields} }}"));
        }
    }

    /// The name of a primitive, which is then declared.
    fn primitive(&mut self, primitive: Primitive) -> String {
        let name = match primitive {
            Primitive::Unreachable => "not_reached".into(),
            Primitive::Any(Type::Opaque) => return self.primitive(Primitive::Any(Type::Int)),
            Primitive::Any(ty) => format!("{}_any", self.type_name(ty)),
            Primitive::Free(ty) => format!("{}_free", self.type_name(ty)),
        };
        self.primitives.entry(primitive).or_insert(name).clone()
    }

    fn primitives(&mut self) {
        for (primitive, name) in &self.primitives {
            let (purpose, declaration) = match *primitive {
                Primitive::Unreachable => {
                    ("A failure.", format!("void {name}() requires false ensures true;"))
                }
                Primitive::Any(ty) => (
                    "An unknown value.",
                    format!("{} {name}() requires true ensures true;", self.type_name(ty)),
                ),
                Primitive::Free(ty) => {
                    let count =
                        if let Type::Ref(class) = ty { self.program.classes[class].fields.len() } else { 0 };
                    let (class, fields) = (self.type_name(ty), vec!["_"; count].join(", "));
                    let contract = format!("requires the_cell::{class}<{fields}> ensures emp & true;");
                    ("Gives up a cell.", format!("void {name}({class} the_cell) {contract}"))
                }
            };
            self.out.section(purpose);
            self.out.line(declaration);
        }
    }
}
