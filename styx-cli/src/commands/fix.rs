//! The `--fix` of `styx check`.

use styx_bind::replace_file;
use styx_settings::FileSettings;
use styx_tree::{Code, Diagnostic, Recovered};

use super::left_as_it_was;
use crate::{foreign::Foreign, input::Input};

/// Applies the certain fixes to the file that `old` was read from, and gives its new text, if any.
pub(super) fn rewrite(
    input: &Input,
    old: &Recovered,
    settings: &FileSettings,
    is_forced: bool,
) -> Result<Option<Recovered>, Diagnostic> {
    let by_content = Foreign::by_content(old).filter(|_| !is_forced);
    let by_extension = Foreign::by_extension(input).filter(|_| !is_forced);
    // Fixes would turn JSON's null into text, where `styx import` loses nothing.
    if let Some(format) = by_extension.or(by_content.filter(|&it| it == Foreign::Json)) {
        return Err(format.refusal(input));
    }
    let (Some(path), Some(fixed)) = (input.path(), settings.fix(old)) else { return Ok(None) };
    // Half a translation is neither Styx nor something that `styx import` can still read.
    let is_partial = || !fixed.errors().is_empty() || !styx_lint::check(&fixed).is_empty();
    if let Some(format) = by_content.filter(|_| is_partial()) {
        return Err(format.refusal(input));
    }
    let bytes = old.encoding().encode(fixed.source());
    if bytes.len() > old.options().get_max_size() {
        return Err(left_as_it_was(input, Code::InputTooLarge));
    }
    replace_file(path, old.encoding().encode(old.source()), &bytes)?;
    Ok(Some(fixed))
}
