//! The loop that joins testing, learning and proving.
