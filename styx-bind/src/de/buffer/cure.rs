//! Works out which node a refusal is about, and which other readings its visitor might take.

use styx_parse::internal::{Kind, Node};

use super::{
    align::realign,
    frame::Frame,
    reading::{Reading, WRAP},
    site::{Edit, Outcome, SEARCHED, Site},
    taker::{readings_of, unclaimed_readings},
};
use crate::{
    Error,
    de::sequence::LONE,
    error::{
        Problem,
        refusal::{Found, Refusal},
    },
    serde_private::{Expects, FIELD_IDENTIFIER},
};

/// A node that a refusal may be about, and the changes to it that might cure the refusal.
pub(super) struct Suspect {
    pub(super) at: usize,
    /// Whether the refusal would be of the value inside the sequence that it is offered as.
    is_inner: bool,
    cures: Vec<Node>,
}

impl Site<'_, '_, '_> {
    /// The key or scalar that a refusal names by its address.
    pub(super) fn subject(&self, refusal: &Refusal) -> Option<usize> {
        let Found::Text(offset) = refusal.found else { return None };
        self.text_at(offset)
    }

    /// Whether `refusal` could be of the node that `edit` puts in place.
    pub(super) fn is_about(&self, refusal: &Refusal, (at, node): Edit) -> bool {
        match refusal.found {
            Found::Text(_) => self.subject(refusal) == Some(at),
            Found::Unknown => false,
            found => [node, unwrapped(node)].iter().any(|it| self.binder.found_as(it) == found),
        }
    }

    /// The nodes that a refusal with no address may be about. Also gives
    /// whether none of that kind has one, whatever its value.
    pub(super) fn suspects(&mut self, frame: Frame, refusal: &Refusal) -> (Vec<Suspect>, bool) {
        let (mut suspects, mut is_hopeless) = (Vec::new(), true);
        for at in self.extent(frame) {
            let node = self.tape[at];
            if self.has(at, SEARCHED) {
                continue;
            }
            for (offered, is_inner) in [(node, false), (unwrapped(node), true)] {
                let is_of_kind = match refusal.found {
                    _ if is_inner && offered == node => false,
                    // An array of bytes has taken the text for its bytes.
                    Found::Unknown => {
                        matches!(Expects::of(refusal), Expects::Bytes) && node.mark == 0
                    }
                    found => could_be(&offered, found),
                };
                let is_elsewhere = |site: &mut Self| {
                    let fact = site.fact(at).filter(|_| site.tape[at].kind.is_container());
                    fact.is_some_and(|fact| {
                        !is_inner && !fact.takers.iter().any(|it| it.made(refusal))
                    })
                };
                let cures = if is_of_kind { self.cures(at, is_inner, refusal) } else { continue };
                // One with no cure matters only as a rival to an earlier one that has.
                if cures.is_empty() && suspects.is_empty() || is_elsewhere(self) {
                    continue;
                }
                is_hopeless = false;
                if refusal.found == Found::Unknown
                    || self.binder.found_as(&offered) == refusal.found
                {
                    suspects.push(Suspect { at, is_inner, cures });
                }
            }
        }
        (suspects, is_hopeless)
    }

    /// The last suspect in whose place the visitor that made the refusal at `turn` would refuse
    /// poison, and its cures. Poison in an earlier node can look the same, but not in a later one.
    pub(super) fn identify(
        &mut self,
        frame: Frame,
        base: &Outcome,
        turn: usize,
        suspects: Vec<Suspect>,
    ) -> Result<Option<(usize, Vec<Node>)>, Error> {
        let refusal = &base.log[turn];
        let mut alike = self.extent(Frame::Whole).filter(|&at| {
            could_be(&self.tape[at], refusal.found) || self.tape[at].mark & WRAP != 0
        });
        if let [only] = &suspects[..]
            && matches!(
                refusal.found,
                Found::Integer(_) | Found::Float(_) | Found::Bool(_) | Found::Copy(_)
            )
            && !alike.any(|at| {
                at != only.at
                    && (self.tape[at].mark & WRAP != 0
                        || self.is_about(refusal, (at, self.tape[at])))
            })
        {
            return Ok(Some((only.at, only.cures.clone())));
        }
        let mut found = None;
        for Suspect { at, is_inner, cures } in suspects {
            if cures.is_empty() && found.is_none() {
                continue;
            }
            match self.is_named_at(frame, base, turn, at)? {
                Some(true) => return Ok(Some((at, cures))),
                Some(false) => continue,
                None => {}
            }
            // A flattened struct refuses a poison key before its map can, and any struct ignores a bad name.
            let is_for_map = self.is_key(at) && base.log[turn].expected() != Some(FIELD_IDENTIFIER);
            let how = if is_for_map { Reading::BadName } else { Reading::Poison };
            let mut edit = self.failing(at, how);
            edit.1.mark |= if is_inner { WRAP } else { 0 };
            let log = self.probe(frame, &[edit])?.log;
            let is_failed = |it: &Refusal| matches!(it.found, Found::Poison | Found::BadName);
            let same = base.log[..turn].iter().zip(&log).take_while(|(old, new)| old == new);
            let mut there = match realign(&base.log[..turn], &log, is_failed) {
                // The refusals from inside a made-up list have nothing to line up with.
                _ if self.tape[at].mark & WRAP != 0 && !is_inner => {
                    log[same.count()..].iter().take(usize::MAX)
                }
                Ok(now) => log[now..].iter().take(1),
                Err(earliest) => log[earliest..].iter().take(usize::MAX),
            };
            if there.any(|it| is_failed(it) && it.expected() == base.log[turn].expected()) {
                found = Some((at, cures));
                if log.starts_with(&base.log[..turn]) {
                    break;
                }
            } else if found.is_some() && log.starts_with(&base.log[..=turn]) {
                break;
            }
        }
        Ok(found)
    }

    /// Whether the number or bool that is refused at `turn` is the one at `at`. Another value there
    /// shows that for certain, unless it changes the course of the run.
    fn is_named_at(
        &mut self,
        frame: Frame,
        base: &Outcome,
        turn: usize,
        at: usize,
    ) -> Result<Option<bool>, Error> {
        let found = base.log[turn].found;
        let other = match found {
            Found::Integer(_) => Reading::OtherInteger,
            Found::Float(_) => Reading::OtherFloat,
            Found::Bool(_) if self.tape[at].kind.has_text() => Reading::OtherBool,
            _ => return Ok(None),
        };
        let edit = (at, other.within(self.tape[at]));
        let log = self.probe(frame, &[edit])?.log;
        let is_same_step = |(old, new): (&Refusal, &Refusal)| {
            old == new
                || old.found == found
                    && old.expected() == new.expected()
                    && self.is_about(new, edit)
        };
        let has_same_course =
            log.len() > turn && base.log[..=turn].iter().zip(&log).all(is_same_step);
        Ok(has_same_course.then(|| log[turn].found != found))
    }

    /// The marks for the node at `at` that the visitor which made `refusal` might take.
    pub(super) fn cures(&mut self, at: usize, is_inner: bool, refusal: &Refusal) -> Vec<Node> {
        let (node, expects) = (self.tape[at], Expects::of(refusal));
        if node.kind == Kind::Sequence {
            return Vec::new();
        } else if matches!(expects, Expects::List | Expects::Tuple) && self.options.loose {
            // The parts of a duration were made for another visitor than the list's.
            let element = if Reading::of(&node).is_duration() { self.plain(at) } else { node };
            let wrapped = Node { mark: element.mark | WRAP, ..element };
            let may_wrap =
                node.mark & (WRAP | LONE) == 0 && !self.is_key(at) && refusal.is_by_type();
            return Vec::from_iter((may_wrap && !self.is_banned(at, &wrapped)).then_some(wrapped));
        }
        let (plain, words) = (Reading::of(&self.plain(at)), refusal.expected().unwrap_or_default());
        let mut readings = readings_of(expects, &node, self.source, self.options);
        match (&refusal.problem, expects) {
            (Problem::WrongLength { .. }, _) => readings.retain(|&it| it == Reading::Bytes),
            (_, Expects::Anything) => readings = vec![plain, Reading::Text],
            (_, Expects::Other) if refusal.is_by_type() => readings.insert(0, plain),
            _ if refusal.is_by_type() && node.kind.has_text() => {
                // Once it has been seen to keep to its range, its words are believed.
                let class = self.notes[at].class.map(|class| &self.memory()[class]);
                let is_believed =
                    class.is_some_and(|it| it.wants(words, Reading::Widened).is_some());
                if !is_believed {
                    readings.extend(unclaimed_readings(expects, &self.text(at), self.options));
                }
            }
            _ if refusal.is_by_type() => {}
            // It took this type of value and refused the value itself.
            (_, Expects::Other | Expects::Identifier) => readings = vec![plain],
            (_, Expects::Text) if Reading::of(&node) == Reading::Bytes => {}
            _ => readings.clear(),
        }
        let mark =
            |reading: Reading| if is_inner { reading.within(node) } else { reading.on(node) };
        if node.kind.has_text()
            && self.is_banned(at, &mark(Reading::Text))
            && readings.contains(&Reading::Text)
            && !matches!(expects, Expects::Enum)
        {
            readings.insert(0, Reading::TextAsBytes);
        }
        readings.dedup();
        if let Some(class) = self.notes[at].class.filter(|_| !is_inner) {
            let known = &self.shared().memory[class];
            readings.retain(|&reading| known.wants(words, reading) != Some(false));
        }
        readings.into_iter().map(mark).filter(|it| *it != node && !self.is_banned(at, it)).collect()
    }
}

fn unwrapped(node: Node) -> Node {
    Node { mark: node.mark & !WRAP, ..node }
}

/// Whether `node` is offered as the same type of value as `found`. This is cheaper than asking
/// for its value.
fn could_be(node: &Node, found: Found) -> bool {
    match (Reading::of(node), found) {
        _ if node.mark & WRAP != 0 => found == Found::Sequence,
        (Reading::Text, Found::Object) => node.kind.is_object(),
        (Reading::Text, Found::Sequence) => node.kind == Kind::Sequence,
        (Reading::Text, Found::Unit) => node.kind.is_unit(),
        (Reading::Text, Found::Copy(_)) => node.kind.has_text(),
        (Reading::Text, _) => false,
        (Reading::Integer | Reading::Signed, Found::Integer(_))
        | (Reading::F32 | Reading::F64, Found::Float(_))
        | (Reading::Bool, Found::Bool(_))
        | (Reading::DurationAsSequence, Found::Sequence)
        | (Reading::DurationAsMap | Reading::TomlDatetime, Found::Object) => true,
        (Reading::Bytes | Reading::Source | Reading::TextAsBytes | Reading::Spelled, found) => {
            matches!(found, Found::Copy(_))
        }
        _ => false,
    }
}
