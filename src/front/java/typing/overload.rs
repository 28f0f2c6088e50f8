//! Chooses the method that a call means (JLS 15.12.2).
//!
//! Java tries three phases in turn, and takes the most specific method of the first phase that has any. Here a
//! method may also be one that possibly applies. The choice is then made only if it is the same either way.

use super::inference::{Inference, has_unknown};
use super::members::Overloads;
use super::subtype::same;
use super::ty::{Generic, Variable};
use super::{Answer, Ty};
use crate::front::java::{Loader, MethodId, Site, TypeId};
use crate::ir::ProcKind;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Phase {
    Strict,
    /// With boxing and unboxing.
    Loose,
    /// With the last arguments gathered into an array.
    Variadic,
}

/// The type that the context of an expression wants.
#[derive(Clone, Copy)]
pub enum Target<'t> {
    /// The expression stands alone, as an operand does.
    None,
    Known(&'t Ty),
    /// It is an argument, and the method has not been chosen.
    Open,
}

/// A type that has to fit a parameter.
pub struct Argument {
    pub ty: Ty,
    /// For a generic call, the type that it would have with no context.
    pub alone: Option<Ty>,
}

/// A call whose method is to be chosen.
pub struct Invocation<'a> {
    pub site: Site,
    /// The type in which the methods were looked up.
    pub receiver: &'a Ty,
    /// For each argument, the types that have to fit its parameter: one, or one for each branch of a `?:`.
    pub args: &'a [Vec<Argument>],
    /// The type arguments, if they are written.
    pub type_args: &'a [Ty],
    /// Whether it is `new C<>(...)`.
    pub diamond: bool,
    pub target: Target<'a>,
    /// Whether it is made through `super`, which may use what is protected.
    pub is_on_super: bool,
}

pub struct Chosen {
    pub method: MethodId,
    /// The type to which each argument is converted.
    pub params: Vec<Ty>,
    /// For a constructor, the type of the object.
    pub result: Ty,
    /// The same with no context.
    pub alone: Ty,
    /// Whether the last arguments are gathered into an array.
    pub spread: bool,
}

pub enum NoChoice {
    NoneApplies,
    /// A method that is not known may be the one.
    Unseen,
    NotSure,
}

/// A method as a member of the receiver, with its own type parameters as unknowns.
struct Candidate {
    method: MethodId,
    params: Vec<Ty>,
    result: Ty,
    /// The same parameters with the type variables as they are, to compare it with another.
    rigid: Vec<Ty>,
    inference: Inference,
    accessible: Answer,
}

/// A candidate that applies in one phase, or may.
struct Applicable<'c> {
    candidate: &'c Candidate,
    phase: Phase,
    certainty: Answer,
    inference: Inference,
}

impl Loader {
    pub(super) fn choose(&mut self, overloads: &Overloads, call: &Invocation) -> Result<Chosen, NoChoice> {
        let mut candidates: Vec<Candidate> =
            overloads.methods.iter().map(|&id| self.candidate(id, call)).collect();
        candidates.retain(|candidate| candidate.accessible != Answer::No);

        // Those that may apply, up to the first phase in which one certainly does.
        let mut possible: Vec<Applicable> = Vec::new();
        for phase in [Phase::Strict, Phase::Loose, Phase::Variadic] {
            possible.extend(candidates.iter().filter_map(|candidate| self.apply(candidate, phase, call)));
            if possible.iter().any(|found| found.certainty == Answer::Yes) {
                break;
            }
        }
        if overloads.incomplete {
            let exact = possible.iter().find(|found| self.is_exact(found, call) && self.is_own(found, call));
            return exact.map(|found| self.instantiate(found, call)).ok_or(NoChoice::Unseen);
        }
        if possible.is_empty() {
            return Err(NoChoice::NoneApplies);
        }
        for found in &possible {
            if possible.iter().all(|other| self.beats(found, other, call)) {
                return Ok(self.instantiate(found, call));
            }
        }
        Err(NoChoice::NotSure)
    }

    fn candidate(&mut self, method: MethodId, call: &Invocation) -> Candidate {
        let (owner, kind) = (self.methods[method].owner, self.methods[method].kind);
        let signature = self.signature(method);
        let mut params = signature.params.clone();
        let mut result =
            if kind == ProcKind::Constructor { self.own_type(owner) } else { signature.result.clone() };
        let mut unknowns = self.variables(Generic::Method(method));
        let mut arguments = match self.class_arguments(owner, kind, call.receiver) {
            Some(arguments) => arguments,
            None => {
                // A member of a raw type is erased, and so is generic no more.
                params = params.iter().map(|param| self.erasure(param)).collect();
                result = self.erasure(&result);
                unknowns.clear();
                Vec::new()
            }
        };
        if call.diamond {
            let open = self.variables(Generic::Class(owner));
            arguments.retain(|(variable, _)| !open.contains(variable));
            unknowns.extend(open);
        }
        let rigid = params.iter().map(|param| param.substitute(&arguments)).collect();
        if !call.type_args.is_empty() && call.type_args.len() == unknowns.len() {
            arguments.extend(unknowns.drain(..).zip(call.type_args.iter().cloned()));
        }
        let inference = Inference::new(self, &unknowns, &mut arguments);

        let node = self.methods[method].node.clone();
        let accessible = match kind {
            _ if self.methods[method].is_implicit() => Answer::Yes,
            // An anonymous class may call a protected constructor, though the code around it is in no subclass.
            ProcKind::Constructor if call.is_on_super && node.has_modifier("protected") => Answer::Yes,
            _ if kind == ProcKind::Static || call.is_on_super => self.may_use(call.site, owner, &node, None),
            // A protected constructor is then for the package alone, as it is for `new`.
            _ => self.may_use(call.site, owner, &node, Some(call.receiver)),
        };
        Candidate {
            method,
            params: params.iter().map(|param| param.substitute(&arguments)).collect(),
            result: result.substitute(&arguments),
            rigid,
            inference,
            accessible,
        }
    }

    /// What the variables of `owner` stand for in the receiver; `None` if that is raw.
    fn class_arguments(
        &mut self,
        owner: TypeId,
        kind: ProcKind,
        receiver: &Ty,
    ) -> Option<Vec<(Variable, Ty)>> {
        if kind == ProcKind::Static {
            return Some(Vec::new());
        }
        let unsure = Ty::Class(owner, vec![Ty::Unsure; self.class_variables(owner).len()].into());
        let holder = self.as_supertype(receiver, owner).unwrap_or(unsure);
        self.arguments_of(&holder)
    }

    fn apply<'c>(
        &mut self,
        candidate: &'c Candidate,
        phase: Phase,
        call: &Invocation,
    ) -> Option<Applicable<'c>> {
        if phase == Phase::Variadic && !self.methods[candidate.method].is_variadic() {
            return None;
        }
        let params = spread(&candidate.params, phase, call.args.len())?;
        let mut inference = candidate.inference.clone();
        let mut certainty = candidate.accessible;
        for (types, param) in call.args.iter().zip(&params) {
            for arg in types {
                let nested =
                    arg.alone.as_ref().and_then(|alone| inference.pass_call(self, &arg.ty, alone, param));
                let fits =
                    nested.unwrap_or_else(|| inference.pass(self, &arg.ty, param, phase != Phase::Strict));
                certainty = certainty.min(fits);
            }
        }
        certainty = certainty.min(inference.is_consistent(self));
        (certainty != Answer::No).then_some(Applicable { candidate, phase, certainty, inference })
    }

    /// Whether the parameters have the very types of the arguments. Every other method that applies then takes
    /// those parameters as its arguments, so none is more specific.
    fn is_exact(&self, found: &Applicable, call: &Invocation) -> bool {
        let is_same = |(types, param): (&Vec<Argument>, &Ty)| {
            types.iter().all(|arg| same(&arg.ty, param) == Answer::Yes)
        };
        found.phase == Phase::Strict
            && found.certainty == Answer::Yes
            && call.args.iter().zip(&found.candidate.rigid).all(is_same)
    }

    /// Whether no method that is not known can override this one.
    fn is_own(&self, found: &Applicable, call: &Invocation) -> bool {
        let method = &self.methods[found.candidate.method];
        matches!(call.receiver, Ty::Class(class, _) if *class == method.owner)
            || method.node.has_modifier("final")
    }

    /// Whether Java takes `first` and not `second`, in a program that compiles.
    fn beats(&mut self, first: &Applicable, second: &Applicable, call: &Invocation) -> bool {
        let (mine, theirs) = (first.candidate, second.candidate);
        if mine.method == theirs.method {
            // The first two phases give the same call.
            return (first.phase == Phase::Variadic) == (second.phase == Phase::Variadic);
        }
        if self.overrides(mine, theirs)
            && (first.phase == Phase::Variadic) == (second.phase == Phase::Variadic)
        {
            return true;
        }
        if first.certainty != Answer::Yes || second.phase < first.phase {
            return false;
        }
        let count = match first.phase {
            Phase::Variadic => call.args.len().max(mine.params.len()).max(theirs.params.len()),
            _ => call.args.len(),
        };
        if !self.is_exact(first, call) && self.is_as_specific(mine, theirs, first.phase, count) != Answer::Yes
        {
            return false;
        }
        // If each may be as specific as the other, then one may override the other.
        self.is_as_specific(theirs, mine, first.phase, count) == Answer::No
            || self.takes_precedence(mine.method, theirs.method)
    }

    /// Whether the two have the same parameters, and Java takes the first.
    fn overrides(&mut self, first: &Candidate, second: &Candidate) -> bool {
        self.methods[first.method].owner != self.methods[second.method].owner
            && first.params == second.params
            && !first
                .params
                .iter()
                .any(|param| has_unknown(param) || param.contains(&|part| *part == Ty::Unsure))
            && first.accessible == Answer::Yes
            && self.takes_precedence(first.method, second.method)
    }

    /// Which of two methods with the same parameters is taken: the one further down, or else that of a class.
    fn takes_precedence(&mut self, first: MethodId, second: MethodId) -> bool {
        let (mine, theirs) = (self.methods[first].owner, self.methods[second].owner);
        if self.lineage(mine).contains(&theirs) {
            return true;
        }
        !self.types[mine].is_interface()
            && self.types[theirs].is_interface()
            && !self.methods[first].node.has_modifier("abstract")
            && !self.lineage(theirs).contains(&mine)
    }

    /// Whether `second` could take any arguments that `first` takes (JLS 15.12.2.5).
    fn is_as_specific(
        &mut self,
        first: &Candidate,
        second: &Candidate,
        phase: Phase,
        count: usize,
    ) -> Answer {
        let (Some(given), Some(wanted)) =
            (spread(&first.rigid, phase, count), spread(&second.params, phase, count))
        else {
            return Answer::No;
        };
        let mut inference = second.inference.clone();
        let mut answer = Answer::Yes;
        for (sub, sup) in given.iter().zip(&wanted) {
            answer = answer.min(inference.below(self, sub, sup));
        }
        answer.min(inference.is_consistent(self))
    }

    /// The types of the call, once its context has had its say (JLS 15.12.2.6).
    fn instantiate(&mut self, found: &Applicable, call: &Invocation) -> Chosen {
        let Candidate { method, params, result, .. } = found.candidate;
        let mut inference = found.inference.clone();
        let alone =
            if inference.unchecked == Answer::No { inference.solved(self, result) } else { Ty::Unsure };
        // An unknown that is the whole result is its lower bound in any context.
        if has_unknown(result) && !matches!(result, Ty::Inferred(_)) {
            match call.target {
                Target::None => {}
                Target::Known(target) => inference.aim(self, result, target),
                Target::Open => inference.aim_blindly(),
            }
        }
        let mut result = inference.solved(self, result);
        if self.methods[*method].kind != ProcKind::Constructor || call.diamond {
            result = self.after_unchecked(*method, result, inference.unchecked);
        }
        let params = spread(params, found.phase, call.args.len()).unwrap_or_default();
        Chosen {
            method: *method,
            params: params.iter().map(|param| inference.solved(self, param)).collect(),
            result,
            alone,
            spread: found.phase == Phase::Variadic,
        }
    }

    /// The result is erased if a raw type was passed for one with arguments.
    fn after_unchecked(&mut self, method: MethodId, result: Ty, unchecked: Answer) -> Ty {
        if unchecked == Answer::No {
            return result;
        }
        let erased = self.erasure(&result);
        // The specification and `javac` differ on whether a variable is replaced before it is erased.
        let mut element = self.signature(method).result.clone();
        while let Ty::Array(inner) = element {
            element = (*inner).clone();
        }
        let is_settled = unchecked == Answer::Yes || erased == result;
        if is_settled && !matches!(element, Ty::Variable(_)) { erased } else { Ty::Unsure }
    }
}

/// The type of the parameter for each of `count` arguments; `None` if the method does not take so many.
fn spread(params: &[Ty], phase: Phase, count: usize) -> Option<Vec<Ty>> {
    if phase != Phase::Variadic {
        return (params.len() == count).then(|| params.to_vec());
    }
    let (last, fixed) = params.split_last()?;
    let element = last.parts().first().unwrap_or(last);
    let extra = count.checked_sub(fixed.len())?;
    Some(fixed.iter().chain(std::iter::repeat_n(element, extra)).cloned().collect())
}
