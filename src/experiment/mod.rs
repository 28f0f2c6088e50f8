//! Experiments: programs, configurations and seeds from a file, and what came of them as tables.

mod latex;
mod plan;
mod render;
mod table;
mod tabulate;
mod trial;
mod trials;

pub use plan::Plan;
pub use render::Format;
pub use table::Tables;
pub use trials::Study;
