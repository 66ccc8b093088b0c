//! From Rust's syntax to that of ECMAScript with its `u` flag, which JSON Schema asks for.

use regex_syntax::{
    ast::{self, AssertionKind, Ast, ClassPerlKind, ClassSet, ClassSetItem, GroupKind, Span},
    hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind},
};

/// The general categories, which have the same short names in both.
const CATEGORIES: &str = "L Lu Ll Lt Lm Lo M Mn Mc Me N Nd Nl No P Pc Pd Ps Pe Pi Pf Po \
                          S Sm Sc Sk So Z Zs Zl Zp Cc Cf Co";
/// What Rust's `\w` takes.
const WORD: &str = r"\p{Alphabetic}\p{M}\p{Nd}\p{Pc}\u200c\u200d";

/// A pattern that searches as `whole` matches, unless it has flags or Unicode word boundaries.
pub(in crate::schema::json) fn to_search(whole: &str) -> Option<String> {
    let tree = ast::parse::Parser::new().parse(whole).ok()?;
    let body = Printer { source: whole }.print(&tree)?;
    Some(if matches!(tree, Ast::Alternation(_)) {
        format!("^(?:{body})$")
    } else {
        format!("^{body}$")
    })
}

/// A pattern that finds exactly these texts, if there are any.
pub(in crate::schema::json) fn any_of<'t>(
    texts: impl IntoIterator<Item = &'t str>,
) -> Option<String> {
    let spell = |text: &str| text.chars().map(|it| literal(it, false)).collect();
    let all: Vec<String> = texts.into_iter().map(spell).collect();
    (!all.is_empty()).then(|| format!("^(?:{})$", all.join("|")))
}

/// With the `u` flag, only a character that has a meaning may be escaped.
fn literal(character: char, is_in_class: bool) -> String {
    let special = if is_in_class { r"\[]^-" } else { r"\[]^$.*+?(){}|" };
    match character {
        '\n' | '\r' | '\t' => character.escape_default().collect(),
        _ if special.contains(character) => format!("\\{character}"),
        ' '..='~' | '\u{10000}'.. => character.into(),
        _ if character.is_alphanumeric() => character.into(),
        _ => format!("\\u{:04x}", character as u32),
    }
}

fn range(start: char, end: char) -> String {
    let first = literal(start, true);
    if start == end { first } else { format!("{first}-{}", literal(end, true)) }
}

fn ranges(set: &ClassUnicode) -> String {
    set.iter().map(|it| range(it.start(), it.end())).collect()
}

/// The characters of a class, whatever its syntax.
fn characters(class: &str) -> Option<ClassUnicode> {
    match regex_syntax::parse(class).ok()?.into_kind() {
        HirKind::Class(Class::Unicode(set)) => Some(set),
        HirKind::Literal(only) => {
            let only = str::from_utf8(&only.0).ok()?.chars();
            Some(ClassUnicode::new(only.map(|it| ClassUnicodeRange::new(it, it))))
        }
        _ => Some(ClassUnicode::empty()),
    }
}

/// A class as a list of its characters, or of all others if that is shorter.
fn listed(class: &str) -> Option<String> {
    let mut set = characters(class)?;
    let is_negated = set.ranges().last().is_some_and(|last| last.end() == char::MAX);
    if is_negated {
        set.negate();
    }
    Some(match (is_negated, &*ranges(&set)) {
        (true, "") => r"[\s\S]".to_owned(),
        (false, "") => r"[^\s\S]".to_owned(),
        (true, members) => format!("[^{members}]"),
        (false, members) => format!("[{members}]"),
    })
}

/// A general category, or `\d`, which is one.
fn category(class: &str) -> Option<String> {
    let (escape, name) = match class {
        r"\d" => (r"\p", "Nd"),
        r"\D" => (r"\P", "Nd"),
        _ => class.split_at_checked(2).filter(|(escape, _)| matches!(*escape, r"\p" | r"\P"))?,
    };
    let name = name.trim_matches(['{', '}']);
    CATEGORIES.split(' ').any(|known| known == name).then(|| format!("{escape}{{{name}}}"))
}

struct Printer<'p> {
    source: &'p str,
}

impl Printer<'_> {
    fn text(&self, span: &Span) -> &str {
        &self.source[span.start.offset..span.end.offset]
    }

    fn all(&self, trees: &[Ast], separator: &str) -> Option<String> {
        Some(trees.iter().map(|it| self.print(it)).collect::<Option<Vec<_>>>()?.join(separator))
    }

    fn print(&self, tree: &Ast) -> Option<String> {
        let text = self.text(tree.span());
        Some(match tree {
            Ast::Empty(_) => String::new(),
            Ast::Flags(_) => return None,
            Ast::Literal(it) => literal(it.c, false),
            Ast::Assertion(it) => match it.kind {
                AssertionKind::StartLine | AssertionKind::StartText => "^".to_owned(),
                AssertionKind::EndLine | AssertionKind::EndText => "$".to_owned(),
                _ => return None,
            },
            Ast::ClassPerl(it) if it.kind == ClassPerlKind::Word => {
                format!("[{}{WORD}]", if it.negated { "^" } else { "" })
            }
            Ast::Dot(_) | Ast::ClassPerl(_) | Ast::ClassUnicode(_) => {
                category(text).or_else(|| listed(text))?
            }
            Ast::ClassBracketed(it) => match &it.kind {
                ClassSet::Item(item) if is_plain(item) => {
                    format!("[{}{}]", if it.negated { "^" } else { "" }, self.members(item)?)
                }
                _ => listed(text)?,
            },
            Ast::Repetition(it) => {
                let (inner, count) =
                    (self.print(&it.ast)?, self.text(&it.op.span).replace(' ', ""));
                match *it.ast {
                    Ast::Repetition(_) | Ast::Assertion(_) => format!("(?:{inner}){count}"),
                    Ast::Group(_) if inner.starts_with('\\') => format!("(?:{inner}){count}"),
                    _ => inner + &count,
                }
            }
            Ast::Group(_) if matches!(text, r"(?-u:\b)" | r"(?-u:\B)") => text[5..7].to_owned(),
            Ast::Group(it) => match &it.kind {
                GroupKind::NonCapturing(flags) if !flags.items.is_empty() => return None,
                GroupKind::NonCapturing(_) => format!("(?:{})", self.print(&it.ast)?),
                _ => format!("({})", self.print(&it.ast)?),
            },
            Ast::Alternation(it) => self.all(&it.asts, "|")?,
            Ast::Concat(it) => self.all(&it.asts, "")?,
        })
    }

    fn members(&self, item: &ClassSetItem) -> Option<String> {
        let text = self.text(item.span());
        match item {
            ClassSetItem::Literal(it) => Some(literal(it.c, true)),
            ClassSetItem::Range(it) => Some(range(it.start.c, it.end.c)),
            ClassSetItem::Union(all) => all.items.iter().map(|it| self.members(it)).collect(),
            _ if text == r"\w" => Some(WORD.to_owned()),
            _ => category(text).or_else(|| Some(ranges(&characters(&format!("[{text}]"))?))),
        }
    }
}

/// Whether the members of a class are better written one by one than worked out, as `[\s\S]` is not.
fn is_plain(item: &ClassSetItem) -> bool {
    match item {
        ClassSetItem::Union(all) => all.items.iter().all(is_plain),
        ClassSetItem::Perl(it) => !it.negated,
        ClassSetItem::Bracketed(_) => false,
        _ => true,
    }
}
