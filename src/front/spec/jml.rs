//! The words of JML, as its reference manual, OpenJML and KeY have them, and what each has to do with a verdict.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::Gap;
use super::ast::Role;
use super::contents::{function_named, kind_named};
use super::lexer::{Lexeme, Token};
use super::spelling::nearest;

/// How a word of JML starts a clause.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Keyword {
    /// A modifier that claims nothing, or only what heaplore takes for granted, such as `nullable`.
    Inert,
    /// A whole clause, with no `;`.
    Alone(Role),
    /// A clause that goes on to a `;`.
    Opening(Role),
}

const INERT: &str = "public protected private static final instance abstract nullable nullable_by_default \
    spec_public spec_protected helper spec_bigint_math";

const MODIFIERS: &str = "pure strictly_pure spec_pure no_state two_state non_null non_null_by_default \
    non_null_elements peer rep readonly monitored uninitialized immutable query secret function inline extract \
    code code_java_math code_safe_math code_bigint_math spec_java_math spec_safe_math skipesc skiprac skip_esc skip_rac";

const BEHAVIOURS: &str = "behavior behaviour normal_behavior normal_behaviour exceptional_behavior \
    exceptional_behaviour model_behavior model_behaviour break_behavior break_behaviour continue_behavior \
    continue_behaviour return_behavior return_behaviour example normal_example exceptional_example implies_that \
    for_example refining loop_contract begin end";

const OF_METHODS: &str = "pre post assignable assigns modifies modifiable writes signals signals_only exsures \
    diverges when accessible reads callable captures measured_by duration working_space forall old recommends \
    determines separates breaks continues returns loop_invariant maintaining maintains decreases decreasing \
    loop_modifies loop_writes loop_assigns loop_assignable loop_decreases loop_determines assume set debug \
    unreachable reachable hence_by show check havoc halt split use merge_point merge_proc merge_params";

const OF_CLASSES: &str = "constraint initially axiom readable writable";

const DECLARATIONS: &str = "ghost model represents in maps monitors_for import nowarn";

const OWN: &str = "requires ensures ensures_exact invariant assert pred lemma also within free";

fn is_among(word: &str, words: &str) -> bool {
    words.split_whitespace().any(|known| known == word)
}

/// Whether the word starts a ranking function.
pub fn is_ranking(word: &str) -> bool {
    is_among(word, "decreases decreasing loop_decreases measured_by")
}

/// The word without the ending of such forms as `requires_redundantly` and KeY's `ensures_free`.
fn stem(word: &str) -> &str {
    word.strip_suffix("_redundantly").or(word.strip_suffix("_free")).unwrap_or(word)
}

/// `None` for the keywords of heaplore's own language too.
pub fn keyword(word: &str) -> Option<Keyword> {
    static KEYWORDS: LazyLock<FxHashMap<&str, Keyword>> = LazyLock::new(|| {
        let lists = [
            (INERT, Keyword::Inert),
            (MODIFIERS, Keyword::Alone(Role::Modifier)),
            (BEHAVIOURS, Keyword::Alone(Role::Method)),
            (OF_METHODS, Keyword::Opening(Role::Method)),
            (OF_CLASSES, Keyword::Opening(Role::Invariant)),
            (DECLARATIONS, Keyword::Opening(Role::Declaration)),
        ];
        lists
            .iter()
            .flat_map(|&(words, kind)| words.split_whitespace().map(move |word| (word, kind)))
            .collect()
    });
    match stem(word) {
        stem @ "invariant" if stem != word => Some(Keyword::Opening(Role::Invariant)),
        stem @ ("requires" | "ensures" | "assert") if stem != word => Some(Keyword::Opening(Role::Method)),
        stem => KEYWORDS.get(stem).copied(),
    }
}

/// The keyword, of heaplore or of JML, that a word which is none was probably meant to be.
pub fn intended(word: &str) -> Option<&'static str> {
    let common =
        "loop_invariant decreases assignable signals normal_behavior nullable non_null spec_public pure";
    match word.to_lowercase().as_str() {
        "precondition" => Some("requires"),
        "postcondition" => Some("ensures"),
        "predicate" => Some("pred"),
        "inv" => Some("invariant"),
        _ => nearest(word, OWN.split_whitespace().chain(common.split_whitespace())),
    }
}

/// Why a clause that starts with this keyword is unread.
pub fn gap(word: &str) -> Gap {
    let advice = match stem(word) {
        "pre" | "requires" => "Write `requires`.",
        "post" | "ensures" => "Write `ensures`.",
        "assert" | "check" | "hence_by" => "Write `assert`.",
        "unreachable" => "Write `assert false;`.",
        "assume" => "State it in `requires`, or claim it with `assert`.",
        "loop_invariant" | "maintaining" | "maintains" => {
            "Write `invariant` before the loop, or leave it out: the contract of a loop is learned."
        }
        stem if is_ranking(stem) => "Write `decreases`, with no modifier before it.",
        "diverges" => "Leave it out. Termination is claimed only under `--strict`, and then of every run.",
        "assignable" | "assigns" | "modifies" | "modifiable" | "writes" | "accessible" | "reads" | "pure"
        | "strictly_pure" | "loop_modifies" | "loop_writes" | "loop_assigns" | "loop_assignable" => {
            "A method touches only the cells that `requires` owns, as in `x |-> Class{field: ?v}`, and \
             `ensures x |-> Class{field: v};` says that a field keeps its value."
        }
        "signals" | "signals_only" | "exsures" | "exceptional_behavior" | "exceptional_behaviour" => {
            "Every exception counts as a failure, so rule it out with `requires`."
        }
        "non_null" | "non_null_by_default" => "Write `x != null` in `requires` or `ensures`.",
        "invariant" | "constraint" | "initially" | "axiom" => {
            "Define a `pred` for the object, and name it in the `requires` and `ensures` of each method."
        }
        "ghost" | "model" | "represents" | "set" | "old" | "forall" => {
            "A `?name` in `requires`, or a parameter of a `pred`, holds a value that the code does not."
        }
        _ if is_among(word, BEHAVIOURS) => {
            "Write `requires` and `ensures` with no heading, and `also` between cases."
        }
        _ => "Leave it out.",
    };
    Gap::new(format!("`{word}` is JML that heaplore does not check"), advice)
}

/// Why an `invariant` among the members of a class is unread.
pub fn class_invariant() -> Gap {
    Gap { cause: "heaplore does not check class invariants".into(), ..gap("invariant") }
}

pub fn is_primitive(word: &str) -> bool {
    is_among(word, "byte short char int long float double boolean")
}

/// What shows that a formula which the grammar rejects is JML, and not a slip.
pub fn foreign_construct(text: &str, formula: &[Lexeme]) -> Option<Gap> {
    for (index, lexeme) in formula.iter().enumerate() {
        let (word, ahead) = (lexeme.at.of(text), &text[lexeme.at.start..]);
        let next = formula.get(index + 1).map(|next| next.token);
        let construct = match lexeme.token {
            _ if starts_contents(word, &formula[index + 1..]) => continue,
            Token::Quantifier => format!("`{word}`"),
            Token::Name
                if word.starts_with('\\') && !is_among(word, r"\result \old \rank \ranked \cells") =>
            {
                format!("`{word}`")
            }
            Token::Name if is_among(word, "new instanceof") && next == Some(Token::Name) => {
                format!("`{word}`")
            }
            Token::Open if ahead.starts_with("(*") => "an informal description".into(),
            Token::Open if is_cast(text, &formula[index + 1..]) => "a cast".into(),
            _ => match ["<<", ">>", "<:", "~", "..", "[*]", "[].class"]
                .iter()
                .find(|sign| ahead.starts_with(**sign))
            {
                Some(sign) => format!("`{sign}`"),
                None => continue,
            },
        };
        return Some(Gap::construct(&construct));
    }
    None
}

/// Whether a word and the tokens after it start a type or a term of collections, and so are no sign of JML.
fn starts_contents(word: &str, rest: &[Lexeme]) -> bool {
    let mut tokens = rest.iter().map(|lexeme| lexeme.token);
    match tokens.next() {
        Some(Token::Open) => function_named(word).is_some(),
        Some(Token::Less) => kind_named(word).is_some(),
        Some(_) => word.starts_with('\\') && tokens.next() == Some(Token::In),
        None => false,
    }
}

/// Whether a type, `)` and an operand follow an opening bracket.
fn is_cast(text: &str, rest: &[Lexeme]) -> bool {
    use Token::{Brackets, Close, Comma, Greater, Integer, Less, Literal, Name, Open, Question};
    let Some(first) = rest.first().map(|first| first.at.of(text)) else { return false };
    let is_type = is_primitive(first)
        || first.rsplit('.').next().is_some_and(|name| name.starts_with(char::is_uppercase));
    let tokens = rest.iter().map(|lexeme| lexeme.token);
    let mut after =
        tokens.skip_while(|token| matches!(token, Name | Brackets | Less | Greater | Comma | Question));
    is_type && after.next() == Some(Close) && matches!(after.next(), Some(Name | Integer | Literal | Open))
}
