//! The variables that all test formulas share, and the formulas that are written out in text files.

use std::path::Path;

use index_vec::IndexVec;

use crate::front;
use crate::ir::print::Printer;
use crate::ir::{BinOp, Decl, Expr, LogicalId, Program, Type};

const VARIABLES: &str = r"\seq<int> s, \seq<int> t, \seq<int> u, \bag<int> m, \bag<int> n,
    \set<int> p, \set<int> q, int a, int b, int i, int j, boolean c,
    \seq<Node> xs, \seq<Node> ys, \bag<Node> xm, \set<Node> xp, Node x, Node y";

pub struct Vocabulary {
    pub program: Program,
    pub variables: IndexVec<LogicalId, Decl>,
    pub laws: Vec<Expr>,
    /// Each is a premise and a conclusion.
    pub entailments: Vec<[Expr; 2]>,
}

impl Vocabulary {
    /// Has the front end read each formula, as the body of a predicate over all the variables.
    pub fn new() -> Vocabulary {
        let laws: Vec<&str> = lines(include_str!("laws.txt")).collect();
        let sides = lines(include_str!("entailments.txt")).flat_map(|line| line.split("==>"));
        let mut text = String::from("class Node {\n");
        for (number, formula) in laws.iter().copied().chain(sides).enumerate() {
            text += &format!("//@ pred formula{number}({}) = ({formula});\n", VARIABLES.replace('\n', ""));
        }
        let mut program = front::load_text(Path::new("nowhere/Node.java"), &(text + "}")).unwrap();

        // Without predicates, a theory of the program has nothing to prove.
        let predicates = std::mem::take(&mut program.predicates);
        let mut formulas = Vec::new();
        for predicate in predicates.iter().filter(|predicate| predicate.name.starts_with("formula")) {
            assert_eq!(predicate.unsupported, None);
            formulas.push(Expr::any(predicate.body.cases.iter().map(|case| Expr::all(case.pure.clone()))));
        }
        let sides = formulas.split_off(laws.len());
        let first = predicates.iter().find(|predicate| predicate.name == "formula0").unwrap();
        Vocabulary {
            program,
            variables: first.params().iter().cloned().collect(),
            laws: formulas,
            entailments: sides.chunks(2).map(|pair| [pair[0].clone(), pair[1].clone()]).collect(),
        }
    }

    pub fn of_type(&self, ty: Type) -> Vec<LogicalId> {
        self.variables.indices().filter(|&variable| self.variables[variable].ty == ty).collect()
    }

    /// The conjunction, as an annotation would have it.
    pub fn show(&self, facts: &[Expr]) -> String {
        Printer::new(&self.program, None, &self.variables).expr(&Expr::all(facts.to_vec()))
    }
}

fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().filter(|line| !line.is_empty() && !line.starts_with('#'))
}

/// The facts whose conjunction a formula is.
pub fn conjuncts(formula: &Expr) -> Vec<Expr> {
    match formula {
        Expr::Binary(BinOp::And, a, b) => [conjuncts(a), conjuncts(b)].concat(),
        _ => vec![formula.clone()],
    }
}

/// The facts whose conjunction says that a formula is false. For `P ==> Q` they are those of `P`, and `!Q`.
pub fn denial(formula: &Expr) -> Vec<Expr> {
    match formula {
        Expr::Binary(BinOp::Or, a, b) => [denial(a), denial(b)].concat(),
        _ => conjuncts(&formula.clone().negated()),
    }
}
