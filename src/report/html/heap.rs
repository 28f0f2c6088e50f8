//! Heaps drawn in SVG: a box for the variables, then one column of cells for each step away from them.

use std::collections::BTreeMap;

use super::markup::Markup;
use crate::report::{Binding, Cell, Value, long};

/// The most cells that are drawn.
const MAX_CELLS: usize = 48;

/// Sizes in pixels.
const CHARACTER: usize = 8;
const LINE: usize = 20;
const PADDING: usize = 8;
const COLUMN_GAP: usize = 48;
const ROW_GAP: usize = 28;

/// The variables or a cell, with its place in the grid.
struct Node<'a> {
    cell: Option<&'a Cell>,
    slots: &'a [Binding],
    column: usize,
    row: usize,
}

impl Node<'_> {
    fn title(&self) -> String {
        self.cell.map_or("variables".into(), |cell| {
            let note = cell.note.as_ref().map(|note| format!(" ({note})"));
            format!("#{} {}{}", cell.id, cell.class, note.unwrap_or_default())
        })
    }

    fn height(&self) -> usize {
        LINE * (1 + self.slots.len())
    }
}

struct Drawing<'a> {
    nodes: Vec<Node<'a>>,
    /// The size of every place in the grid, without the gaps.
    width: usize,
    height: usize,
}

pub fn draw(html: &mut Markup, caption: &str, variables: &[Binding], heap: &[Cell]) {
    let drawing = Drawing::new(arrange(variables, heap));
    html.nest("figure.scroll", |html| {
        html.nest("figcaption", |html| {
            html.text(caption);
            if heap.len() > MAX_CELLS {
                html.text(format!(" ({MAX_CELLS} of {} cells)", heap.len()));
            }
        });
        let corners = || drawing.nodes.iter().map(|node| (node, drawing.corner(node)));
        let width = corners().map(|(_, (x, _))| x + drawing.width + COLUMN_GAP / 2).max().unwrap_or(0);
        let height = corners().map(|(_, (_, y))| y + drawing.height + ROW_GAP).max().unwrap_or(0);
        html.element("svg", &[("width", &width), ("height", &height), ("aria-label", &caption)], |html| {
            drawing.nodes.iter().for_each(|node| drawing.node(html, node));
        });
    });
    if heap.len() > MAX_CELLS {
        html.leaf("pre", long::lines(heap).join("\n"));
    }
}

/// Places the cells breadth first. One that nothing leads to starts again in the first column of cells.
fn arrange<'a>(variables: &'a [Binding], heap: &'a [Cell]) -> Vec<Node<'a>> {
    let mut unplaced: BTreeMap<_, _> = heap.iter().map(|cell| (cell.id, cell)).collect();
    let mut nodes = vec![Node { cell: None, slots: variables, column: 0, row: 0 }];
    let mut next = 0;
    while nodes.len() <= MAX_CELLS && !unplaced.is_empty() {
        let (column, least_row, cells): (_, _, Vec<_>) = match nodes.get(next) {
            Some(node) => {
                next += 1;
                let cells = node.slots.iter().filter_map(|slot| unplaced.remove(&target(slot)?));
                (node.column + 1, node.row, cells.collect())
            }
            None => (1, 0, unplaced.pop_first().map(|(_, cell)| cell).into_iter().collect()),
        };
        for cell in cells {
            let rows = nodes.iter().filter(|node| node.column == column).map(|node| node.row + 1);
            let row = rows.fold(least_row, usize::max);
            nodes.push(Node { cell: Some(cell), slots: &cell.fields, column, row });
        }
    }
    nodes.truncate(MAX_CELLS + 1);
    nodes
}

fn target(slot: &Binding) -> Option<i64> {
    if let Value::Ref { cell } = slot.value { Some(cell) } else { None }
}

impl<'a> Drawing<'a> {
    fn new(nodes: Vec<Node<'a>>) -> Self {
        let texts =
            nodes.iter().flat_map(|node| node.slots.iter().map(Binding::to_string).chain([node.title()]));
        let width = texts.map(|text| text.chars().count()).max().unwrap_or(0) * CHARACTER + 2 * PADDING;
        let height = nodes.iter().map(Node::height).max().unwrap_or(0);
        Drawing { nodes, width, height }
    }

    fn corner(&self, node: &Node) -> (usize, usize) {
        (1 + node.column * (self.width + COLUMN_GAP), 1 + node.row * (self.height + ROW_GAP))
    }

    fn node(&self, html: &mut Markup, node: &Node) {
        let (x, y) = self.corner(node);
        let frame = if node.cell.is_some_and(|cell| cell.note.is_some()) { "rect.foreign" } else { "rect" };
        for (tag, height) in [("rect.title", LINE), (frame, node.height())] {
            html.element(tag, &[("x", &x), ("y", &y), ("width", &self.width), ("height", &height)], |_| {});
        }
        let texts = [node.title()].into_iter().chain(node.slots.iter().map(Binding::to_string));
        for (index, text) in texts.enumerate() {
            let baseline = y + index * LINE + LINE * 3 / 4;
            html.element("text", &[("x", &(x + PADDING)), ("y", &baseline)], |html| html.text(text));
        }
        for (index, slot) in node.slots.iter().enumerate() {
            let is_target = |other: &&Node| other.cell.is_some_and(|cell| Some(cell.id) == target(slot));
            if let Some(other) = self.nodes.iter().find(is_target) {
                html.element("path", &[("d", &self.arrow(node, index, other))], |_| {});
            }
        }
    }

    /// An arrow to the next column is a curve. Any other goes round through the gaps, so as to cross no box.
    fn arrow(&self, from: &Node, slot: usize, to: &Node) -> String {
        let ((left, top), (x2, y2)) = (self.corner(from), self.corner(to));
        let (x1, y1, y2) = (left + self.width, top + (slot + 1) * LINE + LINE / 2, y2 + LINE / 2);
        let route = if to.column == from.column + 1 {
            let middle = x1 + COLUMN_GAP / 2;
            format!("C{middle} {y1} {middle} {y2} {} {y2}", x2 - PADDING)
        } else {
            let lane = PADDING + (slot + from.column) % 3 * 5;
            format!("h{lane}V{}H{}V{y2}", top + self.height + lane, x2 - 2 * PADDING)
        };
        format!("M{x1} {y1}{route}H{x2}m-6 -4l6 4l-6 4")
    }
}
