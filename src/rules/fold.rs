//! Reads a meaning off a rule that aggregates or quantifies over the cells that a variable reaches.
//!
//! `reaches(g, x, c), data(g, c, "key", k)` goes through the elements of `s`, the keys under `x`. So
//! `!bad(g, x)`, where `bad` has those premises and `if k <= 0`, means `!(\exists k \in s; k <= 0)`. The relations of
//! the same file are put in place of their uses. Any other premise leaves the feature without a meaning.

use std::collections::BTreeMap;

use super::ast::{Atom, Feature, Item, Op, Premise, Term, TermKind};
use crate::ir::{BinOp, Collection, Element, Expr, Function, Kind, Type};

/// How many relations may be put in place for one feature. That also ends the reading of a recursive one.
const EXPANSIONS: usize = 64;

/// What the cells hold in one field.
const CONTENTS: Collection = Collection { kind: Kind::Seq, element: Element::Int };

/// A term over the contents of structures, and over numbers.
#[derive(Clone, Debug, PartialEq)]
pub struct Fold {
    /// Its `Logical(i)` stands for `places[i]`.
    pub expr: Expr,
    pub ty: Type,
    pub places: Vec<Place>,
}

/// What a fold reads of the variable in one of the feature's columns.
#[derive(Clone, Debug, PartialEq)]
pub enum Place {
    Value(usize),
    /// A field of each cell that it reaches. Any field will do if the cells are only counted.
    Contents(usize, Option<String>),
}

impl Place {
    pub fn ty(&self) -> Type {
        if matches!(self, Place::Value(_)) { Type::Int } else { Type::Collection(CONTENTS) }
    }
}

/// What a variable of a rule stands for.
#[derive(Clone, PartialEq)]
enum Value {
    /// The graph, or something that is not looked at.
    Other,
    Column(usize),
    /// One of [`Reader::cells`]. Until it is bound by a quantifier, its field is the `Expr::Var` of the same number.
    Cell(usize),
    Number(Expr),
}

/// One way in which the premises so far hold.
#[derive(Clone, Default)]
struct Way {
    names: BTreeMap<String, Value>,
    /// For some value of each of these cells, the conditions hold.
    cells: Vec<usize>,
    conditions: Vec<Expr>,
}

/// A way, with the row of the relation that was read last.
type Found = (Way, Vec<Value>);

struct Reader<'a> {
    items: &'a [Item],
    /// For each cell that a premise ranges over, the column that reaches it, and the field that is read.
    cells: Vec<(usize, Option<String>)>,
    places: Vec<Place>,
    expansions: usize,
}

impl Fold {
    /// The meaning of a feature whose rules are among `items`, if they have one that speaks of contents.
    pub(super) fn of(feature: &Feature, items: &[Item]) -> Option<Fold> {
        let mut reader = Reader { items, cells: Vec::new(), places: Vec::new(), expansions: 0 };
        let columns = (0..feature.variables.len()).map(|column| Some(Value::Column(column)));
        let given: Vec<_> = [Some(Value::Other)]
            .into_iter()
            .chain(columns)
            .chain(feature.value.iter().map(|_| None))
            .collect();
        let found = reader.derived(&feature.name.text, &given, &Way::default())?;
        let (expr, ty) = match (&feature.value, &found[..]) {
            (None, _) => (reader.some_way(found), Type::Bool),
            (Some(_), [(way, row)]) if way.cells.is_empty() => (number(row.last()?)?, Type::Int),
            _ => return None,
        };
        expr.has_contents().then_some(Fold { expr, ty, places: reader.places })
    }
}

impl Reader<'_> {
    /// The rows that the rules of this file give a relation, where `given` has the columns that are known.
    fn derived(&mut self, relation: &str, given: &[Option<Value>], from: &Way) -> Option<Vec<Found>> {
        self.expansions += 1;
        if self.expansions > EXPANSIONS {
            return None;
        }
        let mut found = Vec::new();
        for item in self.items {
            let Item::Rule { heads, body } = item else { continue };
            for head in heads.iter().filter(|head| head.relation.text == relation) {
                let mut start = Way { names: BTreeMap::new(), ..from.clone() };
                for (arg, value) in head.args.iter().zip(given) {
                    if let (TermKind::Variable(name), Some(value @ (Value::Column(_) | Value::Cell(_)))) =
                        (&arg.kind, value)
                    {
                        start.names.insert(name.clone(), value.clone());
                    }
                }
                for way in self.premises(body, start)? {
                    let row = head.args.iter().map(|arg| value_of(arg, &way)).collect::<Option<_>>()?;
                    found.push((Way { names: from.names.clone(), ..way }, row));
                }
            }
        }
        Some(found)
    }

    fn premises(&mut self, premises: &[Premise], start: Way) -> Option<Vec<Way>> {
        let mut ways = vec![start];
        for premise in premises {
            ways =
                ways.into_iter().map(|way| self.premise(premise, way)).collect::<Option<Vec<_>>>()?.concat();
            if ways.len() > EXPANSIONS {
                return None;
            }
        }
        Some(ways)
    }

    fn premise(&mut self, premise: &Premise, mut way: Way) -> Option<Vec<Way>> {
        let inner = Way { names: way.names.clone(), ..Way::default() };
        match premise {
            Premise::Holds(atom) => {
                return Some(self.rows(atom, &way)?.into_iter().map(|found| found.0).collect());
            }
            Premise::Either(choices) => {
                let ways = choices.iter().map(|choice| self.premises(choice, way.clone()));
                return Some(ways.collect::<Option<Vec<_>>>()?.concat());
            }
            Premise::Absent(atom) => {
                let found = self.rows(atom, &inner)?;
                way.conditions.push(self.some_way(found).negated());
            }
            Premise::If(condition) => way.conditions.push(condition_of(condition, &way)?),
            Premise::Let(name, term) => _ = way.names.insert(name.text.clone(), value_of(term, &way)?),
            Premise::Aggregate { result, how, over, atom } => {
                let [(each, row)] = <[Found; 1]>::try_from(self.rows(atom, &inner)?).ok()?;
                let over = over.as_ref().map(|name| number(each.names.get(&name.text)?));
                let value = self.aggregate(&how.text, over.flatten(), (each, row), &mut way)?;
                way.names.insert(result.text.clone(), Value::Number(value));
            }
            Premise::For(..) => return None,
        }
        Some(vec![way])
    }

    /// The ways in which an atom holds, with its new variables bound.
    fn rows(&mut self, atom: &Atom, way: &Way) -> Option<Vec<Found>> {
        let given: Vec<Option<Value>> = atom.args.iter().map(|arg| value_of(arg, way)).collect();
        let name = atom.relation.text.as_str();
        let is_own = |item: &Item| matches!(item, Item::Relation { name: own, .. } if own.text == name);
        let mut found = if self.items.iter().any(is_own) {
            self.derived(name, &given, way)?
        } else {
            vec![self.stock(atom, &given, way.clone())?]
        };
        for (way, row) in &mut found {
            for (arg, value) in atom.args.iter().zip(row.iter()) {
                match (&arg.kind, value_of(arg, way), value) {
                    (TermKind::Any | TermKind::Text(_), ..) | (_, Some(Value::Other), Value::Other) => {}
                    (TermKind::Variable(name), None, _) => _ = way.names.insert(name.clone(), value.clone()),
                    (_, Some(known), _) if known == *value => {}
                    (_, known, _) => {
                        way.conditions.push(Expr::binary(BinOp::Eq, number(value)?, number(&known?)?))
                    }
                }
            }
        }
        Some(found)
    }

    /// The one row of a stock relation that can be said of contents.
    fn stock(&mut self, atom: &Atom, given: &[Option<Value>], mut way: Way) -> Option<Found> {
        let kind = |column: usize| atom.args.get(column).map(|arg| &arg.kind);
        let row = match (atom.relation.text.as_str(), given) {
            ("graph", _) => vec![],
            // These only say that the variable has a value.
            ("points" | "variable", [_, Some(column @ Value::Column(_)), None])
                if !matches!(kind(2)?, TermKind::Null) =>
            {
                vec![column.clone(), Value::Other]
            }
            ("value", [_, Some(Value::Column(column)), _]) => {
                vec![Value::Column(*column), Value::Number(self.place(Place::Value(*column)))]
            }
            ("reaches", [_, Some(Value::Column(column)), None]) => {
                way.cells.push(self.cells.len());
                self.cells.push((*column, None));
                vec![Value::Column(*column), Value::Cell(self.cells.len() - 1)]
            }
            ("data", [_, Some(Value::Cell(cell)), ..]) => {
                let TermKind::Text(field) = kind(2)? else { return None };
                if self.cells[*cell].1.get_or_insert_with(|| field.clone()) != field {
                    return None;
                }
                vec![Value::Cell(*cell), Value::Other, Value::Number(Expr::Var((*cell).into()))]
            }
            _ => return None,
        };
        Some((way, [vec![Value::Other], row].concat()))
    }

    /// An aggregate over rows that range over one cell. `min` and `max` add to `outer` that there is such a row.
    fn aggregate(
        &mut self,
        how: &str,
        over: Option<Expr>,
        (each, row): Found,
        outer: &mut Way,
    ) -> Option<Expr> {
        let [cell] = each.cells[..] else { return None };
        let mut all = self.contents(cell);
        if !each.conditions.is_empty() {
            all = CONTENTS.apply(Function::Filter, [all, bound(&Expr::all(each.conditions), cell, 0)]);
        }
        // Without the cell in it, one row would stand for several cells.
        let is_row_for_each = row.contains(&Value::Cell(cell));
        match how {
            "count" if is_row_for_each => Some(CONTENTS.apply(Function::Size, [all])),
            "sum" if is_row_for_each => Some(CONTENTS.apply(Function::Sum, [all, bound(&over?, cell, 0)])),
            "min" | "max" => {
                outer.conditions.push(Expr::binary(BinOp::Eq, all.clone(), CONTENTS.empty()).negated());
                let value = bound(&over?, cell, 0);
                if value != Expr::Bound(0) {
                    all = CONTENTS.apply(Function::Map(Element::Int), [all, value]);
                }
                Some(CONTENTS.apply(if how == "min" { Function::Least } else { Function::Greatest }, [all]))
            }
            _ => None,
        }
    }

    /// That one of the ways holds, for some value of its cells.
    fn some_way(&mut self, found: Vec<Found>) -> Expr {
        let mut choices = Vec::new();
        for (way, _) in found {
            let mut holds = Expr::all(way.conditions);
            for &cell in way.cells.iter().rev() {
                holds = CONTENTS.apply(Function::Exists, [self.contents(cell), bound(&holds, cell, 0)]);
            }
            choices.push(holds);
        }
        Expr::any(choices)
    }

    fn contents(&mut self, cell: usize) -> Expr {
        let (column, field) = self.cells[cell].clone();
        self.place(Place::Contents(column, field))
    }

    fn place(&mut self, place: Place) -> Expr {
        let known = self.places.iter().position(|own| *own == place);
        Expr::Logical(
            known
                .unwrap_or_else(|| {
                    self.places.push(place);
                    self.places.len() - 1
                })
                .into(),
        )
    }
}

/// The expression with the field of a cell as the variable of a form that lies `depth` binders further out.
fn bound(expr: &Expr, cell: usize, depth: u32) -> Expr {
    match expr {
        Expr::Var(var) if var.index() == cell => Expr::Bound(depth),
        Expr::Apply(it) if it.function.binds() => it.of.apply(
            it.function,
            [bound(&it.operands[0], cell, depth), bound(&it.operands[1], cell, depth + 1)],
        ),
        _ => expr.map_operands(|operand| bound(operand, cell, depth)),
    }
}

fn number(value: &Value) -> Option<Expr> {
    if let Value::Number(number) = value { Some(number.clone()) } else { None }
}

/// `None` for a term with a variable that is not bound, or one that no formula has.
fn value_of(term: &Term, way: &Way) -> Option<Value> {
    let operand = |term: &Term| number(&value_of(term, way)?);
    Some(Value::Number(match &term.kind {
        TermKind::Variable(name) => return way.names.get(name).cloned(),
        TermKind::Number(number) => Expr::Int(*number),
        TermKind::Negative(inner) => Expr::Neg(Box::new(operand(inner)?)),
        TermKind::Binary(op, a, b) => {
            let op = match op {
                Op::Add => BinOp::Add,
                Op::Sub => BinOp::Sub,
                Op::Mul => BinOp::Mul,
                Op::Div => BinOp::Div,
                Op::Rem => BinOp::Rem,
                _ => return None,
            };
            Expr::binary(op, operand(a)?, operand(b)?)
        }
        TermKind::Method(on, name, other) => match (name.text.as_str(), other) {
            ("abs", None) => Expr::binary(BinOp::Max, operand(on)?, Expr::Neg(Box::new(operand(on)?))),
            ("min", Some(other)) => Expr::binary(BinOp::Min, operand(on)?, operand(other)?),
            ("max", Some(other)) => Expr::binary(BinOp::Max, operand(on)?, operand(other)?),
            ("clone" | "into" | "to_owned", None) => return value_of(on, way),
            _ => return None,
        },
        _ => return None,
    }))
}

fn condition_of(term: &Term, way: &Way) -> Option<Expr> {
    let (op, a, b) = match &term.kind {
        TermKind::Not(inner) => return Some(condition_of(inner, way)?.negated()),
        TermKind::Binary(op, a, b) => (op, a, b),
        _ => return None,
    };
    let compare = |op, a: &Term, b: &Term| {
        Some(Expr::binary(op, number(&value_of(a, way)?)?, number(&value_of(b, way)?)?))
    };
    match op {
        Op::And => Some(Expr::binary(BinOp::And, condition_of(a, way)?, condition_of(b, way)?)),
        Op::Or => Some(Expr::binary(BinOp::Or, condition_of(a, way)?, condition_of(b, way)?)),
        Op::Eq => compare(BinOp::Eq, a, b),
        Op::Ne => Some(compare(BinOp::Eq, a, b)?.negated()),
        Op::Lt => compare(BinOp::Lt, a, b),
        Op::Le => compare(BinOp::Le, a, b),
        Op::Gt => compare(BinOp::Lt, b, a),
        Op::Ge => compare(BinOp::Le, b, a),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use crate::ir::{Decl, Program, print::Printer};
    use crate::rules::{Place, RuleSet};

    /// The meaning of the last feature of some rules, in which `keys(g, x, c, k)` is declared.
    fn meaning(rules: &str) -> Option<String> {
        let keys = r#"relation keys(Graph, Var, Cell, i64);
            keys(g, x, c, k) <-- reaches(g, x, c), data(g, c, "key", k);"#;
        let mut set = RuleSet::default();
        set.load_text(Path::new("test.dl"), &format!("{keys} {rules}")).unwrap();
        let fold = set.features.pop().unwrap().fold?;
        let decl = |place: &Place| match place {
            Place::Value(column) => Decl::new(["x", "y"][*column], place.ty()),
            Place::Contents(column, _) => Decl::new(["s", "t"][*column], place.ty()),
        };
        let program = Program::default();
        Some(Printer::new(&program, None, &fold.places.iter().map(decl).collect()).expr(&fold.expr))
    }

    #[test]
    fn quantifiers_and_aggregates_are_read() {
        let cases = [
            (
                "relation f(Graph, Var, Var); f(g, x, y) <-- value(g, y, v), keys(g, x, _, v + 1); feature f(x, y);",
                r"(\exists k \in s; k == y + 1)",
            ),
            (
                "relation meets(Graph, Var, Var); relation f(Graph, Var, Var);
                 meets(g, x, y) <-- keys(g, x, _, a), keys(g, y, _, b), if a >= b;
                 f(g, x, y) <-- points(g, x, _), points(g, y, _), !meets(g, x, y); feature f(x, y);",
                r"!(\exists k \in s; (\exists j \in t; j <= k))",
            ),
            (
                "relation odd(Graph, Var, Cell); relation f(Graph, Var, i64);
                 odd(g, x, c) <-- keys(g, x, c, k), if k % 2 != 0;
                 f(g, x, n + 1) <-- points(g, x, _), agg n = count() in odd(g, x, _); feature f(x) = n;",
                r"\size((\filter k \in s; k % 2 != 0)) + 1",
            ),
            (
                "relation f(Graph, Var); feature f(x);
                 f(g, x) <-- points(g, x, _), agg a = sum(k) in keys(g, x, _, k), agg b = max(k) in keys(g, x, _, k),
                     if a < b;",
                r"s != [] && (\sum k \in s; k) < \max(s)",
            ),
        ];
        for (rules, expected) in cases {
            assert_eq!(meaning(rules).as_deref(), Some(expected));
        }
    }

    #[test]
    fn other_rules_have_no_meaning() {
        let cases = [
            // Equal keys are one row, so this is no sum over the cells.
            "relation key(Graph, Var, i64); relation f(Graph, Var, i64); key(g, x, k) <-- keys(g, x, _, k);
             f(g, x, n) <-- points(g, x, _), agg n = sum(k) in key(g, x, k); feature f(x) = n;",
            "relation f(Graph, Var); f(g, x) <-- reaches(g, x, c), field(g, c, _, c); feature f(x);",
            "relation f(Graph, Var); f(g, x) <-- keys(g, x, _, 0); f(g, x) <-- f(g, x); feature f(x);",
        ];
        cases.into_iter().for_each(|rules| assert_eq!(meaning(rules), None, "{rules}"));
    }
}
