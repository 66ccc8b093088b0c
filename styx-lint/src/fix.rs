//! Applies the certain fixes, in rounds.

use styx_tree::{Fix, Recovered};

use crate::{
    Lint,
    check::{habits, reportable},
    text::{Text, is_within},
};

/// How often the text may be parsed anew, which keeps the time linear.
const MAX_ATTEMPTS: usize = 200;

/// The text with the certain fixes of its syntax errors and warnings applied, if there are any.
///
/// One fix can bring another to light, so this goes on until none is left or 200 texts have been
/// tried. A fix that would add to the syntax errors is left out. Line ends stay as they are. The
/// result is a string, so write it in the [encoding](Recovered::encoding) of the original.
///
/// ```
/// let fixed = styx_lint::fix(&styx_tree::recover("server:\n  port: 80\n")).unwrap();
/// assert_eq!(fixed.source(), "server {\n  port 80\n}\n");
/// assert!(styx_lint::fix(&fixed).is_none());
/// ```
pub fn fix(recovered: &Recovered) -> Option<Recovered> {
    fix_only(recovered, |_| true)
}

/// [`fix`], as if a comment silenced each lint that `is_wanted` refuses.
///
/// ```
/// let fixed = styx_lint::fix_only(&styx_tree::recover("host = a\nname 'web'"), |_| false);
/// assert_eq!(fixed.unwrap().source(), "host a\nname 'web'");
/// ```
pub fn fix_only(recovered: &Recovered, is_wanted: impl Fn(&Lint) -> bool) -> Option<Recovered> {
    let (mut fixed, mut attempts) = (None, MAX_ATTEMPTS);
    loop {
        let latest = fixed.as_ref().unwrap_or(recovered);
        match apply_some(latest, &certain_fixes(latest, &is_wanted), &mut attempts) {
            Some(next) => fixed = Some(next),
            None => return fixed,
        }
    }
}

fn certain_fixes(recovered: &Recovered, is_wanted: impl Fn(&Lint) -> bool) -> Vec<Fix> {
    let text = Text::new(recovered);
    let habits = habits(&text);
    // What a marker such as `|` or `#` introduces is the author's text, not Styx to be mended.
    let prose = habits.iter().map(|it| &it.1).filter(|it| it.extent.end > it.span.end);
    let prose: Vec<_> = prose.map(|it| it.span.start + 1..it.extent.end).collect();
    let is_in_prose = |offset| is_within(&prose, offset);
    let first_certain = |fixes: &[Fix]| fixes.iter().find(|fix| fix.is_certain()).cloned();
    let fixes = recovered.errors().iter().filter_map(|error| first_certain(error.fixes()));
    let mut fixes: Vec<_> = fixes.filter(|fix| !start(fix).is_some_and(is_in_prose)).collect();
    // Past the cap, an error that a lint's fix added would go uncounted.
    if recovered.errors().len() <= Recovered::MAX_ERRORS {
        let wanted = reportable(&text, habits).into_iter().filter(|it| is_wanted(it.0));
        fixes.extend(wanted.filter_map(|it| first_certain(&it.1.fixes)));
    }
    outermost(fixes)
}

fn start(fix: &Fix) -> Option<usize> {
    fix.edits().next().map(|edit| edit.0.start)
}

/// Leaves for a later round each fix that lies in or touches another, even one that must wait
/// itself: the colons inside a block are what makes the block's own fix certain.
fn outermost(mut fixes: Vec<Fix>) -> Vec<Fix> {
    fixes.sort_by_key(start);
    let mut reached = None;
    fixes.retain(|fix| {
        let is_clear = start(fix) > reached;
        reached = reached.max(fix.edits().last().map(|edit| edit.0.end));
        is_clear
    });
    fixes
}

/// Applies all the fixes, or failing that some of them, without adding to the syntax errors.
fn apply_some(old: &Recovered, fixes: &[Fix], attempts: &mut usize) -> Option<Recovered> {
    if fixes.is_empty() {
        return None;
    }
    *attempts = attempts.checked_sub(1)?;
    let source = Fix::apply(old.source(), fixes).0;
    let fits = source.len() <= old.options().get_max_size();
    let new = Recovered::parse_with(source, old.options());
    if fits && new.source() != old.source() && new.errors().len() <= old.errors().len() {
        return Some(new);
    }
    let (front, back) = (fixes.len() > 1).then(|| fixes.split_at(fixes.len() / 2))?;
    apply_some(old, front, attempts).or_else(|| apply_some(old, back, attempts))
}
