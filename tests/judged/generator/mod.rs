//! Writes a small, well-typed Java program from a seed. It has one entry, whose arguments are fixed.

mod classes;
pub mod constructs;
mod expr;
mod heaps;
mod library;
mod literals;
mod numbers;
mod overloads;
mod scope;
mod statements;
mod types;
mod values;

use expr::rendered;
use scope::{Scope, Variable};
use types::{LONG, Prim, Ty};

/// Where the contract goes for heaplore, and the call of the entry for the JVM.
const SLOT: &str = "§";

pub struct Specimen {
    pub seed: u64,
    /// The name of the entry's class.
    pub class: String,
    /// The path and text of a file in another package that it imports.
    pub remote: Option<(String, String)>,
    /// Whether a twin with checked arithmetic has to tell if it overflows.
    pub has_twin: bool,
    /// With the marks of [`expr`] and the slot.
    text: String,
    precondition: String,
    /// The statements that give static fields the values that the precondition says.
    setup: String,
    arguments: String,
}

impl Specimen {
    pub fn with_contract(&self, postcondition: &str) -> String {
        let contract = format!("//@ requires {};\n    //@ ensures {postcondition};", self.precondition);
        rendered(&self.text, false).replace(SLOT, &contract)
    }

    /// The program or its twin, with a method `run` that calls the entry.
    pub fn runnable(&self, is_twin: bool) -> String {
        let Specimen { setup, arguments, .. } = self;
        let run = format!("static long run() throws Throwable {{ {setup}return entry({arguments}); }}");
        rendered(&self.text.replace(SLOT, &run), is_twin)
    }
}

struct Generator {
    rng: fastrand::Rng,
    class: String,
    scope: Scope,
    /// The scope of a static member of the entry's class.
    statics: Scope,
    /// The lines of the block that is being written.
    lines: Vec<String>,
    /// The lines of the entry's class, of another in its file, and of one in another package.
    members: Vec<String>,
    neighbour_members: Vec<String>,
    remote_members: Vec<String>,
    names_made: u32,
    /// Whether values at the ends of their ranges, and masks, are common in this program.
    is_extreme: bool,
}

/// The entry's parameters, each with the one value that it has.
#[derive(Default)]
struct Inputs {
    declared: Vec<String>,
    conditions: Vec<String>,
    arguments: Vec<String>,
}

pub fn specimen(seed: u64) -> Specimen {
    let mut generator = Generator {
        // Neighbouring seeds would start this generator with related numbers.
        rng: fastrand::Rng::with_seed(seed).fork(),
        class: format!("P{seed}"),
        scope: Scope::default(),
        statics: Scope::default(),
        lines: Vec::new(),
        members: Vec::new(),
        neighbour_members: Vec::new(),
        remote_members: Vec::new(),
        names_made: 0,
        is_extreme: seed % 2 == 1,
    };
    for _ in 0..generator.weighted(&[(6, 0), (3, 1), (1, 2)]) {
        generator.static_constant();
    }
    generator.statics = generator.scope.without_locals();
    generator.scope = generator.statics.clone();
    let inputs = generator.inputs();
    let body = generator.written_by(Generator::entry_body);
    generator.members.push(SLOT.into());
    generator.members.extend(braced(&format!("static long entry({})", inputs.declared.join(", ")), body));
    generator.into_specimen(seed, inputs)
}

/// An integer as an annotation can say it.
pub fn term(value: i64) -> String {
    if value == i64::MIN { format!("{} - 1", value + 1) } else { value.to_string() }
}

fn braced(heading: &str, inside: Vec<String>) -> Vec<String> {
    let opening = format!("{heading} {{").trim_start().to_string();
    if let [line] = &inside[..] {
        return vec![format!("{opening} {line} }}")];
    }
    let indented = inside.into_iter().map(|line| format!("    {line}"));
    [opening].into_iter().chain(indented).chain(["}".into()]).collect()
}

impl Generator {
    fn inputs(&mut self) -> Inputs {
        let mut inputs = Inputs::default();
        for _ in 0..self.weighted(&[(1, 0), (4, 1), (4, 2), (1, 3)]) {
            let name = self.claim_name();
            let prim = self.integer_type();
            let ty = self.weighted(&[(16, Ty::Prim(prim)), (3, Ty::Boxed(prim)), (2, types::BOOLEAN)]);
            let (condition, argument) = self.input(&name, ty);
            inputs.declared.push(format!("{ty} {name}"));
            inputs.conditions.push(condition);
            inputs.arguments.push(argument);
            self.scope.add(Variable::new(name, ty));
        }
        if self.chance(4) {
            let (condition, argument) = self.list_parameter("list");
            inputs.declared.push("Node list".into());
            inputs.conditions.push(condition);
            inputs.arguments.push(argument);
        }
        inputs
    }

    /// A condition that one value of a parameter meets, and that value.
    fn input(&mut self, name: &str, ty: Ty) -> (String, String) {
        let Some(prim) = ty.unboxed().filter(|&prim| prim != Prim::Boolean) else {
            let value = self.rng.bool();
            return (format!("{name} == {value}"), value.to_string());
        };
        let value = self.number(prim);
        let argument = format!("({}) {value}L", Ty::Prim(prim));
        let value = term(value);
        match ty {
            Ty::Boxed(_) if self.chance(10) => (format!("{name} == null"), "null".into()),
            Ty::Boxed(_) => (format!("{name} != null && intValue({name}) == {value}"), argument),
            // No equation is there to be substituted.
            _ if self.chance(30) => (format!("{value} <= {name} && {name} <= {value}"), argument),
            _ => (format!("{name} == {value}"), argument),
        }
    }

    fn entry_body(&mut self) {
        self.line("long r = 0;");
        self.scope.has_sum = true;
        self.scope.result = Some(LONG);
        for _ in 0..self.weighted(&[(5, 1), (4, 2), (1, 3)]) {
            self.statement(2);
        }
        let recent: Vec<Variable> = self.scope.variables().iter().rev().take(3).cloned().collect();
        for variable in recent {
            if matches!(variable.ty, Ty::Boxed(_)) {
                self.line(format!("if ({} == null) return r;", variable.text));
            }
            self.observe(variable.read());
        }
        self.line("return r;");
    }

    fn into_specimen(self, seed: u64, inputs: Inputs) -> Specimen {
        let neighbour = format!("class {}", self.neighbour_class());
        let mut lines = braced(&format!("class {}", self.class), self.members);
        if !self.neighbour_members.is_empty() {
            lines.extend(braced(&neighbour, self.neighbour_members));
        }
        if lines.iter().any(|line| line.contains("Objects.")) {
            lines.insert(0, "import java.util.Objects;".into());
        }
        let mut remote = None;
        if !self.remote_members.is_empty() {
            lines.insert(0, format!("import other{seed}.Remote;"));
            let class = braced("public class Remote", self.remote_members).join("\n");
            remote = Some((format!("other{seed}/Remote.java"), format!("package other{seed};\n{class}\n")));
        }
        let precondition =
            if inputs.conditions.is_empty() { "true".into() } else { inputs.conditions.join(" && ") };
        let text = format!("«package twin; »{}\n", lines.join("\n"));
        Specimen {
            seed,
            class: self.class,
            remote,
            has_twin: true,
            text,
            precondition,
            setup: String::new(),
            arguments: inputs.arguments.join(", "),
        }
    }

    fn neighbour_class(&self) -> String {
        format!("Beside{}", self.class)
    }

    fn declare_once(&mut self, member: &str) {
        if !self.members.iter().any(|known| known == member) {
            self.members.push(member.into());
        }
    }

    fn fresh(&mut self, stem: &str) -> String {
        self.names_made += 1;
        format!("{stem}{}", self.names_made)
    }

    fn chance(&mut self, percent: u8) -> bool {
        self.rng.u8(..100) < percent
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.rng.u32(..choices.len() as u32) as usize].clone()
    }

    fn weighted<T: Copy>(&mut self, choices: &[(u32, T)]) -> T {
        let mut rest = self.rng.u32(..choices.iter().map(|(weight, _)| weight).sum::<u32>());
        for &(weight, choice) in choices {
            if rest < weight {
                return choice;
            }
            rest -= weight;
        }
        unreachable!("the draw is less than the sum of the weights")
    }
}
