//! Sorting entries and elements, with their comments.

use std::{cmp::Ordering, ops::Range};

use styx_parse::internal::Kind;

use super::{
    Editor, Outcome,
    comment::Spot,
    overlay::{Chain, Id, Item, Overlay, Span},
};
use crate::{Entry, ToPath, Value};

/// What blank lines mean to a sort. Either way, the comments that head an object or sequence and
/// those that end it stay put, if a blank line parts them from its children.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sorting {
    /// Blank lines divide the children into groups. Each is sorted by itself, and the comments
    /// between groups stay put. Children that each stand alone between blank lines are one group,
    /// up to a comment that also stands alone.
    WithinGroups,
    /// All the children are sorted together. One that stood alone between blank lines still does,
    /// and other blank lines stay if no child crosses them. A comment between groups travels with
    /// the child below it.
    AcrossGroups,
}

impl Editor {
    /// Sorts an object by its keys, or a sequence of scalars by their text. Text is compared by
    /// code point, so `10` comes before `9`. Keys such as `@schema` come first.
    ///
    /// ```
    /// use styx_tree::Sorting;
    ///
    /// let mut document = styx_tree::parse("// Licence.\n\nd 4 // four\nc 3\n\nb 2\na 1\n")?;
    /// document.edit(|editor| editor.sort("", Sorting::WithinGroups))?;
    /// assert_eq!(document.to_string(), "// Licence.\n\nc 3\nd 4 // four\n\na 1\nb 2\n");
    /// document.edit(|editor| editor.sort("", Sorting::AcrossGroups))?;
    /// assert_eq!(document.to_string(), "// Licence.\n\na 1\nb 2\nc 3\nd 4 // four\n");
    /// # Ok::<(), styx_tree::Diagnostic>(())
    /// ```
    pub fn sort(&mut self, container: impl ToPath, sorting: Sorting) -> Outcome {
        let path = container.to_path()?;
        let (overlay, path) = (&mut self.0, path.segments());
        let item = overlay.find(path)?;
        let Some(container) = overlay.open(item) else {
            let why = "only an object or a sequence can be sorted";
            return Err(overlay.refuse(item, path, why, "name the one that holds this value"));
        };
        let mut names = Vec::new();
        for child in overlay.children(container) {
            let Some(name) = overlay.name(child) else {
                let why = "this sequence holds more than scalars, so it has no order of its own";
                return Err(overlay.refuse(item, path, why, "sort it with a comparison"));
            };
            names.push((name.kind.is_scalar(), name.text(&overlay.store.source)));
        }
        let order = overlay.order(container, sorting, |a, b| names[a].cmp(&names[b]));
        overlay.rearrange(container, &order, sorting);
        Ok(())
    }

    /// Sorts an object's entries by `compare`, which must be a total order. Equal ones keep their
    /// order. The entries are views of a copy of the object, so their paths and spans are not the
    /// document's.
    ///
    /// ```
    /// use styx_tree::{Entry, Sorting};
    ///
    /// let mut document = styx_tree::parse("db.port 1\nname x\nlog on\n")?;
    /// let is_object = |entry: Entry| entry.value().as_object().is_some();
    /// document.edit(|editor| {
    ///     editor.sort_entries_by("", Sorting::AcrossGroups, |a, b| is_object(a).cmp(&is_object(b)))
    /// })?;
    /// assert_eq!(document.to_string(), "name x\nlog on\ndb.port 1\n");
    /// # Ok::<(), styx_tree::Diagnostic>(())
    /// ```
    pub fn sort_entries_by(
        &mut self,
        object: impl ToPath,
        sorting: Sorting,
        mut compare: impl FnMut(Entry<'_>, Entry<'_>) -> Ordering,
    ) -> Outcome {
        let object = self.0.find_like(object.to_path()?.segments(), Kind::Braced, OTHER_METHOD)?;
        let view = self.0.view(self.0.containers[object].item);
        let entries = Vec::from_iter(view.entries());
        let order = self.0.order(object, sorting, |a, b| compare(entries[a], entries[b]));
        self.0.rearrange(object, &order, sorting);
        Ok(())
    }

    /// Like [`sort_entries_by`](Editor::sort_entries_by), for the elements of a sequence.
    ///
    /// ```
    /// use styx_tree::{Sorting, Value};
    ///
    /// let mut document = styx_tree::parse("ports (443 0x50 8080)")?;
    /// let port = |value: Value| value.parse::<u16>().ok();
    /// document.edit(|editor| {
    ///     editor.sort_elements_by("ports", Sorting::AcrossGroups, |a, b| port(a).cmp(&port(b)))
    /// })?;
    /// assert_eq!(document.to_string(), "ports (0x50 443 8080)");
    /// # Ok::<(), styx_tree::Diagnostic>(())
    /// ```
    pub fn sort_elements_by(
        &mut self,
        sequence: impl ToPath,
        sorting: Sorting,
        mut compare: impl FnMut(Value<'_>, Value<'_>) -> Ordering,
    ) -> Outcome {
        let path = sequence.to_path()?;
        let sequence = self.0.find_like(path.segments(), Kind::Sequence, OTHER_METHOD)?;
        let view = self.0.view(self.0.containers[sequence].item);
        let elements = Vec::from_iter(view.elements());
        let order = self.0.order(sequence, sorting, |a, b| compare(elements[a], elements[b]));
        self.0.rearrange(sequence, &order, sorting);
        Ok(())
    }
}

pub(super) const OTHER_METHOD: &str = "an object has entries, and a sequence has elements";

/// How the children of a container stand on the page.
struct Spacing {
    /// Whether a blank line comes before each child, and after the last. Both ends count as one.
    is_parted: Vec<bool>,
    /// Whether a loose comment comes before each child but the first.
    has_heading: Vec<bool>,
}

impl Spacing {
    fn is_alone(&self, child: usize) -> bool {
        self.is_parted[child] && self.is_parted[child + 1]
    }

    fn groups(&self) -> Vec<Range<usize>> {
        let starts_group = |&child: &usize| {
            let is_in_run = self.is_alone(child - 1) && self.is_alone(child);
            self.has_heading[child] || (self.is_parted[child] && !is_in_run)
        };
        let length = self.has_heading.len();
        let ends = (1..length).filter(starts_group).chain([length]);
        ends.scan(0, |start, end| Some(std::mem::replace(start, end)..end)).collect()
    }
}

impl Overlay {
    fn spacing(&self, container: Id) -> Spacing {
        let (mut is_parted, mut has_heading) = (Vec::new(), Vec::new());
        for (position, child) in self.children(container).enumerate() {
            let line = self.lines(child).0;
            let is_new_group = position > 0 && self.is_parted(line);
            is_parted.push(position == 0 || is_new_group);
            has_heading.push(is_new_group && self.whole_gap(line).contains("//"));
        }
        is_parted.push(true);
        Spacing { is_parted, has_heading }
    }

    /// The children's present positions, in their sorted order.
    fn order(
        &self,
        container: Id,
        sorting: Sorting,
        mut compare: impl FnMut(usize, usize) -> Ordering,
    ) -> Vec<usize> {
        let mut order = Vec::from_iter(0..self.containers[container].len);
        let mut sort = |group: &mut [usize]| group.sort_by(|&a, &b| compare(a, b));
        match sorting {
            Sorting::AcrossGroups => sort(&mut order),
            Sorting::WithinGroups => {
                self.spacing(container).groups().into_iter().for_each(|it| sort(&mut order[it]));
            }
        }
        order
    }

    fn rearrange(&mut self, container: Id, order: &[usize], sorting: Sorting) {
        if order.is_sorted() {
            return;
        }
        let old = Vec::from_iter(self.children(container));
        let new = Vec::from_iter(order.iter().map(|&position| old[position]));
        let lines_of = |children: &[Id]| {
            let runs = children.iter().map(|&child| self.lines(child));
            Vec::from_iter(runs.flat_map(|(first, last)| self.linked(first, last)))
        };
        let (old_lines, new_lines) = (lines_of(&old), lines_of(&new));
        let shares_lines = old_lines.iter().any(|&it| !self.starts_line(it) || !self.ends_line(it));
        let needs_lines = old_lines.iter().enumerate().any(|(position, &line)| {
            let Item { lead, trail, .. } = self.items[line];
            [lead, trail].iter().any(|&span| self.text(span).contains("//"))
                || (position > 0 && self.whole_gap(line).contains("//"))
                || self.ends_in_heredoc(line)
        });
        if shares_lines && !needs_lines {
            self.swap_in_rows(&old_lines, &new_lines);
        } else {
            for &line in old_lines.iter().filter(|_| shares_lines) {
                self.isolate(line, Spot::Above);
            }
            self.lay_gaps(container, &old, order, sorting);
            self.swap_line_ends(&old_lines, &new_lines);
        }
        let mut previous = self.items[old_lines[0]].previous;
        let after = self.items[old_lines[old_lines.len() - 1]].next;
        for &line in new_lines.iter().chain([&after]) {
            self.join(std::mem::replace(&mut previous, line), line);
        }
        self.reorder(container, &new);
        if self.containers[container].kind == Kind::Sequence {
            new.windows(2).for_each(|pair| self.keep_apart(pair[0], pair[1]));
        }
    }

    /// Gives each of `new` the surroundings that the item of `old` in its position had.
    fn swap_in_rows(&mut self, old: &[Id], new: &[Id]) {
        let places = Vec::from_iter(old.iter().map(|&line| self.items[line]));
        for (&line, Item { inherited, gap, lead, trail, .. }) in new.iter().zip(places) {
            self.items[line] = Item { inherited, gap, lead, trail, ..self.items[line] };
        }
    }

    /// Decides what stands above each child in its new position.
    fn lay_gaps(&mut self, container: Id, old: &[Id], order: &[usize], sorting: Sorting) {
        let spacing = self.spacing(container);
        let firsts = Vec::from_iter(old.iter().map(|&child| self.lines(child).0));
        let gaps: Vec<(Chain, Span)> =
            firsts.iter().map(|&line| (self.items[line].inherited, self.items[line].gap)).collect();
        let blank_line = self.keep(self.newline_near(firsts[0]));
        let mut reached = 0;
        for (position, &child) in order.iter().enumerate() {
            let line = firsts[child];
            // A blank line stays if no child has crossed it.
            let is_uncrossed = reached == position && spacing.is_parted[position];
            reached = reached.max(child + 1);
            let stays = position == 0 || sorting == Sorting::WithinGroups;
            let travels = spacing.has_heading[child] && sorting == Sorting::AcrossGroups;
            let heading = (stays && travels).then(|| self.whole_gap(line));
            let is_parted =
                |above: usize| is_uncrossed || spacing.is_alone(above) || spacing.is_alone(child);
            (self.items[line].inherited, self.items[line].gap) = match () {
                () if stays => gaps[position],
                () if travels => gaps[child],
                () if is_parted(order[position - 1]) => (None, blank_line),
                () => (None, Span::default()),
            };
            if let Some(heading) = heading {
                let lines = heading.split_inclusive('\n').skip_while(|line| !line.contains("//"));
                let heading = self.keep(&String::from_iter(lines));
                self.extend_gap(line, heading);
            }
        }
    }

    /// Leaves commas and line ends in their positions, since the last line may have neither.
    fn swap_line_ends(&mut self, old: &[Id], new: &[Id]) {
        let ending = |overlay: &Self, line: Id| {
            let trail = overlay.text(overlay.items[line].trail);
            let newline = if trail.ends_with('\n') { overlay.newline_near(line) } else { "" };
            (trail.trim_start().starts_with(','), newline)
        };
        let endings = Vec::from_iter(old.iter().map(|&line| ending(self, line)));
        for (&line, (has_comma, newline)) in new.iter().zip(endings) {
            if ending(self, line) != (has_comma, newline) {
                let comma = if has_comma && !self.ends_in_heredoc(line) { "," } else { "" };
                let comment = self.notes(line).beside.unwrap_or_default();
                self.items[line].trail = self.keep(&[comma, &comment, newline].concat());
            }
        }
    }
}
