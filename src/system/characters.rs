//! Characters that come with text pasted from a web page or a word processor, and look like plain ones.

/// What such a character is and what to type instead, since an excerpt of the line would not show the fault.
pub fn lookalike(c: char) -> Option<String> {
    let (name, advice) = match c {
        '\u{a0}' | '\u{202f}' => ("a no-break space", "type a plain space"),
        '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' | '\u{ad}' => {
            ("an invisible character", "delete it")
        }
        '“' | '”' | '„' | '‘' | '’' | '«' | '»' => {
            ("a curly quotation mark", "type a straight one")
        }
        '\u{2010}'..='\u{2015}' | '\u{2212}' => ("a dash", "type `-`"),
        _ if c.is_whitespace() && !c.is_ascii() => ("a special space", "type a plain space"),
        _ => return None,
    };
    Some(format!("this is {name} (U+{:04X}); {advice}", u32::from(c)))
}
