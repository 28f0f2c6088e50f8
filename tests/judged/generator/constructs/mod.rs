//! A second set of programs, each about one or two families of Java's constructs.
//!
//! A family is a file of [templates](template). Wherever one has a hole for a statement or a number, there
//! are a `Log t` and the variables `int x` and `int y`. `t.see(v)` gives `v` and folds it into the entry's
//! result, which therefore shows what was evaluated, and in which order.
//!
//! These programs have no twin, so no template may overflow: a variable that outlives its statement only
//! changes by a digit, or gets a remainder.

mod arrays;
mod closures;
mod collections;
mod control;
mod enums;
mod exceptions;
mod generics;
mod hierarchies;
mod interfaces;
mod invariants;
mod objects;
mod patterns;
mod records;
mod resources;
mod statics;
mod switches;
mod template;

use super::{SLOT, Specimen};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Family {
    Hierarchies,
    Interfaces,
    Generics,
    Patterns,
    Records,
    Enums,
    Switches,
    Exceptions,
    Resources,
    Monitors,
    Arrays,
    Statics,
    Closures,
    Collections,
    Objects,
    Invariants,
}

/// Each family, with how often it is drawn.
const WEIGHTS: [(Family, usize); 16] = [
    (Family::Hierarchies, 6),
    (Family::Interfaces, 2),
    (Family::Generics, 2),
    (Family::Patterns, 4),
    (Family::Records, 2),
    (Family::Enums, 2),
    (Family::Switches, 3),
    (Family::Exceptions, 7),
    (Family::Resources, 2),
    (Family::Monitors, 1),
    (Family::Arrays, 6),
    (Family::Statics, 2),
    (Family::Closures, 2),
    (Family::Collections, 6),
    (Family::Objects, 2),
    (Family::Invariants, 1),
];

impl Family {
    pub fn named(name: &str) -> Option<Family> {
        WEIGHTS.iter().map(|&(family, _)| family).find(|family| format!("{family:?}") == name)
    }
}

/// `sum` weighs each value by how early it came. A hash with `%` would make proofs about loops far slower.
const LOG: &str = "static final class Log {
    long sum, running;
    void add(long v) { running += v + 11; sum += running; }
    int see(int v) { add(v); return v; }
}";

const CELL: &str = "static class Cell { int v; Cell(int v) { this.v = v; } }";

struct Writer {
    rng: fastrand::Rng,
    class: String,
    families: Vec<Family>,
    /// The members of the entry's class.
    members: Vec<String>,
    /// The templates that were passed to [`Writer::declare`].
    declared: Vec<&'static str>,
    /// The templates of the statements that jump somewhere from here.
    jumps: Vec<String>,
    /// How many more levels of statements and of expressions may be nested here.
    statement_depth: u8,
    expression_depth: u8,
    /// How many more statements of a family the program may get. This keeps it short.
    budget: u8,
    names_made: u32,
}

/// A program, and the families that it was drawn from.
pub fn specimen(seed: u64) -> (Specimen, Vec<Family>) {
    let mut rng = fastrand::Rng::with_seed(seed).fork();
    let mut writer = Writer {
        families: draw_families(&mut rng),
        rng,
        class: format!("C{seed}"),
        members: vec![LOG.into()],
        declared: Vec::new(),
        jumps: Vec::new(),
        statement_depth: 3,
        expression_depth: 2,
        budget: 4,
        names_made: 0,
    };
    let (heap, setup) = if writer.has(Family::Statics) { writer.own_statics() } else { Default::default() };
    writer.entry();

    let [x, y] = [(); 2].map(|()| writer.rng.i32(-1..8));
    // Without an equation, nothing is there to be substituted.
    let of_x = if writer.chance(15) { format!("{x} <= x && x <= {x}") } else { format!("x == {x}") };
    let specimen = Specimen {
        seed,
        text: template::indented(&format!("class {} {{\n{}\n}}", writer.class, writer.members.join("\n"))),
        class: writer.class,
        remote: None,
        has_twin: false,
        precondition: format!("{heap}{of_x} && y == {y}"),
        setup,
        arguments: format!("{x}, {y}"),
    };
    (specimen, writer.families)
}

/// One or two. The second is often `Exceptions`, which lets a program go on after the first one throws.
fn draw_families(rng: &mut fastrand::Rng) -> Vec<Family> {
    let lots: Vec<Family> = WEIGHTS.iter().flat_map(|&(family, weight)| vec![family; weight]).collect();
    let mut families = vec![lots[rng.usize(..lots.len())]];
    match rng.u8(..100) {
        0..25 => families.push(Family::Exceptions),
        25..45 => families.push(lots[rng.usize(..lots.len())]),
        _ => {}
    }
    // Closing a resource may throw.
    if families.contains(&Family::Resources) {
        families = vec![Family::Resources, Family::Exceptions];
    }
    // `javac` 17 makes invalid bytecode of `synchronized` inside a `switch` expression.
    if families.contains(&Family::Monitors) {
        families.retain(|&family| family != Family::Switches);
    }
    families.dedup();
    families
}

impl Writer {
    /// The work is in a method of its own, so that what a `finally` logs after a `return` still counts.
    fn entry(&mut self) {
        self.jumps = vec!["return $int;".into()];
        let mut body = String::new();
        for family in self.families.clone() {
            body += &self.statement_of(family);
            body += "\n";
        }
        if self.budget > 0 {
            body += &self.statement();
        }
        let mut call = "t.see(work(t, x, y));".to_string();
        if self.has(Family::Exceptions) && self.chance(85) {
            call = exceptions::with_telling_handlers(&call);
        }
        let methods = self.expand(&format!(
            "static int work(Log t, int x, int y)$throws {{
                {body}
                t.see(x);
                return y;
            }}
            {SLOT}
            static long entry(int x, int y)$throws {{
                Log t = new Log();
                {call}
                return t.sum;
            }}"
        ));
        self.members.push(methods);
    }

    fn statement_of(&mut self, family: Family) -> String {
        self.budget = self.budget.saturating_sub(1);
        self.nested(|this| match family {
            Family::Hierarchies => this.use_hierarchy(),
            Family::Interfaces => this.use_interfaces(),
            Family::Generics => this.use_generics(),
            Family::Patterns => this.use_patterns(),
            Family::Records => this.use_records(),
            Family::Enums => this.use_enum(),
            Family::Switches => this.use_switch(),
            Family::Exceptions => this.use_exceptions(),
            Family::Resources => this.use_resources(),
            Family::Monitors => this.use_monitor(),
            Family::Arrays => this.use_arrays(),
            Family::Statics => this.use_statics(),
            Family::Closures => this.use_closure(),
            Family::Collections => this.use_collections(),
            Family::Objects => this.use_objects(),
            Family::Invariants => this.use_invariants(),
        })
    }

    /// Adds members to the entry's class, unless it has them already.
    fn declare(&mut self, template: &'static str) {
        if self.is_new(template) {
            let members = self.expand(template);
            self.members.push(members);
        }
    }

    /// Is true only the first time that it is asked about a template.
    fn is_new(&mut self, template: &'static str) -> bool {
        let is_new = !self.declared.contains(&template);
        if is_new {
            self.declared.push(template);
        }
        is_new
    }

    fn has(&self, family: Family) -> bool {
        self.families.contains(&family)
    }

    fn chance(&mut self, percent: u8) -> bool {
        self.rng.u8(..100) < percent
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())].clone()
    }
}
