//! Finds the type arguments of a generic call (JLS 18), in the cases that need no search.
//!
//! Each argument and each declared bound gives bounds on the unknowns. An unknown that equals a type, or has
//! one lower bound above all others, is that type. Any other is [`Ty::Unsure`].

use std::collections::VecDeque;

use super::subtype::same;
use super::ty::Variable;
use super::{Answer, Ty};
use crate::front::java::Loader;

/// How many bounds one call may gather. A variable that is bounded in terms of itself could give no end of them.
const MAX_BOUNDS: usize = 200;

#[derive(Clone, Default)]
struct Bounds {
    declared: Vec<Ty>,
    equal: Vec<Ty>,
    lower: Vec<Ty>,
    upper: Vec<Ty>,
}

/// The unknown type arguments of one call. In its types, unknown number `i` is `Ty::Inferred(i)`.
#[derive(Clone)]
pub struct Inference {
    unknowns: Vec<Bounds>,
    /// Lower bounds that have yet to be held against the declared bounds of their unknown.
    new_bounds: VecDeque<(usize, Ty)>,
    /// Whether a constraint could not be turned into bounds, so that some may be missing.
    lossy: bool,
    /// Whether a raw type was passed for one with arguments.
    pub unchecked: Answer,
}

pub fn has_unknown(ty: &Ty) -> bool {
    ty.contains(&|part| matches!(part, Ty::Inferred(_)))
}

/// Whether another type may look the same.
fn is_vague(ty: &Ty) -> bool {
    same(ty, ty) != Answer::Yes
}

impl Inference {
    /// Makes an unknown of each variable, and adds it to `arguments`, which holds those of the class so far.
    pub fn new(
        loader: &mut Loader,
        variables: &[Variable],
        arguments: &mut Vec<(Variable, Ty)>,
    ) -> Inference {
        arguments.extend(variables.iter().enumerate().map(|(index, &own)| (own, Ty::Inferred(index))));
        let mut unknowns = Vec::new();
        for &variable in variables {
            let declared = loader.bounds(variable).iter().map(|bound| bound.substitute(arguments)).collect();
            unknowns.push(Bounds { declared, ..Bounds::default() });
        }
        Inference { unknowns, new_bounds: VecDeque::new(), lossy: false, unchecked: Answer::No }
    }

    /// Constrains the unknowns so that an argument can be passed for `param`, with boxing if `loose`.
    pub fn pass(&mut self, loader: &mut Loader, arg: &Ty, param: &Ty, loose: bool) -> Answer {
        let unchecked = loader.is_unchecked(arg, param);
        self.unchecked = self.unchecked.max(unchecked);
        match (has_unknown(param), loose) {
            (false, false) => loader.converts_strictly(arg, param),
            (false, true) => loader.converts_loosely(arg, param),
            _ if unchecked == Answer::Yes => Answer::Yes,
            (true, false) => self.below(loader, arg, param),
            (true, true) => {
                let boxed = loader.boxed(arg);
                self.below(loader, &boxed, param)
            }
        }
    }

    /// Passes the result of a generic call that has left one type argument to its context. If that is one of
    /// our unknowns, the two are the same, so ours has the lower bound that theirs has `alone`.
    pub fn pass_call(&mut self, loader: &mut Loader, arg: &Ty, alone: &Ty, param: &Ty) -> Option<Answer> {
        let (Ty::Class(_, given), Ty::Class(_, lower), Ty::Class(_, wanted)) = (arg, alone, param) else {
            return None;
        };
        let open: Vec<usize> = (0..given.len()).filter(|&index| is_vague(&given[index])).collect();
        let &[at] = &open[..] else { return None };
        if !has_same_head(arg, param) || !has_same_head(arg, alone) {
            return None;
        }
        if given[at] != Ty::Unsure || is_vague(&lower[at]) || !matches!(wanted[at], Ty::Inferred(_)) {
            return None;
        }
        // Their unknown may have upper bounds too, which are not passed on.
        let mut answer = self.below(loader, &lower[at], &wanted[at]).min(Answer::NotSure);
        for index in (0..given.len()).filter(|&index| index != at) {
            answer = answer.min(self.all_contained(loader, &given[index..=index], &wanted[index..=index]));
        }
        Some(answer)
    }

    /// Constrains `sub`, which has no unknown, to be a subtype of `sup`.
    pub fn below(&mut self, loader: &mut Loader, sub: &Ty, sup: &Ty) -> Answer {
        match (sub, sup) {
            _ if !has_unknown(sup) => loader.is_subtype(sub, sup),
            (Ty::Null, _) => Answer::Yes,
            (Ty::Primitive(_) | Ty::Void, _) => Answer::No,
            (_, Ty::Inferred(index)) => {
                // Java captures the wildcards in the type of an argument.
                let lower = loader.captured(sub);
                if !self.unknowns[*index].lower.contains(&lower) {
                    self.unknowns[*index].lower.push(lower.clone());
                    self.new_bounds.push_back((*index, lower));
                } else if is_vague(&lower) {
                    // The two look alike, but may be different types.
                    self.lossy = true;
                }
                Answer::Yes
            }
            (Ty::Array(given), Ty::Array(wanted)) => self.below(loader, given, wanted),
            (Ty::Class(..) | Ty::Foreign(..) | Ty::Variable(_), Ty::Array(_)) => Answer::No,
            (_, Ty::Class(class, wanted)) => match loader.as_supertype(sub, *class) {
                Some(found) => {
                    let captured = loader.captured(&found);
                    self.all_contained(loader, captured.parts(), wanted)
                }
                None => loader.may_extend(sub, *class).min(self.give_up()),
            },
            (Ty::Foreign(own, given), Ty::Foreign(name, wanted)) if own == name => {
                self.all_contained(loader, given, wanted)
            }
            (_, Ty::Foreign(name, _)) => {
                loader.is_subtype(sub, &Ty::Foreign(name.clone(), [].into())).min(self.give_up())
            }
            _ => self.give_up(),
        }
    }

    fn give_up(&mut self) -> Answer {
        self.lossy = true;
        Answer::NotSure
    }

    fn all_contained(&mut self, loader: &mut Loader, given: &[Ty], wanted: &[Ty]) -> Answer {
        if given.len() != wanted.len() {
            return self.give_up();
        }
        let mut answer = Answer::Yes;
        for (arg, range) in given.iter().zip(wanted) {
            answer = answer.min(match (arg, range) {
                _ if !has_unknown(range) => loader.is_contained(arg, range),
                (Ty::Extends(_) | Ty::Super(_), _) => self.give_up(),
                (_, Ty::Extends(bound)) => self.below(loader, arg, bound),
                (_, Ty::Super(bound)) => match **bound {
                    Ty::Inferred(index) => {
                        self.unknowns[index].upper.push(arg.clone());
                        Answer::Yes
                    }
                    _ => self.give_up(),
                },
                _ => self.equate(arg, range),
            });
        }
        answer
    }

    /// Constrains `known`, which has no unknown, to be the same as `open`.
    fn equate(&mut self, known: &Ty, open: &Ty) -> Answer {
        match (known, open) {
            _ if !has_unknown(open) => same(known, open),
            (Ty::Primitive(_) | Ty::Extends(_) | Ty::Super(_), Ty::Inferred(_)) => Answer::No,
            (_, Ty::Inferred(index)) => {
                if !self.unknowns[*index].equal.contains(known) {
                    self.unknowns[*index].equal.push(known.clone());
                    self.new_bounds.push_back((*index, known.clone()));
                } else if is_vague(known) {
                    return Answer::NotSure;
                }
                Answer::Yes
            }
            (Ty::Unsure, _) | (Ty::Foreign(..), Ty::Foreign(..)) if !has_same_head(known, open) => {
                self.give_up()
            }
            _ if has_same_head(known, open) => {
                let pairs = known.parts().iter().zip(open.parts());
                pairs.map(|(known, open)| self.equate(known, open)).fold(Answer::Yes, Answer::min)
            }
            _ => Answer::No,
        }
    }

    /// Whether the bounds so far can all be met.
    pub fn is_consistent(&mut self, loader: &mut Loader) -> Answer {
        let mut answer = Answer::Yes;
        let mut count = 0;
        while let Some((index, lower)) = self.new_bounds.pop_front() {
            count += 1;
            if count > MAX_BOUNDS {
                return self.give_up();
            }
            for bound in self.unknowns[index].declared.clone() {
                // `javac` lets a raw type meet a bound with arguments in some places and not in others.
                let fits = match loader.is_unchecked(&lower, &bound) {
                    Answer::No => self.below(loader, &lower, &bound),
                    _ => self.give_up(),
                };
                answer = answer.min(fits);
            }
        }
        for bounds in &self.unknowns {
            answer = answer.min(bounds.agree(loader));
        }
        answer
    }

    /// Constrains the unknowns in the `result` of the call by the type that its context wants.
    pub fn aim(&mut self, loader: &mut Loader, result: &Ty, target: &Ty) {
        match (result, target) {
            (Ty::Array(result), Ty::Array(target)) => self.aim(loader, result, target),
            (Ty::Class(..), Ty::Class(class, wanted)) => match loader.as_supertype(result, *class) {
                Some(found) => self.aim_arguments(found.parts(), wanted),
                None => self.lossy |= !wanted.is_empty(),
            },
            (Ty::Foreign(own, given), Ty::Foreign(name, wanted)) if own == name => {
                self.aim_arguments(given, wanted);
            }
            _ => self.lossy |= !loader.is_object(target),
        }
        self.is_consistent(loader);
    }

    fn aim_arguments(&mut self, given: &[Ty], wanted: &[Ty]) {
        for (open, range) in given.iter().zip(wanted).filter(|(open, _)| has_unknown(open)) {
            let is_wildcard = |ty: &Ty| matches!(ty, Ty::Extends(_) | Ty::Super(_) | Ty::Captured(_));
            if is_wildcard(open) || is_wildcard(range) {
                self.lossy = true;
            } else {
                self.equate(range, open);
            }
        }
    }

    /// Notes that the context of the call, which is not known, may add bounds.
    pub fn aim_blindly(&mut self) {
        self.lossy = true;
    }

    /// The type with each unknown replaced by its solution.
    pub fn solved(&self, loader: &mut Loader, ty: &Ty) -> Ty {
        let solutions: Vec<Ty> =
            self.unknowns.iter().map(|bounds| bounds.solution(loader, self.lossy)).collect();
        ty.replace(&|part| match part {
            Ty::Inferred(index) => solutions.get(*index).cloned(),
            _ => None,
        })
    }
}

impl Bounds {
    fn agree(&self, loader: &mut Loader) -> Answer {
        let mut answer = Answer::Yes;
        for (index, equal) in self.equal.iter().enumerate() {
            answer = self.equal[..index].iter().map(|other| same(equal, other)).fold(answer, Answer::min);
        }
        let pairs = [(&self.lower, &self.equal), (&self.lower, &self.upper), (&self.equal, &self.upper)];
        for (below, above) in pairs {
            for (sub, sup) in below.iter().flat_map(|sub| above.iter().map(move |sup| (sub, sup))) {
                // `javac` may accept a raw lower bound here, with a warning.
                let unchecked = loader.is_unchecked(sub, sup).min(Answer::NotSure);
                answer = answer.min(loader.is_subtype(sub, sup).max(unchecked));
            }
        }
        // With no type to try, several upper bounds may have no common subtype.
        let is_bounded = self.declared.iter().any(|bound| !loader.is_object(bound));
        if self.equal.is_empty() && self.lower.is_empty() && self.upper.len() + usize::from(is_bounded) > 1 {
            answer = answer.min(Answer::NotSure);
        }
        answer
    }

    fn solution(&self, loader: &mut Loader, lossy: bool) -> Ty {
        if let Some(equal) = self.equal.first() {
            return equal.clone();
        }
        for candidate in self.lower.iter().filter(|_| !lossy) {
            let is_above =
                |other: &Ty| other == candidate || loader.is_subtype(other, candidate) == Answer::Yes;
            if self.lower.iter().all(is_above) {
                return candidate.clone();
            }
        }
        Ty::Unsure
    }
}

/// Whether two types differ at most in the types inside them.
fn has_same_head(a: &Ty, b: &Ty) -> bool {
    let heads = match (a, b) {
        (Ty::Class(x, _), Ty::Class(y, _)) => x == y,
        (Ty::Foreign(x, _), Ty::Foreign(y, _)) => x == y,
        _ => std::mem::discriminant(a) == std::mem::discriminant(b),
    };
    heads && a.parts().len() == b.parts().len()
}
