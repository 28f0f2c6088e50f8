//! Splits Java into tokens and comments, as chapter 3 of the language specification does.

use std::borrow::Cow;

use unicode_properties::{GeneralCategory, GeneralCategoryGroup, UnicodeGeneralCategory};

use crate::front::spec::Mistake;
use crate::front::spec::ast::Place;
use crate::front::spec::characters;
use crate::front::spec::comments::Comment;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TokenKind {
    /// An identifier. Words such as `record`, which are keywords in some places only, are among them.
    Name,
    Keyword,
    /// With a plain literal of the same kind, which the parser is given in its place.
    Literal(&'static str),
    Symbol,
}

pub struct Token<'t> {
    pub kind: TokenKind,
    /// As Java reads it, with Unicode escapes decoded and ignorable characters dropped. A quoted literal is as written.
    pub text: Cow<'t, str>,
    pub at: Place,
}

impl Token<'_> {
    pub fn is_name(&self) -> bool {
        self.kind == TokenKind::Name
    }
}

/// A file as a sequence of tokens, in which brackets know their partners.
#[derive(Default)]
pub struct Tokens<'t> {
    pub list: Vec<Token<'t>>,
    pub comments: Vec<Comment>,
    /// The first thing that no Java file can hold. The tokens go on after it.
    pub mistake: Option<Mistake>,
    /// For a bracket, the index of its partner. For any other token, its own.
    partners: Vec<usize>,
}

/// Longest first. `>` is always a token by itself, since only the parser can tell `>>` from the ends of two lists.
const SYMBOLS: [&str; 45] = [
    "...", "<<=", "::", "->", "==", "<=", "!=", "&&", "||", "++", "--", "<<", "+=", "-=", "*=", "/=", "&=",
    "|=", "^=", "%=", "(", ")", "{", "}", "[", "]", ";", ",", ".", "@", "=", ">", "<", "!", "~", "?", ":",
    "+", "-", "*", "/", "&", "|", "^", "%",
];

#[rustfmt::skip]
fn is_keyword(word: &str) -> bool {
    matches!(
        word,
        "abstract" | "assert" | "boolean" | "break" | "byte" | "case" | "catch" | "char" | "class" | "const"
        | "continue" | "default" | "do" | "double" | "else" | "enum" | "extends" | "final" | "finally" | "float"
        | "for" | "goto" | "if" | "implements" | "import" | "instanceof" | "int" | "interface" | "long" | "native"
        | "new" | "package" | "private" | "protected" | "public" | "return" | "short" | "static" | "strictfp"
        | "super" | "switch" | "synchronized" | "this" | "throw" | "throws" | "transient" | "try" | "void"
        | "volatile" | "while"
    )
}

impl<'t> Tokens<'t> {
    pub fn of(text: &'t str) -> Tokens<'t> {
        let mut tokens = Tokens::default();
        let mut reader = Reader { text, at: 0, pairs_backslash: false, after_escape: false };
        let mut placed = 0;
        while let Some(first) = reader.peek() {
            let start = reader.at;
            if matches!(first, ' ' | '\t' | '\n' | '\r' | '\u{c}') {
                reader.next();
                continue;
            }
            let read = if first == '/' && reader.eat("//") {
                reader.skip_while(|c| c != '\n' && c != '\r');
                Ok(None)
            } else if first == '/' && reader.eat("/*") {
                reader.block_comment().map(|()| None)
            } else {
                reader.token(first).map(Some)
            };
            let at = Place { start, end: reader.at };
            match read {
                Ok(None) => tokens.comments.push(Comment { at, before: text.len() }),
                Ok(Some((kind, text))) => {
                    for comment in &mut tokens.comments[placed..] {
                        comment.before = start;
                    }
                    placed = tokens.comments.len();
                    tokens.list.push(Token { kind, text, at });
                }
                Err(cause) => match characters::check(text, Place { start, end: start + first.len_utf8() }) {
                    Err(stray) => tokens.refuse(stray.at, &stray.message),
                    Ok(()) => tokens.refuse(at, cause),
                },
            }
        }
        tokens.pair_brackets();
        tokens
    }

    fn refuse(&mut self, at: Place, cause: &str) {
        self.mistake.get_or_insert_with(|| Mistake { at, message: format!("Java syntax error: {cause}") });
    }

    fn pair_brackets(&mut self) {
        self.partners = (0..self.list.len()).collect();
        let mut open: Vec<(usize, &str)> = Vec::new();
        for index in 0..self.list.len() {
            match self.text(index) {
                "(" => open.push((index, ")")),
                "[" => open.push((index, "]")),
                "{" => open.push((index, "}")),
                closer @ (")" | "]" | "}") => match open.pop() {
                    Some((opener, wanted)) if wanted == closer => self.partners.swap(opener, index),
                    Some((opener, wanted)) if wanted != "}" && closer == "}" => {
                        self.refuse(self.list[opener].at, &format!("this bracket has no closing `{wanted}`"))
                    }
                    _ => self.refuse(self.list[index].at, "this bracket closes nothing"),
                },
                _ => {}
            }
        }
        if let Some((opener, wanted)) = open.pop() {
            self.refuse(self.list[opener].at, &format!("this bracket has no closing `{wanted}`"));
        }
    }

    /// Empty past the end.
    pub fn text(&self, index: usize) -> &str {
        self.list.get(index).map_or("", |token| &token.text)
    }

    /// The text of the token before `index`. Empty at the start.
    pub fn before(&self, index: usize) -> &str {
        index.checked_sub(1).map_or("", |previous| self.text(previous))
    }

    pub fn is_name(&self, index: usize) -> bool {
        self.list.get(index).is_some_and(Token::is_name)
    }

    pub fn partner(&self, index: usize) -> usize {
        self.partners.get(index).copied().unwrap_or(index)
    }

    /// The index after a token, or after all that it encloses if it opens a bracket.
    pub fn skip(&self, index: usize) -> usize {
        self.partner(index).max(index) + 1
    }

    /// The indices in a range that no bracket of the range encloses. Closing brackets are left out.
    pub fn outermost(&self, range: std::ops::Range<usize>) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(range.start), |&index| Some(self.skip(index)))
            .take_while(move |&index| index < range.end)
    }

    /// The index after the name `a.b.C` that starts at `index`, or `index` if none does.
    pub fn after_dotted(&self, index: usize) -> usize {
        if !self.is_name(index) {
            return index;
        }
        let mut end = index + 1;
        while self.text(end) == "." && self.is_name(end + 1) {
            end += 2;
        }
        end
    }

    /// The name `a.b.C` that starts at `index`.
    pub fn dotted(&self, index: usize) -> String {
        (index..self.after_dotted(index)).map(|part| self.text(part)).collect()
    }

    /// The index after the annotations, such as `@a.B(1) @C`, that start at `index`.
    pub fn after_annotations(&self, mut index: usize) -> usize {
        while self.text(index) == "@" && self.is_name(index + 1) {
            index = self.after_dotted(index + 1);
            if self.text(index) == "(" {
                index = self.skip(index);
            }
        }
        index
    }

    /// Whether the token is the keyword of a declaration of a type, whose name is the next token.
    pub fn declares_type(&self, index: usize) -> bool {
        match self.text(index) {
            "class" | "interface" | "enum" => self.is_name(index + 1),
            "record" => self.is_name(index + 1) && matches!(self.text(index + 2), "(" | "<"),
            _ => false,
        }
    }

    /// The simple name of the type that starts at `index`, as `Entry` of `java.util.@A Map<K, V>.Entry<K, V>`, and
    /// the index after that type.
    pub fn class_type(&self, mut index: usize) -> Option<(&str, usize)> {
        loop {
            index = self.after_annotations(index);
            if !self.is_name(index) {
                return None;
            }
            let name = self.text(index);
            index = self.after_type_arguments(index + 1);
            if self.text(index) != "." {
                return Some((name, index));
            }
            index += 1;
        }
    }

    /// The index after the `<...>` that starts at `index`, or `index` if there is none.
    pub fn after_type_arguments(&self, index: usize) -> usize {
        let mut depth = 0;
        for at in self.outermost(index..self.list.len()) {
            match self.text(at) {
                "<" => depth += 1,
                ">" if depth == 1 => return at + 1,
                ">" if depth > 1 => depth -= 1,
                ";" | "{" | "}" | ")" => break,
                _ if depth == 0 => break,
                _ => {}
            }
        }
        index
    }
}

/// The characters of a text, with Unicode escapes decoded.
#[derive(Clone, Copy)]
struct Reader<'t> {
    text: &'t str,
    at: usize,
    /// Whether the last character was a backslash that the next would pair with, as in `\\u0041`.
    pairs_backslash: bool,
    after_escape: bool,
}

impl<'t> Reader<'t> {
    fn next(&mut self) -> Option<char> {
        let written = self.text[self.at..].chars().next()?;
        let may_escape = written == '\\' && (!self.pairs_backslash || self.after_escape);
        let escape = if may_escape { escaped_char(&self.text[self.at..]) } else { None };
        let (read, length) = escape.unwrap_or((written, written.len_utf8()));
        self.at += length;
        self.pairs_backslash = read == '\\' && !self.pairs_backslash;
        self.after_escape = escape.is_some();
        Some(read)
    }

    fn peek(&self) -> Option<char> {
        let mut ahead = *self;
        ahead.next()
    }

    fn eat(&mut self, wanted: &str) -> bool {
        let mut ahead = *self;
        let found = wanted.chars().all(|c| ahead.next() == Some(c));
        if found {
            *self = ahead;
        }
        found
    }

    fn skip_while(&mut self, mut wanted: impl FnMut(char) -> bool) {
        let mut ahead = *self;
        while ahead.next().is_some_and(&mut wanted) {
            *self = ahead;
        }
    }

    fn block_comment(&mut self) -> Result<(), &'static str> {
        loop {
            // Half of a typical file is comments, and only these two characters can lead to the end of one.
            let plain =
                self.text.as_bytes()[self.at..].iter().take_while(|&&byte| byte != b'*' && byte != b'\\');
            let length = plain.count();
            self.at += length;
            self.pairs_backslash &= length == 0;
            if self.next().ok_or("this comment is not closed")? == '*' && self.eat("/") {
                return Ok(());
            }
        }
    }

    /// Reads the token that starts with `first`. It takes at least one character, even if it fails.
    fn token(&mut self, first: char) -> Result<(TokenKind, Cow<'t, str>), &'static str> {
        if starts_name(first) {
            return Ok(self.word());
        }
        let start = *self;
        let mut ahead = *self;
        ahead.next();
        if first.is_ascii_digit() || (first == '.' && ahead.peek().is_some_and(|c| c.is_ascii_digit())) {
            let plain = self.number()?;
            return Ok((TokenKind::Literal(plain), self.spelling_since(start)));
        }
        let plain = if self.eat("'") {
            self.quoted("'").ok_or("this character literal is not closed")?;
            "'c'"
        } else if self.eat("\"\"\"") {
            self.quoted("\"\"\"").ok_or("this text block is not closed")?;
            "\"\""
        } else if self.eat("\"") {
            self.quoted("\"").ok_or("this string is not closed")?;
            "\"\""
        } else if let Some(symbol) =
            SYMBOLS.iter().find(|symbol| symbol.starts_with(first) && self.eat(symbol))
        {
            return Ok((TokenKind::Symbol, Cow::Borrowed(symbol)));
        } else {
            self.next();
            return Err("this character can stand only in a comment or a literal");
        };
        Ok((TokenKind::Literal(plain), Cow::Borrowed(&self.text[start.at..self.at])))
    }

    /// What has been read since `start`, without the characters that Java ignores in a name.
    fn spelling_since(&self, mut start: Reader) -> Cow<'t, str> {
        let written = &self.text[start.at..self.at];
        if !written.contains(|c| c == '\\' || is_ignorable(c)) {
            return Cow::Borrowed(written);
        }
        let read = std::iter::from_fn(|| if start.at < self.at { start.next() } else { None });
        read.filter(|&c| !is_ignorable(c)).collect()
    }

    fn word(&mut self) -> (TokenKind, Cow<'t, str>) {
        let start = *self;
        self.skip_while(continues_name);
        let word = self.spelling_since(start);
        let kind = match &*word {
            "true" => TokenKind::Literal("true"),
            "false" => TokenKind::Literal("false"),
            "null" => TokenKind::Literal("null"),
            word if is_keyword(word) => TokenKind::Keyword,
            _ => TokenKind::Name,
        };
        (kind, word)
    }

    /// Reads up to and including `closer`. Only a text block may hold a line break.
    fn quoted(&mut self, closer: &str) -> Option<()> {
        while !self.eat(closer) {
            let mut c = self.next()?;
            if c == '\\' {
                c = self.next()?;
            }
            if closer.len() == 1 && matches!(c, '\n' | '\r') {
                return None;
            }
        }
        Some(())
    }

    /// Reads a number, and gives a plain one of its kind.
    fn number(&mut self) -> Result<&'static str, &'static str> {
        const MALFORMED: &str = "this number is malformed";
        let mut written = String::new();
        self.skip_while(|c| {
            let exponent = if written.starts_with("0x") { 'p' } else { 'e' };
            let is_sign = matches!(c, '+' | '-') && written.ends_with(exponent);
            let is_point = c == '.' && !written.contains('.');
            let belongs = c.is_ascii_alphanumeric() || c == '_' || is_sign || is_point;
            if belongs {
                written.push(c.to_ascii_lowercase());
            }
            belongs
        });
        let integer = written.strip_suffix('l').unwrap_or(&written);
        let float = written.strip_suffix(['f', 'd']).unwrap_or(&written);
        match integer.split_at_checked(2) {
            Some(("0x", digits)) if are_digits(digits, 16) => Ok("0x1"),
            Some(("0x", _)) if float.contains('p') && is_float(&float[2..], 16, 'p') => Ok("0x1p1"),
            Some(("0b", digits)) if are_digits(digits, 2) => Ok("0b1"),
            Some(_) if integer.starts_with('0') && are_digits(integer, 10) => {
                if are_digits(integer, 8) {
                    Ok("01")
                } else {
                    Err(MALFORMED)
                }
            }
            _ if are_digits(integer, 10) => Ok("1"),
            _ if is_float(float, 10, 'e') => Ok("1.0"),
            _ => Err(MALFORMED),
        }
    }
}

fn are_digits(text: &str, radix: u32) -> bool {
    let is_digit = |c: char| c.is_digit(radix);
    text.starts_with(is_digit) && text.ends_with(is_digit) && text.chars().all(|c| c == '_' || is_digit(c))
}

fn is_float(text: &str, radix: u32, exponent: char) -> bool {
    let (mantissa, power) = text.split_once(exponent).unwrap_or((text, "0"));
    mantissa.contains(|c| c != '.')
        && mantissa.split('.').all(|part| part.is_empty() || are_digits(part, radix))
        && are_digits(power.strip_prefix(['+', '-']).unwrap_or(power), 10)
}

/// The character of the Unicode escape, or pair of them, at the start of `text`, and its length in bytes.
fn escaped_char(text: &str) -> Option<(char, usize)> {
    let (first, length) = escaped_unit(text)?;
    if let Some(c) = char::from_u32(first.into()) {
        return Some((c, length));
    }
    if let Some((second, more)) = escaped_unit(&text[length..])
        && let Some(Ok(c)) = char::decode_utf16([first, second]).next()
    {
        return Some((c, length + more));
    }
    Some((char::REPLACEMENT_CHARACTER, length))
}

fn escaped_unit(text: &str) -> Option<(u16, usize)> {
    let rest = text.strip_prefix("\\u")?.trim_start_matches('u');
    let digits = rest.get(..4).filter(|digits| !digits.starts_with('+'))?;
    Some((u16::from_str_radix(digits, 16).ok()?, text.len() - rest.len() + 4))
}

/// `Character.isJavaIdentifierStart`.
fn starts_name(c: char) -> bool {
    use GeneralCategory::{ConnectorPunctuation, CurrencySymbol, LetterNumber};
    if c.is_ascii() {
        return c.is_ascii_alphabetic() || c == '_' || c == '$';
    }
    c.general_category_group() == GeneralCategoryGroup::Letter
        || matches!(c.general_category(), LetterNumber | CurrencySymbol | ConnectorPunctuation)
}

/// `Character.isJavaIdentifierPart`.
fn continues_name(c: char) -> bool {
    use GeneralCategory::{DecimalNumber, NonspacingMark, SpacingMark};
    starts_name(c)
        || c.is_ascii_digit()
        || is_ignorable(c)
        || (!c.is_ascii() && matches!(c.general_category(), DecimalNumber | NonspacingMark | SpacingMark))
}

/// `Character.isIdentifierIgnorable`.
fn is_ignorable(c: char) -> bool {
    matches!(c, '\0'..='\u{8}' | '\u{e}'..='\u{1b}' | '\u{7f}'..='\u{9f}')
        || (!c.is_ascii() && c.general_category() == GeneralCategory::Format)
}
