//! Qualified names, such as `java.util.List`.

/// The last part of a qualified name.
pub fn simple(name: &str) -> &str {
    name.rsplit('.').next().unwrap_or(name)
}
