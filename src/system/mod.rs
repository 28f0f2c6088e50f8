//! What the tool needs of the operating system: files that are written whole, clean interruption, threads.

pub mod cleanup;
pub mod files;
pub mod threads;
