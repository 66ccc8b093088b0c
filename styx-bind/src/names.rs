//! The naming option: matching a key to a field or variant that is spelled another way.

use styx_tree::internal::nearest;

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

/// The field that the error for an unknown `key` points to: `port` for `prot`, `port:80` or
/// `[port]`, and `a.b` for the `a` that is read where it is not quoted.
pub(crate) fn meant<'a>(key: &str, fields: &[&'a str]) -> Option<&'a str> {
    let name = key.split_once([':', '=']).map_or(key.trim_matches(['[', ']']), |(name, _)| name);
    let fields = || fields.iter().copied();
    fields()
        .find(|&field| field == name)
        .or_else(|| nearest(key, fields()).filter(|_| !key.starts_with(['#', ';'])))
        .or_else(|| fields().find(|field| field.split('.').next() == Some(key)))
}

/// How many spellings [`conventions`] gives.
pub(crate) const CONVENTIONS: usize = 8;

/// `key` in each of the conventions that `#[serde(rename_all)]` has.
pub(crate) fn conventions(key: &str) -> Vec<String> {
    let mut words: Vec<String> = Vec::new();
    let mut previous = '_';
    for character in key.chars() {
        let is_break = |c: char| matches!(c, '-' | '_');
        if is_break(previous) || (character.is_uppercase() && !previous.is_uppercase()) {
            words.push(String::new());
        }
        if let Some(word) = words.last_mut().filter(|_| !is_break(character)) {
            word.extend(character.to_lowercase());
        }
        previous = character;
    }
    let capitalized = |word: &String| -> String {
        let mut rest = word.chars();
        rest.next().into_iter().flat_map(char::to_uppercase).chain(rest).collect()
    };
    let pascal: String = words.iter().map(capitalized).collect();
    let camel =
        words.iter().take(1).cloned().chain(words.iter().skip(1).map(capitalized)).collect();
    let joined = ["_", "-", ""].map(|separator| words.join(separator));
    let shouted = joined.clone().map(|spelling| spelling.to_uppercase());
    joined.into_iter().chain([camel, pascal]).chain(shouted).collect()
}

/// `key` as the name of an environment variable.
#[cfg(feature = "layers")]
pub(crate) fn screaming_snake_case(key: &str) -> String {
    conventions(key)[0].to_uppercase()
}

/// The names that `key` is near enough to be taken for a misspelling of, where no list of the real
/// ones is to be had.
pub(crate) fn misspellings(key: &str) -> Vec<String> {
    if key.len() > 40 {
        return Vec::new();
    }
    let mut guesses = [conventions(key), one_edit_away(key)].concat();
    if !key.contains(char::is_lowercase) {
        guesses.extend(one_edit_away(&key.to_lowercase()));
    }
    guesses.retain(|guess| guess != key && nearest(key, [guess.as_str()]).is_some());
    guesses
}

/// Every text that one slip of the finger would turn into `key`.
fn one_edit_away(key: &str) -> Vec<String> {
    let characters: Vec<char> = key.chars().collect();
    let edited = |at: usize, removed: usize, added: &[char]| -> Option<String> {
        Some([&characters[..at], added, characters.get(at + removed..)?].concat().iter().collect())
    };
    let mut texts = Vec::new();
    for at in 0..=characters.len() {
        if let Some(&[first, second]) = characters.get(at..at + 2) {
            texts.extend(edited(at, 2, &[second, first]));
        }
        texts.extend(edited(at, 1, &[]));
        for added in ('a'..='z').chain(['_', '-']) {
            texts.extend(edited(at, 0, &[added]).into_iter().chain(edited(at, 1, &[added])));
        }
    }
    texts
}
