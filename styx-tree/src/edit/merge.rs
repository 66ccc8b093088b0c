//! Merging one document into another, with the comments of both.

use foldhash::{HashMap, HashSet};
use styx_parse::internal::Kind;

use super::{
    Editor, Outcome,
    clipping::Clipping,
    notes::{CommentLines, lines_of, plain},
    overlay::{Id, Item, Overlay, ROOT, Slot},
};
use crate::{Document, KeyPath, Segment, ValueBuf, write::too_deep};

impl Editor {
    /// Lays `later` over this document.
    ///
    /// Objects merge deeply, whatever their form, and new keys go last, but for a `@schema` that
    /// opens `later`. A scalar, a sequence or unit replaces what was there.
    ///
    /// A tag is one choice among several, so two objects of which one is written as a tag merge
    /// only if they agree on it: a later tag merges into an object whose only key is its name,
    /// which becomes a tag too, and an earlier tag takes in an object that has its name. Otherwise
    /// the later value replaces the earlier.
    ///
    /// The comments of both stay, and one that both have in the same place is written once. Those
    /// inside a value that is replaced move above its key.
    ///
    /// ```
    /// let mut document = styx_tree::parse("db.host h // primary\nlog @file\"x\"\n")?;
    /// let later = styx_tree::parse("// Not root.\ndb.user app\nlog @stderr\n")?;
    /// document.edit(|editor| editor.merge(&later))?;
    /// assert_eq!(
    ///     document.to_string(),
    ///     "db.host h // primary\n// Not root.\ndb.user app\nlog @stderr\n",
    /// );
    /// # Ok::<(), styx_tree::Diagnostic>(())
    /// ```
    pub fn merge(&mut self, later: &Document) -> Outcome {
        self.merge_with(later, |_| false)
    }

    /// Like [`merge`](Editor::merge), for a caller who knows which objects are enums.
    ///
    /// `is_enum` is given the path of two objects that both have keys, and of which neither is a
    /// tag, unless the earlier one's only key is in the later. If it says yes, the later one
    /// replaces the earlier. The root's path is empty.
    ///
    /// ```
    /// let mut document = styx_tree::parse("log.file x\npool.min 1\n")?;
    /// let later = styx_tree::parse("log.stderr\npool.max 9\n")?;
    /// document.edit(|editor| editor.merge_with(&later, |path| path.to_string() == "log"))?;
    /// assert_eq!(document.to_string(), "log.stderr\npool.min 1\npool.max 9\n");
    /// # Ok::<(), styx_tree::Diagnostic>(())
    /// ```
    pub fn merge_with(
        &mut self,
        later: &Document,
        mut is_enum: impl FnMut(&KeyPath) -> bool,
    ) -> Outcome {
        later.check_valid()?;
        let limits = self.0.store.options;
        self.0.check_length(&[], later.source().len())?;
        if later.root().0.depth() - 1 > limits.get_max_depth() {
            return Err(too_deep(limits).build());
        }
        let mut merger = Merger {
            ours: &mut self.0,
            theirs: Overlay::new(later.clone()),
            is_enum: &mut is_enum,
            path: KeyPath::new(),
            known: HashMap::default(),
        };
        merger.root();
        Ok(())
    }
}

/// Its methods take an item of `ours`, and the `other` one of `theirs` at the same path.
struct Merger<'a> {
    ours: &'a mut Overlay,
    theirs: Overlay,
    is_enum: &'a mut dyn FnMut(&KeyPath) -> bool,
    path: KeyPath,
    /// The comments that stand directly between each pair of our brackets.
    known: HashMap<Id, HashSet<String>>,
}

impl Merger<'_> {
    fn root(&mut self) {
        let Some(root) = self.ours.open(ROOT) else { return };
        // A document with nothing in it has no habits of its own yet.
        if self.ours.store.tape[0].len == 0 && self.ours.containers[root].len == 0 {
            self.ours.unit = self.theirs.unit().to_owned().into();
            if !self.ours.store.source[..self.ours.original_length].contains('\n') {
                self.ours.newline = self.theirs.newline;
            }
        }
        if !self.can_merge(ROOT, ROOT) {
            let mut comments = CommentLines::new();
            for child in Vec::from_iter(self.ours.children(root)) {
                let inside = self.ours.comments_inside(child);
                comments.extend(self.ours.comments_around(child).chain(inside));
                self.ours.drop_comments(child);
                self.ours.remove(child);
            }
            self.ours.add_loose(self.ours.containers[root].closer, &comments);
        }
        self.entries(ROOT, ROOT);
    }

    /// Whether both values are objects, and no choice of a variant says that one must go.
    fn can_merge(&mut self, item: Id, other: Id) -> bool {
        if !self.ours.kind_of(item).is_object() || !self.theirs.kind_of(other).is_object() {
            return false;
        }
        let Some((ours, theirs)) = self.ours.open(item).zip(self.theirs.open(other)) else {
            return false;
        };
        let shares_key = self.theirs.children(theirs).any(|child| {
            let key = self.theirs.items[child].key.segment(&self.theirs.store.source);
            self.ours.child(ours, &key).is_some()
        });
        let (ours, theirs) = (&self.ours.containers[ours], &self.theirs.containers[theirs]);
        let is_same_choice = shares_key && ours.len == 1;
        if is_same_choice || ours.kind == Kind::Tag || theirs.kind == Kind::Tag {
            return is_same_choice;
        }
        ours.len == 0 || theirs.len == 0 || !(self.is_enum)(&self.path)
    }

    fn entries(&mut self, item: Id, other: Id) {
        let Some(theirs) = self.theirs.open(other) else { return };
        let (mut heading, footer) = self.border_comments(item, theirs);
        for (position, child) in
            Vec::from_iter(self.theirs.children(theirs)).into_iter().enumerate()
        {
            // A change of form can give the object another container at any step.
            let Some(ours) = self.ours.open(item) else { return };
            let key = self.theirs.items[child].key.segment(&self.theirs.store.source);
            let line = self.theirs.lines(child).0;
            let gap = std::mem::take(&mut self.theirs.items[line].gap);
            let mut loose = std::mem::take(&mut heading);
            loose.extend(lines_of(self.theirs.text(gap), |_| true));
            let mut loose = self.unknown(item, loose);
            let has_comments = loose.iter().any(|line| !line.is_empty());
            if let Some(existing) = self.ours.child(ours, &key) {
                if has_comments {
                    let line = self.ours.outside_tags(self.ours.lines(existing).0);
                    loose.insert(0, String::new());
                    self.ours.add_loose(line, &loose);
                }
                self.path.push(key);
                self.entry(existing, child);
                self.path.pop();
                continue;
            }
            let clipping = self.theirs.clip(child);
            let is_heading = position == 0 && (has_comments || clipping.was_apart);
            if is_heading && loose.first().is_none_or(|line| !line.is_empty()) {
                loose.insert(0, String::new());
            }
            let clipping = Clipping { loose, ..clipping };
            if item == ROOT && position == 0 && matches!(&key, Segment::Tag(it) if it == "@schema")
            {
                self.ours.put(ours, 0, &clipping);
            } else {
                self.ours.paste(ours, self.ours.containers[ours].len, &clipping);
            }
        }
        heading.extend(footer);
        self.add_footer(item, heading);
    }

    fn entry(&mut self, item: Id, other: Id) {
        if self.can_merge(item, other) {
            if self.theirs.kind_of(other) == Kind::Tag && self.ours.kind_of(item) != Kind::Tag {
                self.make_tag(item);
            }
            self.entries(item, other);
        } else if !self.ours.is_written_as(item, &self.theirs, other) {
            return self.replace(item, other);
        }
        if self.theirs.dotted(other).is_none() {
            self.ours.annotate(item, &self.theirs.notes(other));
        }
    }

    fn replace(&mut self, item: Id, other: Id) {
        let mut orphans = self.ours.comments_inside(item);
        if !orphans.is_empty() {
            let inside = self.theirs.comments_inside(other);
            let kept: HashSet<String> = self.theirs.comments_around(other).chain(inside).collect();
            orphans.retain(|comment| !kept.contains(comment));
        }
        self.overwrite(item, &().into(), &orphans);
        self.ours.fill(item, &self.theirs.clip(other).body);
    }

    /// Writes our object of one key as a tag, so that a further merge knows it for a choice too.
    fn make_tag(&mut self, item: Id) {
        let Some(ours) = self.ours.open(item) else { return };
        let child = self.ours.child_at(ours, 0);
        let name = self.ours.items[child].key.text(&self.ours.store.source);
        let tag = ValueBuf::tag_with_valid_name(&name, self.ours.snapshot(child));
        let kept: HashSet<String> = self.ours.comments_inside(child).into_iter().collect();
        let mut orphans = self.ours.comments_inside(item);
        orphans.retain(|comment| !kept.contains(comment));
        self.overwrite(item, &tag, &orphans);
    }

    /// Replaces our value, and writes the comments that would go with it above its key.
    fn overwrite(&mut self, item: Id, value: &ValueBuf, orphans: &[String]) {
        if self.ours.dotted(item).is_some() {
            self.ours.drop_comments(item);
        }
        self.ours.replace(item, value);
        self.ours.add_above(self.ours.outside_tags(item), orphans);
    }

    /// The comments that their object has before and after its entries. One beside its opening
    /// bracket goes beside ours instead, if there is room.
    fn border_comments(&mut self, item: Id, theirs: Id) -> (CommentLines, CommentLines) {
        let container = &self.theirs.containers[theirs];
        if !matches!(container.kind, Kind::Root | Kind::Braced) {
            return Default::default();
        }
        let (opener, closer) = (container.opener, container.closer);
        let lines = |text: &str| lines_of(text, |_| true);
        let mut heading = lines(&self.theirs.print_value(opener));
        let beside = self.theirs.notes(opener).beside.map(|it| plain(it.trim_start()).to_owned());
        let beside = self.unknown(item, Vec::from_iter(beside));
        let ours = self.ours.open(item).map(|ours| &self.ours.containers[ours]);
        let our_opener = ours.filter(|it| it.kind == Kind::Braced).map(|it| it.opener);
        match our_opener
            .filter(|&it| self.ours.ends_line(it) && self.ours.notes(it).beside.is_none())
        {
            Some(opener) if !beside.is_empty() => {
                let trail = [" ", &beside[0], self.ours.newline_near(opener)].concat();
                self.ours.items[opener].trail = self.ours.keep(&trail);
            }
            _ => heading.extend(beside),
        }
        let mut footer = lines(&self.theirs.whole_gap(closer));
        footer.extend(lines(&self.theirs.print_value(closer)));
        (heading, footer)
    }

    fn add_footer(&mut self, item: Id, footer: CommentLines) {
        let mut footer = self.unknown(item, footer);
        while footer.pop_if(|line| line.is_empty()).is_some() {}
        let Some(ours) = self.ours.open(item).filter(|_| !footer.is_empty()) else { return };
        let place = match self.ours.containers[ours].kind {
            Kind::Tag => self.ours.outside_tags(item),
            Kind::Root | Kind::Braced => self.ours.containers[ours].closer,
            _ => {
                let braced = self.ours.put_in_braces(ours);
                self.ours.containers[braced].closer
            }
        };
        self.ours.add_loose(place, &footer);
    }

    /// Leaves out each paragraph of loose comments that our object has already.
    fn unknown(&mut self, item: Id, lines: CommentLines) -> CommentLines {
        let has_comments = lines.iter().any(|line| !line.is_empty());
        let Some(ours) = self.ours.open(item).filter(|_| has_comments) else { return lines };
        let list = match self.ours.containers[ours].kind {
            Kind::Tag => self.ours.owner(self.ours.outside_tags(item)).list,
            _ => self.ours.containers[ours].list,
        };
        let known = self.known.entry(list).or_insert_with(|| {
            let container = &self.ours.containers[list];
            self.ours.comments_on(container.opener, container.closer).into_iter().collect()
        });
        let is_new = |line: &String| !line.is_empty() && !known.contains(line);
        let paragraphs = lines.split_inclusive(String::is_empty).enumerate();
        let kept = paragraphs.filter(|&(position, paragraph)| {
            paragraph.iter().any(is_new) || (position == 0 && paragraph[0].is_empty())
        });
        kept.flat_map(|(_, paragraph)| paragraph).cloned().collect()
    }
}

/// These give every comment as a plain one.
impl Overlay {
    /// The comments that go when an item's value does. A dotted key's lines are all its value.
    fn comments_inside(&self, item: Id) -> CommentLines {
        if self.dotted(item).is_some() {
            let (first, last) = self.lines(item);
            let mut comments = CommentLines::new();
            for line in self.linked(first, last) {
                let gap = if line == first { String::new() } else { self.whole_gap(line) };
                let Item { lead, trail, .. } = self.items[line];
                comments.extend(comments_in(&(gap + self.text(lead))));
                comments.extend(self.comments_inside(line));
                comments.extend(comments_in(self.text(trail)));
            }
            return comments;
        }
        let text =
            if self.kind_of(item).is_container() { self.print_value(item) } else { "".into() };
        if !text.contains("//") {
            return Vec::new();
        }
        let document = self.parse_printed(["@ ", &text].concat());
        document.comments().flat_map(|comment| comments_in(comment.source())).collect()
    }

    /// The comments above and beside an item, unless it is dotted.
    fn comments_around(&self, item: Id) -> impl Iterator<Item = String> {
        let Item { lead, trail, .. } = self.items[item];
        let spans = [lead, trail].into_iter().filter(move |_| self.dotted(item).is_none());
        spans.flat_map(|span| comments_in(self.text(span)))
    }

    /// The comments on a run of linked items, but not those inside their values.
    fn comments_on(&self, first: Id, last: Id) -> CommentLines {
        let mut comments = CommentLines::new();
        for line in self.linked(first, last) {
            comments.extend(comments_in(&self.whole_gap(line)).chain(self.comments_around(line)));
            if let Slot::Bracket(span) = self.items[line].value {
                comments.extend(comments_in(self.text(span)));
            }
        }
        comments
    }
}

fn comments_in(text: &str) -> impl Iterator<Item = String> + use<> {
    lines_of(text, |_| true).into_iter().filter(|line| !line.is_empty())
}
