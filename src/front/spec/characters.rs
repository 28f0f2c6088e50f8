//! Characters that word processors, web pages and keyboards put in place of the ASCII that was meant.

use super::ast::Place;
use super::{Mistake, mistake};

/// The name of a character that shows as a space or as nothing.
pub fn invisible(c: char) -> Option<&'static str> {
    Some(match c {
        '\u{a0}' | '\u{2007}' | '\u{202f}' => "a no-break space",
        '\u{ad}' => "a soft hyphen",
        '\u{200b}' | '\u{2060}' | '\u{feff}' => "a zero-width space",
        '\u{200c}' | '\u{200d}' => "a zero-width joiner or non-joiner",
        '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => "a mark of direction",
        ' ' | '\t' | '\r' | '\n' | '\u{c}' => return None,
        _ if c.is_whitespace() => "a special space",
        _ if c.is_control() => "a control character",
        _ => return None,
    })
}

/// What a typographic sign stands for.
fn plain(c: char) -> Option<String> {
    let plain = match c {
        '\u{2010}'..='\u{2015}' | '−' => "-",
        '‘' | '’' | '´' => "'",
        '“' | '”' | '„' => "\"",
        '≤' | '⩽' => "<=",
        '≥' | '⩾' => ">=",
        '≠' => "!=",
        '≡' => "==",
        '∧' => "&&",
        '∨' => "||",
        '¬' => "!",
        '↦' | '→' | '⟼' => "|->",
        '⇒' | '⟹' => "==>",
        '∗' | '⋆' | '★' => "**",
        '×' => "*",
        '÷' => "/",
        '∃' => "exists",
        '\u{37e}' => ";",
        // The full-width forms of East Asian keyboards are in the order of ASCII.
        '\u{ff01}'..='\u{ff5e}' if !c.is_alphanumeric() => {
            return char::from_u32(c as u32 - 0xfee0).map(String::from);
        }
        _ => return None,
    };
    Some(plain.into())
}

/// Refuses the first such character in a part of `text`. The lexer takes them for letters.
pub fn check(text: &str, part: Place) -> Result<(), Mistake> {
    for (offset, c) in part.of(text).char_indices() {
        let at = Place { start: part.start + offset, end: part.start + offset + c.len_utf8() };
        let code = c as u32;
        if let Some(name) = invisible(c) {
            return mistake(at, format!("this is {name} (U+{code:04X}); delete it, or type a plain space"));
        }
        if let Some(plain) = plain(c) {
            return mistake(at, format!("`{c}` (U+{code:04X}) is a typographic sign; write `{plain}`"));
        }
    }
    Ok(())
}
