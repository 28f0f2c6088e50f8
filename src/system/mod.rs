//! What the tool needs of the operating system: files that are written whole, clean interruption, threads.

pub mod characters;
pub mod cleanup;
pub mod files;
pub mod threads;
