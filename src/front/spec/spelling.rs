//! Finds the name that a misspelt one is nearest to.

/// The candidate that differs from `name` in case only, or else in the fewest letters, up to a third of them.
pub fn nearest<'c>(name: &str, candidates: impl IntoIterator<Item = &'c str>) -> Option<&'c str> {
    let lower = name.to_lowercase();
    let limit = (name.chars().count() / 3).min(3);
    let close = candidates
        .into_iter()
        .filter(|other| *other != name && other.len().abs_diff(name.len()) <= 2 * limit);
    let distances = close.map(|other| (strsim::osa_distance(&lower, &other.to_lowercase()), other));
    distances.filter(|(distance, _)| *distance <= limit).min().map(|(_, other)| other)
}

/// The end of a message that names the nearest candidate; empty if none is near.
pub fn suggestion<'c>(name: &str, candidates: impl IntoIterator<Item = &'c str>) -> String {
    nearest(name, candidates).map(|other| format!("; did you mean `{other}`?")).unwrap_or_default()
}
