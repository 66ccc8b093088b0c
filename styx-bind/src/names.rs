//! The naming option: matching a key to a field or variant that is spelled another way.

/// The characters of a name that count: not its case, `-` or `_`.
pub(crate) fn folded(name: &str) -> impl Iterator<Item = char> {
    name.chars().filter(|c| !matches!(c, '-' | '_')).flat_map(char::to_lowercase)
}

/// The name that `key` means: itself if it is among `names`, or else the only one that folds to
/// the same. With two of those it means neither, since that would be a guess.
pub(crate) fn resolve<'a>(key: &str, names: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let (mut found, mut count) = (None, 0);
    for name in names {
        if name == key {
            return Some(name);
        } else if folded(name).eq(folded(key)) {
            (found, count) = (Some(name), count + 1);
        }
    }
    found.filter(|_| count == 1)
}
