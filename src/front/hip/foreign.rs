//! Names for the parts of HIP's language that are not modelled, so that an `unknown` can say which it met.

pub const ARRAYS: &str = "arrays";
const BAGS: &str = "bags in code";
pub const PERMISSIONS: &str = "permissions";
const CONCURRENCY: &str = "concurrency";
const EXCEPTIONS: &str = "exceptions";
const FLOATS: &str = "floating-point numbers";
const SEQUENCES: &str = "sequences";

/// The feature that a reserved word belongs to. Such a word must never be taken for a logical variable.
pub fn word(word: &str) -> Option<&'static str> {
    Some(match word {
        "inlist" | "notinlist" => SEQUENCES,
        "try" | "catch" | "finally" | "raise" | "throws" | "flow" | "eres" => EXCEPTIONS,
        "and" | "thread" | "thrd" | "par" | "Barrier" | "inv_lock" | "waitlevel" | "LS" | "LSMU" => {
            CONCURRENCY
        }
        "float" => FLOATS,
        "INFint" => "infinity",
        "infer" | "infer_assume" => "inference commands",
        "variance" | "LexVar" | "TermU" | "TermR" => "termination arguments",
        "mem" | "memE" => "memory specifications",
        "inline" => "inline fields",
        "assert_exact" => "exact assertions",
        "class" | "extends" | "this" | "static" | "dynamic" => "classes and inheritance",
        _ => return None,
    })
}

/// The feature that a function or type which the file does not declare belongs to.
pub fn built_in(name: &str) -> Option<&'static str> {
    Some(match name {
        "union" | "intersect" | "diff" | "bagmin" | "bagmax" => BAGS,
        "head" | "tail" | "len" | "app" | "rev" | "perm" | "alln" => SEQUENCES,
        "fork" | "join" | "acquire" | "release" | "finalize" | "lock" | "barrier" => CONCURRENCY,
        _ => return None,
    })
}

/// The feature that an unexpected token belongs to.
pub fn token(text: &str) -> Option<&'static str> {
    match text {
        "@L" | "@I" | "@A" | "<:" => Some("immutability annotations"),
        "@full" | "@zero" | "@value" | "@lend" | "@frac" => Some(PERMISSIONS),
        "\\inf" | "~" => Some("infinity"),
        ":::" => Some(SEQUENCES),
        "bag" => Some(BAGS),
        "-->" => Some(CONCURRENCY),
        _ if text.starts_with('@') => Some("annotations with `@`"),
        _ if text.starts_with(|c: char| c.is_ascii_digit()) && text.contains('.') => Some(FLOATS),
        _ => word(text),
    }
}

/// The feature that a top-level declaration starting with `keyword` belongs to.
pub fn declaration(keyword: &str) -> Option<&'static str> {
    Some(match keyword {
        "class" => "classes and exceptions",
        "enum" | "const" => "named constants",
        "relation" | "axiom" => "relations and axioms",
        "logical" | "ranking" | "template" | "UTPre" | "UTPost" | "UIPre" | "UIPost" => {
            "termination arguments"
        }
        "HeapPred" | "PostPred" => "inference commands",
        "pred_prim" | "pred_extn" | "ho_pred" => "primitive and higher-order predicates",
        "barrier" | "Barrier" => CONCURRENCY,
        _ if keyword.starts_with("lemma_") => "commands on lemmas",
        _ => return None,
    })
}
