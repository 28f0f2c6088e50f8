//! The search for a shape: one symbolic heap that describes a part of each of some graphs.
//!
//! It works on columns. A [`Sketch`] is a shape under construction with the value of each of its terms in each
//! graph, and all those values come from tables.

mod backward;
mod cases;
mod each;
mod instance;
mod meant;
mod palette;
mod replay;
mod search;
mod segments;
mod settings;
mod sketch;
mod space;
mod worklist;

pub use backward::has_ways_back;
pub use cases::{Case, Kind, cases, cost};
pub use meant::Meant;
pub use palette::Palette;
pub use search::describe;
pub use segments::{with_segments, with_segments_from};
pub use settings::Candidates;
pub use sketch::{Column, Sketch, Term};
pub use space::{Aim, BURIED, INSTANCE, Sample, Space, Use};
pub use worklist::add_worklists;
