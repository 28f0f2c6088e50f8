//! Families of overloaded methods, each of which returns its own number, and a call that picks one.

use super::Generator;
use super::expr::{Expr, list};
use super::types::{ARRAYS, BOOLEAN, INT, LONG, Prim, Ty};

/// Where a family is declared.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Home {
    OwnClass,
    /// Its private methods can be called.
    NestedClass,
    InstanceMethods,
    Constructors,
    /// Its private methods cannot be called.
    SamePackage,
    /// Only its public methods can be called.
    OtherPackage,
}

struct Candidate {
    /// A type parameter is here as its bound, which accepts the same arguments.
    params: Vec<Ty>,
    is_variadic: bool,
    access: &'static str,
}

/// The phases of JLS 15.12.2.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Strict,
    Loose,
    Variadic,
}

impl Candidate {
    fn can_be_called(&self, home: Home) -> bool {
        match home {
            Home::SamePackage => self.access != "private ",
            Home::OtherPackage => self.access == "public ",
            _ => true,
        }
    }

    fn param(&self, index: usize, phase: Phase) -> Ty {
        match self.params.last() {
            Some(Ty::Array(element)) if phase == Phase::Variadic && index + 1 >= self.params.len() => {
                **element
            }
            _ => self.params[index],
        }
    }

    fn applies(&self, arguments: &[Expr], phase: Phase) -> bool {
        let has_arity = match phase {
            Phase::Variadic => self.is_variadic && arguments.len() + 1 >= self.params.len(),
            _ => arguments.len() == self.params.len(),
        };
        let accepts = if phase == Phase::Strict { Ty::is_subtype_of } else { Ty::converts_to };
        has_arity
            && arguments
                .iter()
                .enumerate()
                .all(|(index, argument)| accepts(argument.ty, self.param(index, phase)))
    }

    fn is_as_specific_as(&self, other: &Candidate, phase: Phase) -> bool {
        self.params.len() == other.params.len()
            && (0..self.params.len())
                .all(|index| self.param(index, phase).is_subtype_of(other.param(index, phase)))
    }
}

/// The phase in which a call finds its method, unless it finds none or may be ambiguous.
fn resolves(family: &[Candidate], home: Home, arguments: &[Expr]) -> Option<Phase> {
    for phase in [Phase::Strict, Phase::Loose, Phase::Variadic] {
        let applicable: Vec<&Candidate> = family
            .iter()
            .filter(|candidate| candidate.can_be_called(home) && candidate.applies(arguments, phase))
            .collect();
        if applicable.iter().any(|best| applicable.iter().all(|other| best.is_as_specific_as(other, phase))) {
            return Some(phase);
        }
        if !applicable.is_empty() {
            return None;
        }
    }
    None
}

impl Generator {
    pub(super) fn overloaded_call(&mut self, depth: u8) -> Expr {
        if self.chance(8) {
            return self.call_with_poly_argument();
        }
        if self.chance(4) {
            return self.call_of_hiding_method();
        }
        let home = self.weighted(&[
            (8, Home::OwnClass),
            (1, Home::NestedClass),
            (1, Home::InstanceMethods),
            (2, Home::Constructors),
            (2, Home::SamePackage),
            (2, Home::OtherPackage),
        ]);
        let mut arguments = Vec::new();
        for _ in 0..self.weighted(&[(1, 0), (60, 1), (20, 2)]) {
            arguments.push(match self.rng.u8(..10) {
                0 => Expr::primary("null", Ty::Null),
                1 => self.array(),
                _ => self.anything(depth),
            });
        }
        loop {
            let family = self.family(home, &arguments);
            match resolves(&family, home, &arguments) {
                // Such a call is outside the subset, so a few are enough.
                Some(Phase::Variadic) if self.chance(97) => {}
                Some(_) => return self.declare_family(&family, home, &list(&arguments)),
                None => {}
            }
        }
    }

    fn family(&mut self, home: Home, arguments: &[Expr]) -> Vec<Candidate> {
        let mut family: Vec<Candidate> = Vec::new();
        for _ in 0..self.rng.u8(2..6) {
            let mut params: Vec<Ty> =
                arguments.iter().map(|argument| self.param_for(argument.ty, home)).collect();
            let may_be_array =
                arguments.last().is_some_and(|last| matches!(last.ty, Ty::Array(_) | Ty::Null));
            let is_variadic = self.chance(if may_be_array { 40 } else { 12 });
            if is_variadic {
                if self.chance(70) {
                    params.pop();
                }
                params.push(self.pick(&ARRAYS));
            }
            let access = self.pick(&["public ", "public ", "", "protected ", "private "]);
            if family.iter().all(|earlier| earlier.params != params) {
                family.push(Candidate { params, is_variadic, access });
            }
        }
        family
    }

    /// Mostly one that accepts the argument, so that there is a choice to make.
    fn param_for(&mut self, argument: Ty, home: Home) -> Ty {
        let must_accept = self.chance(75);
        loop {
            let prim = self.pick(&super::types::INTEGERS);
            let array = self.pick(&ARRAYS);
            let floating = self.pick(&[Prim::Float, Prim::Double]);
            let can_name_node = !matches!(home, Home::SamePackage | Home::OtherPackage) && self.has_nodes();
            let ty = self.weighted(&[
                (14, Ty::Prim(prim)),
                (10, Ty::Boxed(prim)),
                (1, Ty::Prim(floating)),
                (1, BOOLEAN),
                (1, Ty::Boxed(Prim::Boolean)),
                (3, Ty::Object),
                (1, Ty::Number),
                (1, Ty::Comparable),
                (2, Ty::String),
                (4, array),
                (u32::from(can_name_node), Ty::Node),
            ]);
            if !must_accept || argument.converts_to(ty) {
                return ty;
            }
        }
    }

    /// The type parameters of a candidate, and its parameters in brackets.
    fn signature(&mut self, candidate: &Candidate) -> (String, String) {
        let mut variables = Vec::new();
        let mut params = Vec::new();
        for (index, &ty) in candidate.params.iter().enumerate() {
            let variable = format!("T{index}");
            let declared = match ty {
                Ty::Object | Ty::Array(Ty::Object) => Some(variable.clone()),
                Ty::Number => Some(format!("{variable} extends Number")),
                Ty::Comparable => Some(format!("{variable} extends Comparable<{variable}>")),
                _ => None,
            };
            let mut written = ty.to_string();
            // A raw `Comparable` would be neither more nor less specific than a type parameter with that bound.
            if let Some(declared) = declared
                && (ty == Ty::Comparable || self.chance(40))
            {
                variables.push(declared);
                written = if matches!(ty, Ty::Array(_)) { variable + "[]" } else { variable };
            }
            if candidate.is_variadic && index + 1 == candidate.params.len() {
                written = written.replace("[]", "...");
            }
            params.push(format!("{written} p{index}"));
        }
        let variables =
            if variables.is_empty() { String::new() } else { format!("<{}> ", variables.join(", ")) };
        (variables, format!("({})", params.join(", ")))
    }

    /// Gives the call.
    fn declare_family(&mut self, family: &[Candidate], home: Home, arguments: &str) -> Expr {
        let name = self.fresh("pick");
        let class = self.fresh("Family");
        let mut members = Vec::new();
        for (candidate, number) in family.iter().zip(1..) {
            let access = candidate.access;
            let (variables, params) = self.signature(candidate);
            members.push(match home {
                Home::Constructors => format!("{access}{variables}{class}{params} {{ picked = {number}; }}"),
                Home::InstanceMethods => {
                    format!("{access}{variables}int {name}{params} {{ return {number}; }}")
                }
                _ => format!("{access}static {variables}int {name}{params} {{ return {number}; }}"),
            });
        }
        let call = match home {
            Home::OwnClass => format!("{name}({arguments})"),
            Home::NestedClass => format!("{class}.{name}({arguments})"),
            Home::InstanceMethods => format!("new {class}().{name}({arguments})"),
            Home::Constructors => format!("new {class}({arguments}).picked"),
            Home::SamePackage => format!("{}.{name}({arguments})", self.neighbour_class()),
            Home::OtherPackage => format!("Remote.{name}({arguments})"),
        };
        if home == Home::Constructors {
            members.push("int picked;".into());
        }
        match home {
            Home::OwnClass => self.members.extend(members),
            Home::SamePackage => self.neighbour_members.extend(members),
            Home::OtherPackage => self.remote_members.extend(members),
            _ => self.members.extend(super::braced(&format!("static class {class}"), members)),
        }
        Expr::primary(call, INT)
    }

    /// Between `long` and `Object`, no such argument is ambiguous.
    fn call_with_poly_argument(&mut self) -> Expr {
        self.declare_once("static int either(long p) { return 1; }");
        self.declare_once("static int either(Object p) { return 2; }");
        let argument = if self.chance(50) {
            self.reference_conditional()
        } else {
            let value = self.integer(0);
            self.through_identity(value)
        };
        Expr::primary(format!("either({})", argument.text), INT)
    }

    /// A method of a nested class hides all those of its name in the outer class, even one that fits better.
    fn call_of_hiding_method(&mut self) -> Expr {
        self.declare_once("static int hidden(int p) { return 1; }");
        let class = self.fresh("Hider");
        let param = self.pick(&[LONG, Ty::Object, Ty::Boxed(Prim::Int)]);
        let members = vec![
            format!("static int hidden({param} p) {{ return 2; }}"),
            "static int call(int p) { return hidden(p); }".into(),
        ];
        self.members.extend(super::braced(&format!("static class {class}"), members));
        Expr::primary(format!("{class}.call({})", self.passed(INT, 0).text), INT)
    }
}
