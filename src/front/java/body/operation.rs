//! Turns a contract of stock/Collections.contracts into statements.
//!
//! Each case becomes a branch, which throws, or computes what its equations say and stores that.

use super::emit::is_null;
use super::{Body, Lowered, Value, unsupported};
use crate::front::boxing;
use crate::front::java::containers::stock::{Case, Operation};
use crate::front::java::containers::{CHANGES, Container};
use crate::front::java::repr::{Repr, default_value};
use crate::front::java::syntax::Syntax;
use crate::front::spec::ast::{Op, Term, TermKind, Word};
use crate::front::spec::{Checker, Logicals, Mistake, Scope, Variable, mistake};
use crate::ir::{
    BinOp, ClassId, ELEMENTS, Expr, Fault, FieldId, Function, PredId, Program, Stmt, StmtKind, Type, VarId,
};

const REJECTED: &str = "rejected";
const ORDERED: &str = "ordered";
const UNSET: &str = "unset";

/// A call whose arguments have been evaluated.
pub struct Invocation {
    pub container: Container,
    /// `None` for a constructor.
    pub receiver: Option<Expr>,
    pub args: Vec<VarId>,
    pub result: Repr,
}

/// The contracts name nothing of the program.
struct Empty<'p>(&'p Program);

impl Scope for Empty<'_> {
    fn program(&self) -> &Program {
        self.0
    }

    fn type_named(&mut self, name: &Word) -> Result<Type, Mistake> {
        mistake(name.at, "there is no such type")
    }

    fn predicate_named(&mut self, name: &Word) -> Result<PredId, Mistake> {
        mistake(name.at, "there is no such predicate")
    }

    fn constant_named(&mut self, name: &str) -> Option<(Expr, Type)> {
        // As a variable, it has been left out since no element can be null.
        (name == REJECTED).then_some((Expr::Bool(false), Type::Bool))
    }

    fn predicate_names(&self) -> Vec<String> {
        Vec::new()
    }
}

impl Body<'_> {
    pub(super) fn load_field(
        &mut self,
        node: &Syntax,
        object: &Expr,
        class: ClassId,
        field: FieldId,
    ) -> VarId {
        let target = self.temporary_of(self.loader.program.classes[class].fields[field].ty);
        self.emit(node, StmtKind::Load { target, object: object.clone(), class, field });
        target
    }

    /// A variable that has the value.
    pub(super) fn variable_with(&mut self, node: &Syntax, value: Value) -> VarId {
        if let Expr::Var(var) = value.expr
            && self.vars[var].ty == self.loader.ir_type(&value.repr)
        {
            return var;
        }
        let target = self.temporary(&value.repr);
        self.emit(node, StmtKind::Assign { target, value: value.expr });
        target
    }

    pub(super) fn follow_contract(
        &mut self,
        node: &Syntax,
        operation: &Operation,
        call: Invocation,
    ) -> Lowered<Value> {
        let names = self.bind(node, operation, &call)?;
        // A boxed result that cannot be null is kept as the number, so that unboxing it costs nothing.
        let number = call.result.width().filter(|_| !mentions(operation, "null")).map(Repr::Int);
        let kept = number.unwrap_or_else(|| call.result.clone());
        let result = (kept != Repr::Void).then(|| self.temporary(&kept));
        let mut rest = Vec::new();
        for (index, case) in operation.cases.iter().rev().enumerate() {
            let (then, ()) = self.apart(|body| body.case(node, case, &call, &names, result))?;
            let Some(requires) = case.requires.as_ref().filter(|_| index > 0) else {
                rest = then;
                continue;
            };
            let condition = self.meaning(node, requires, &names)?;
            rest = match condition.evaluate(&|_| None) {
                Some(0) => rest,
                Some(_) => then,
                None => {
                    vec![Stmt { kind: StmtKind::If { condition, then, otherwise: rest }, span: node.span }]
                }
            };
        }
        self.out.extend(rest);
        let Some(result) = result else { return Ok(Value::VOID) };
        let expr = if kept == call.result { Expr::Var(result) } else { boxing::boxed(Expr::Var(result)) };
        Ok(Value { expr, repr: call.result })
    }

    /// Gives a variable for each name that the contract reads.
    fn bind(&mut self, node: &Syntax, operation: &Operation, call: &Invocation) -> Lowered<Vec<Variable>> {
        let mut bound: Vec<(String, VarId)> =
            operation.params.iter().map(|(_, name)| name.clone()).zip(call.args.iter().copied()).collect();
        let class = call.container.class;
        if let Some(receiver) = &call.receiver {
            for (field, decl) in self.loader.program.classes[class].fields.clone().iter_enumerated() {
                if field == ELEMENTS || mentions(operation, &decl.name) {
                    bound.push((decl.name.clone(), self.load_field(node, receiver, class, field)));
                }
            }
            let of = self.loader.program.classes[class]
                .contents()
                .filter(|_| !call.container.held[0].is_primitive());
            if let Some(of) = of.filter(|_| call.container.name == "ArrayDeque") {
                let has_null =
                    of.apply(Function::Contains, [Expr::Var(bound[call.args.len()].1), Expr::Null]);
                self.emit(node, StmtKind::Assume { condition: has_null.negated(), reason: None });
            }
            if mentions(operation, REJECTED) && !call.container.held[0].is_primitive() {
                bound.push((REJECTED.into(), self.rejection(node, receiver, call)?));
            }
            if mentions(operation, ORDERED) {
                let elements = Expr::Var(bound[call.args.len()].1);
                bound.push((ORDERED.into(), self.ordered(node, class, &call.container.held[0], elements)?));
            }
            if mentions(operation, UNSET) {
                bound.push((UNSET.into(), self.is_unset(node, receiver, call, bound[call.args.len()].1)));
            }
        }
        Ok(bound.into_iter().map(|(name, id)| Variable { name, id, ty: self.vars[id].ty }).collect())
    }

    /// Whether a map with these keys has no value for the first argument, or has null.
    fn is_unset(&mut self, node: &Syntax, map: &Expr, call: &Invocation, keys: VarId) -> VarId {
        let key = Expr::Var(call.args[0]);
        let of = self.contents_of(&call.container);
        let mut reasons = vec![of.apply(Function::Contains, [Expr::Var(keys), key.clone()]).negated()];
        if !call.container.held[1].is_primitive() {
            reasons.push(is_null(&self.mapped(node, map, &call.container, key)));
        }
        self.variable_with(node, Value::boolean(Expr::any(reasons)))
    }

    /// Whether the argument is null and the queue refuses that. Of a queue from outside, nothing is known.
    fn rejection(&mut self, node: &Syntax, receiver: &Expr, call: &Invocation) -> Lowered<VarId> {
        let target = self.temporary(&Repr::Bool);
        let assign = |value| StmtKind::Assign { target, value };
        self.emit(node, assign(Expr::Bool(false)));
        let (then, ()) = self.apart(|body| {
            let takes_null = Expr::Var(body.load_field(node, receiver, call.container.class, CHANGES + 1));
            let is = |number| Expr::binary(BinOp::Eq, takes_null.clone(), Expr::Int(number));
            body.emit(node, assign(is(-1)));
            body.emit_when(
                node,
                Expr::any([is(-1), is(1)]).negated(),
                StmtKind::Havoc { target, witness: None },
            );
            Ok(())
        })?;
        let element = Value { expr: Expr::Var(call.args[0]), repr: call.container.held[0].clone() };
        self.emit(node, StmtKind::If { condition: is_null(&element), then, otherwise: Vec::new() });
        Ok(target)
    }

    fn case(
        &mut self,
        node: &Syntax,
        case: &Case,
        call: &Invocation,
        names: &[Variable],
        result: Option<VarId>,
    ) -> Lowered<()> {
        if let Some(class) = &case.throws {
            let is_null = class == "NullPointerException";
            self.emit(
                node,
                StmtKind::Fail(if is_null { Fault::NullDereference } else { Fault::Throw(class.clone()) }),
            );
            return Ok(());
        }
        let class = call.container.class;
        let decls = self.loader.program.classes[class].fields.clone();
        let (mut stores, mut changed) = (Vec::new(), None);
        for equation in case.ensures.iter().flat_map(Term::conjuncts) {
            let TermKind::Binary(Op::Equal, subject, value) = &equation.kind else {
                unreachable!("the stock has only equations")
            };
            let TermKind::Name(subject) = &subject.kind else {
                unreachable!("an equation starts with a name")
            };
            match (decls.position(|decl| subject.strip_suffix('\'') == Some(&decl.name)), &value.kind) {
                (Some(field), TermKind::Collection(_, all)) if all.is_empty() => {
                    stores.push((field, default_value(decls[field].ty)))
                }
                (Some(field), _) => stores.push((field, self.meaning(node, value, names)?)),
                (None, _) if subject == "changed" => changed = Some(value),
                (None, _) => self.give_result(node, value, names, result)?,
            }
        }
        let Some(object) = &call.receiver else {
            let mut fields: Vec<Expr> = decls.iter().map(|decl| default_value(decl.ty)).collect();
            stores.into_iter().for_each(|(field, value)| fields[field.index()] = value);
            self.out.extend(
                result.map(|target| Stmt { kind: StmtKind::New { target, class, fields }, span: node.span }),
            );
            return Ok(());
        };
        let store = |field, value| StmtKind::Store { object: object.clone(), class, field, value };
        if !self.loader.opaque.late.counts_changes && stores.is_empty() && changed.is_some() {
            // This store changes nothing. It shows that loops have to look at the count.
            stores.push((ELEMENTS, Expr::Var(names[call.args.len()].id)));
        }
        let is_changed = match changed.map(|term| &term.kind) {
            _ if !self.loader.opaque.late.counts_changes => Expr::Bool(false),
            Some(TermKind::Wildcard) => self.unknown(node, Repr::Bool, None).expr,
            Some(_) => Expr::Bool(false),
            None => Expr::Bool(stores.iter().any(|(field, _)| *field == ELEMENTS)),
        };
        if is_changed != Expr::Bool(false) {
            let count = Expr::Var(self.load_field(node, object, class, CHANGES));
            self.emit_when(node, is_changed, store(CHANGES, Expr::binary(BinOp::Add, count, Expr::Int(1))));
        }
        stores.into_iter().for_each(|(field, value)| self.emit(node, store(field, value)));
        Ok(())
    }

    fn give_result(
        &mut self,
        node: &Syntax,
        term: &Term,
        names: &[Variable],
        result: Option<VarId>,
    ) -> Lowered<()> {
        let Some(target) = result else { return Ok(()) };
        let mut value = self.meaning(node, term, names)?;
        if let (&Repr::Boxed(width), false) = (&self.reprs[target], value == Expr::Null) {
            value = boxing::boxed(self.atomic(node, Value::integer(value, width)).expr);
        }
        self.emit(node, StmtKind::Assign { target, value });
        Ok(())
    }

    fn meaning(&mut self, node: &Syntax, term: &Term, variables: &[Variable]) -> Lowered<Expr> {
        if matches!(&term.kind, TermKind::Name(name) if name == "null") {
            return Ok(Expr::Null);
        }
        let (scope, logicals) = (&mut Empty(&self.loader.program), &mut Logicals::default());
        match (Checker { scope, variables, logicals }).term(term) {
            Ok((expr, _)) => Ok(expr),
            Err(objection) => {
                unsupported(node, format!("this call, for which {}", Mistake::from(objection).message))
            }
        }
    }
}

fn mentions(operation: &Operation, name: &str) -> bool {
    let mut terms = operation.cases.iter().flat_map(|case| case.requires.iter().chain(&case.ensures));
    terms.any(|term| term.contains(&|kind| matches!(kind, TermKind::Name(own) if own == name)))
}
