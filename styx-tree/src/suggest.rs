//! Suggestions for misspelt names.

use styx_parse::internal::excerpt;

/// The candidate that `name` is most likely a misspelling of. Case, `-` and `_` do not count.
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    const LONGEST: usize = 100;
    let fold = |text: &str| text.replace(['-', '_'], "").to_lowercase();
    let name = Some(name).filter(|name| name.len() <= LONGEST).map(fold)?;
    let length = name.chars().count();
    let allowed = if length < 3 { length.saturating_sub(1) } else { length / 3 };
    candidates
        .into_iter()
        .filter(|candidate| candidate.len() <= LONGEST)
        .map(|candidate| (strsim::osa_distance(&name, &fold(candidate)), candidate))
        .filter(|&(distance, _)| distance <= allowed)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| candidate)
}

/// "`a`, `b`, `c`", with a count in place of the tail of a long list.
pub fn list_names<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    let mut names = names.into_iter();
    let shown: Vec<_> =
        names.by_ref().take(12).map(|name| format!("`{}`", excerpt(name))).collect();
    match names.count() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}
