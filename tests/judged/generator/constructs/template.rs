//! Templates: Java with choices and holes. Every way to fill one in must compile.
//!
//! | Mark | Stands for |
//! |---|---|
//! | `⟨a¦b¦⟩` | One of `a`, `b` and nothing. Choices nest. |
//! | `⟨a¦†b⟩` | The same, where `b` may throw. It is rare in a program that catches nothing. |
//! | `#` | A digit |
//! | `@` | A number that is the same throughout the template and new in the program, for names |
//! | `$int`, `$bool` | An expression, often with side effects, which can be an operand as it is |
//! | `$do` | A statement that may jump, but that `javac` takes to complete normally |
//! | `$case`, `$arm` | The same inside a `switch` statement, and inside a `switch` expression |
//! | `$at` | The `@` of an annotation |
//! | `$throws` | The `throws` clause of a method with such statements |
//!
//! Any other `$name` is replaced by its family first.

use super::{Family, Writer};

impl Writer {
    pub(super) fn expand(&mut self, template: &str) -> String {
        self.names_made += 1;
        let template = template.replace('@', &self.names_made.to_string());
        let mut text = String::new();
        self.expand_into(&template, &mut text);
        text
    }

    fn expand_into(&mut self, template: &str, text: &mut String) {
        let mut rest = template;
        while let Some(mark) = rest.chars().next() {
            rest = &rest[mark.len_utf8()..];
            match mark {
                '⟨' => {
                    let (alternatives, after) = split_choice(rest);
                    let chosen = self.choose(&alternatives);
                    self.expand_into(chosen, text);
                    rest = after;
                }
                '$' => {
                    let end = rest.find(|c: char| !c.is_ascii_lowercase()).unwrap_or(rest.len());
                    *text += &self.hole(&rest[..end]);
                    rest = &rest[end..];
                }
                '#' => text.push(self.rng.digit(10)),
                _ => text.push(mark),
            }
        }
    }

    fn choose<'a>(&mut self, alternatives: &[&'a str]) -> &'a str {
        loop {
            let chosen = self.pick(alternatives);
            match chosen.strip_prefix('†') {
                None => return chosen,
                Some(risky) if self.has(Family::Exceptions) || self.chance(8) => return risky,
                Some(_) => {}
            }
        }
    }

    fn hole(&mut self, name: &str) -> String {
        match name {
            "int" => self.integer(),
            "bool" => self.boolean(),
            "do" => self.statement(),
            "case" => self.statement_with_jumps(&["break;"]),
            "arm" => self.with_only_jump("yield $int;", Self::statement),
            "at" => "@".into(),
            "throws" if self.has(Family::Exceptions) => " throws Throwable".into(),
            "throws" => String::new(),
            _ => panic!("no template has a hole `${name}`"),
        }
    }
}

/// Takes the text after a `⟨`, and gives the alternatives and the text after the matching `⟩`.
fn split_choice(text: &str) -> (Vec<&str>, &str) {
    let mut alternatives = Vec::new();
    let mut start = 0;
    let mut depth = 0;
    for (at, mark) in text.char_indices() {
        match mark {
            '⟨' => depth += 1,
            '⟩' if depth > 0 => depth -= 1,
            '¦' | '⟩' if depth == 0 => {
                alternatives.push(text[start..at].trim());
                start = at + mark.len_utf8();
                if mark == '⟩' {
                    return (alternatives, &text[start..]);
                }
            }
            _ => {}
        }
    }
    panic!("a choice is not closed: {text}")
}

/// Indents each line by the braces that are open, and drops empty lines.
pub fn indented(program: &str) -> String {
    let mut text = String::new();
    let mut depth = 0;
    for line in program.lines().map(str::trim).filter(|line| !line.is_empty()) {
        text += &"    ".repeat(depth - usize::from(line.starts_with('}')));
        text += line;
        text += "\n";
        depth = depth + line.matches('{').count() - line.matches('}').count();
    }
    text
}
