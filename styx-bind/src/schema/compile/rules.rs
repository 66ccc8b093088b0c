//! The rules of `@with`.

use styx_parse::internal::{excerpt, parse_bool, parse_integer};
use styx_tree::{
    Object,
    internal::{Handle, list_names, nearest, scalar_text},
};

use super::{Compiler, invalid, key_of};
use crate::schema::{
    builtin::RULES,
    model::{Origin, Rule, Shape, TypeId},
};

impl Compiler<'_> {
    pub(super) fn rules(&mut self, written: Object<'_>) -> Box<[(Rule, Origin)]> {
        let mut rules = Vec::new();
        for entry in written {
            let (key, value) = (entry.key().text(), Handle::of(entry.value()));
            let text = scalar_text(entry.value()).unwrap_or_default();
            let count = |rule: fn(usize) -> Rule| parse_integer(&text).map(rule).map(Some);
            let rule = match &*key {
                "minItems" => count(Rule::MinItems),
                "maxItems" => count(Rule::MaxItems),
                "minEntries" => count(Rule::MinEntries),
                "maxEntries" => count(Rule::MaxEntries),
                "unique" => parse_bool(&text, false).map(|is_on| is_on.then_some(Rule::Unique)),
                _ => {
                    let help = match nearest(&key, RULES.iter().copied()) {
                        Some(near) => format!("did you mean `{near}`?"),
                        None => format!("the rules are {}", list_names(RULES.iter().copied())),
                    };
                    let message = format!("`@with` has no rule `{}`", excerpt(&key));
                    self.refuse(key_of(value), &message, &help);
                    continue;
                }
            };
            match rule {
                Ok(rule) => rules.extend(rule.map(|rule| (rule, self.origin(value)))),
                Err(error) => {
                    self.refuse(value, &format!("`{key}` must be {}", error.target), error.help);
                }
            }
        }
        let leaves_nothing = |pair| match pair {
            (Rule::MinItems(min), Rule::MaxItems(max))
            | (Rule::MinEntries(min), Rule::MaxEntries(max)) => min > max,
            _ => false,
        };
        if rules.iter().any(|lower| rules.iter().any(|upper| leaves_nothing((lower.0, upper.0)))) {
            let place = Handle::of(written.into());
            self.refuse(place, "the lower bound is above the upper bound", "swap them");
        }
        rules.into()
    }

    /// Refuses a rule that no value of `ty` could be held to.
    pub(super) fn check_rules(&mut self, rules: &[(Rule, Origin)], ty: TypeId) {
        for &(rule, origin) in rules {
            let help = match (&self.model[self.model.core(ty)], rule.is_for_items()) {
                (Shape::Any, _)
                | (Shape::Sequence(_) | Shape::Tuple(_), true)
                | (Shape::Object(_), false) => continue,
                (Shape::Union(_), _) => "put `@with` around the alternative that it is meant for",
                _ => "items belong to sequences, and entries to objects and maps",
            };
            self.report(origin, |compiler| {
                invalid(format!("this rule does not apply to `{}`", compiler.model.spell(ty)), help)
            });
        }
    }
}
