//! HTML in which text can only be text: tags are literals of this program, and all else is escaped.

use std::fmt::Display;

#[derive(Default)]
pub struct Markup(String);

/// The name and the value of an attribute.
pub type Attribute<'a> = (&'static str, &'a dyn Display);

impl Markup {
    /// Adds markup that is part of this program.
    pub fn literal(&mut self, markup: &'static str) {
        self.0 += markup;
    }

    pub fn text(&mut self, text: impl Display) {
        for c in text.to_string().chars() {
            match c {
                '&' => self.0 += "&amp;",
                '<' => self.0 += "&lt;",
                '>' => self.0 += "&gt;",
                '"' => self.0 += "&quot;",
                '\r' => {}
                _ if c.is_control() && !matches!(c, '\n' | '\t') => self.0.push('\u{fffd}'),
                _ => self.0.push(c),
            }
        }
    }

    /// Adds an element. The tag may be followed by its classes, as in `div.card.bug`.
    pub fn element(&mut self, tag: &'static str, attributes: &[Attribute], contents: impl FnOnce(&mut Self)) {
        let (name, classes) = tag.split_once('.').unwrap_or((tag, ""));
        self.0 += &format!("<{name}");
        if !classes.is_empty() {
            self.0 += &format!(" class=\"{}\"", classes.replace('.', " "));
        }
        for (attribute, value) in attributes {
            self.0 += &format!(" {attribute}=\"");
            self.text(value);
            self.0.push('"');
        }
        self.0.push('>');
        contents(self);
        self.0 += &format!("</{name}>");
    }

    /// Adds an element without attributes.
    pub fn nest(&mut self, tag: &'static str, contents: impl FnOnce(&mut Self)) {
        self.element(tag, &[], contents);
    }

    /// Adds an element that holds only text.
    pub fn leaf(&mut self, tag: &'static str, text: impl Display) {
        self.nest(tag, |html| html.text(text));
    }

    /// Adds a part that the reader opens by a click on its title.
    pub fn folded(&mut self, title: impl Display, contents: impl FnOnce(&mut Self)) {
        self.nest("details", |html| {
            html.leaf("summary", title);
            contents(html);
        });
    }

    /// Adds a heading and each item, unless there are none.
    pub fn section<T>(&mut self, heading: &str, items: &[T], mut show: impl FnMut(&mut Self, &T)) {
        if !items.is_empty() {
            self.leaf("h3", heading);
            items.iter().for_each(|item| show(self, item));
        }
    }

    pub fn finish(self) -> String {
        self.0
    }
}
