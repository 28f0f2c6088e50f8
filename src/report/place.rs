//! Names a line of a source file for a reader.

/// A line as a reader would name it: `line 7`, or `List.java:7` if it is in another file than the entry.
pub(super) fn place(file: Option<&str>, line: u32) -> String {
    match (file, line) {
        (None, 0) => String::new(),
        (None, _) => format!("line {line}"),
        (Some(file), 0) => file.into(),
        (Some(file), _) => format!("{file}:{line}"),
    }
}

/// A message after the place that it speaks of, if there is one.
pub(super) fn placed(file: Option<&str>, line: u32, message: &str) -> String {
    let place = place(file, line);
    if place.is_empty() { message.into() } else { format!("{place}: {message}") }
}
