//! Defines each shape by reachability. What a parameter says of the root is left to each use.
//!
//! GRASShopper instantiates quantifiers by the terms that it sees, so the form of these definitions matters
//! as much as their meaning. Bound names have an underscore, which no field has.

use super::shapes::Shape;
use super::{Writer, tree_links};
use crate::backend::Written;
use crate::backend::names::Scope;
use crate::backend::terms::{CODE, Terms};
use crate::ir::{Span, Type};

impl Writer<'_> {
    pub fn definitions(&mut self) -> Written<()> {
        for (name, shape) in self.shapes.values().cloned().collect::<Vec<_>>() {
            match tree_links(&shape) {
                Some(links) => self.tree(&name, &shape, &self.ghosts[&links].clone()),
                None => self.list(&name, &shape)?,
            }
        }
        Ok(())
    }

    /// The cells on the way from the root to the end, which the way does get to.
    fn list(&mut self, name: &str, shape: &Shape) -> Written<()> {
        let (class, next) = (self.layout.class(shape.class), self.layout.field(shape.class, shape.links[0]));
        let end = if shape.end.is_some() { "the_end" } else { "null" };
        let is_cell = |cell: &str| format!("Btwn({next}, the_root, {cell}, {end}) && {cell} != {end}");
        let pair = format!("forall a_cell: {class}, b_cell: {class} ::");
        let mut parts = vec![
            format!("acc({{ a_cell: {class} :: {} }})", is_cell("a_cell")),
            format!("Reach({next}, the_root, {end})"),
        ];
        if let Some(order) = shape.order {
            let mut scope = Scope::new(&self.names, &Default::default());
            let [earlier, later] = ["a_cell", "b_cell"].map(|cell| {
                let key = scope.declare(cell, Type::Int);
                scope.define(&key, format!("{cell}.{}", self.layout.field(shape.class, order.key)));
                key
            });
            let holds = Terms::new(&mut scope, CODE, Span::NONE).value(&order.holds(earlier, later))?;
            let inside = if shape.end.is_some() { is_cell("b_cell") } else { "b_cell != null".into() };
            let before = format!("Btwn({next}, the_root, a_cell, b_cell) && {inside}");
            parts.push(format!("({pair} {before} ==> a_cell == b_cell || {holds})"));
        }
        if let Some((back, _)) = shape.back {
            let (back, both) =
                (self.layout.field(shape.class, back), [is_cell("a_cell"), is_cell("b_cell")].join(" && "));
            parts.push(format!("({pair} {both} && a_cell.{next} == b_cell ==> b_cell.{back} == a_cell)"));
        }
        let params = if shape.end.is_some() { format!(", the_end: {class}") } else { String::new() };
        let header = format!("predicate {name}(the_root: {class}{params})");
        self.predicate(&header, &parts, "&*&");
        Ok(())
    }

    /// The cells from which the ghost field leads to the root. It is the inverse of the links, and
    /// GRASShopper itself keeps it free of cycles.
    fn tree(&mut self, name: &str, shape: &Shape, above: &str) {
        let class = self.layout.class(shape.class).to_owned();
        let [left, right] =
            [0, 1].map(|side| format!("a_cell.{}", self.layout.field(shape.class, shape.links[side])));
        let (one, pair) =
            ("forall a_cell in the_cells ::", "forall a_cell in the_cells, b_cell in the_cells ::");
        let hangs = |child: &str| {
            vec![
                format!("({one} {child} == null || Reach({above}, {child}, a_cell) && {child} != a_cell)"),
                format!(
                    "({pair} {child} in the_cells && Btwn({above}, {child}, b_cell, a_cell) ==> a_cell == b_cell || {child} == b_cell)"
                ),
            ]
        };
        let hints = format!("@(matching {right} yields {left}) @(matching {left} yields {right})");
        let through =
            [&left, &right].map(|child| format!("Btwn({above}, b_cell, {child}, a_cell)")).join(" || ");
        let mut properties = vec![
            ("left", hangs(&left)),
            ("right", hangs(&right)),
            ("apart", vec![format!("({one} {left} == {right} ==> {left} == null {hints})")]),
            (
                "covered",
                vec![format!("({pair} Reach({above}, b_cell, a_cell) ==> a_cell == b_cell || {through})")],
            ),
        ];
        if let Some((back, _)) = shape.back {
            let back = self.layout.field(shape.class, back);
            let linked =
                format!("({pair} {left} == b_cell || {right} == b_cell ==> b_cell.{back} == a_cell)");
            properties.push(("back", vec![linked]));
        }
        for (property, parts) in &properties {
            let header =
                format!("predicate {name}_{property}(the_cells: Set<{class}>) requires acc(the_cells)");
            self.predicate(&header, parts, "&&");
        }
        let cells = format!("{{ a_cell: {class} :: Reach({above}, a_cell, the_root) && the_root != null }}");
        let all: Vec<_> =
            properties.iter().map(|(property, _)| format!("{name}_{property}(the_cells)")).collect();
        let parts =
            [format!("exists the_cells: Set<{class}> :: acc({cells}) && acc(the_cells)"), all.join(" && ")];
        self.predicate(&format!("predicate {name}(the_root: {class})"), &parts, "&*&");
    }

    fn predicate(&mut self, header: &str, parts: &[String], connective: &str) {
        self.out.line("");
        self.out.open(format!("{header} {{"));
        for (index, part) in parts.iter().enumerate() {
            self.out.line(if index + 1 < parts.len() {
                format!("{part} {connective}")
            } else {
                part.clone()
            });
        }
        self.out.close();
    }
}
