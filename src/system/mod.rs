//! What the tool needs of the operating system: files that are written whole, clean interruption, threads,
//! and limits on time and memory.

pub mod characters;
pub mod cleanup;
pub mod files;
pub mod limits;
pub mod memory;
pub mod threads;
