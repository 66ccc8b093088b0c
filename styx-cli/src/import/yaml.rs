//! Reads YAML 1.2 by its core schema, with aliases and merge keys.

use std::{
    borrow::Cow,
    collections::{HashMap, HashSet},
    ops::Range,
    rc::Rc,
};

use granit_parser::{
    Event, Options, Parser, ScalarStyle, ScanError, StrInput, StructureStyle, Tag,
};
use styx_parse::{
    Code, Diagnostic, Location, ParseOptions,
    internal::{DiagnosticBuilder, excerpt},
};

use super::{
    fault::{malformed, too_deep},
    tree::{Data, Entry, Node, Style, Tree},
};
use crate::export::is_toml_datetime;

/// Aliases may stand for this many bytes, and as many again as `ALIAS_FACTOR` times the input.
const ALIAS_ALLOWANCE: usize = 16 << 20;
const ALIAS_FACTOR: usize = 10;
/// What a node counts for besides its text.
const NODE_WEIGHT: usize = 16;

pub(super) fn read(
    source: &str,
    limits: ParseOptions,
    takes_all: bool,
) -> Result<Tree<'_>, Diagnostic> {
    let mut options = Options::default();
    // Our own check comes first, and names the limit.
    options.flow_nesting_limit = limits.get_max_depth() + 2;
    options.block_nesting_limit = limits.get_max_depth() + 2;
    options.max_buffered_comment_events = usize::MAX;
    // Most YAML is read by libyaml and its kin, which add no line break that the file lacks.
    options.block_scalar_eof_without_line_feed = true;
    let mut reader = Reader {
        source,
        parser: Parser::new_from_str_with_options(source, options),
        max_depth: limits.get_max_depth(),
        anchors: HashMap::new(),
        comments: Vec::new(),
        warning: None,
        weight: 0,
        alias_budget: ALIAS_ALLOWANCE.saturating_add(source.len().saturating_mul(ALIAS_FACTOR)),
        deepest: 0,
    };
    let (mut documents, mut dividers) = (Vec::new(), Vec::new());
    loop {
        match reader.next()? {
            (Event::StreamEnd { .. }, _) => break,
            (event, span) if event.is_node() => documents.push(reader.node(event, span, 0)?),
            (_, span) if source.get(span.clone()) == Some("---") => dividers.push(span.start),
            _ => {}
        }
    }
    // A stray `---` makes a document with nothing in it. Before another, it holds a position.
    if takes_all {
        documents.pop_if(|last| is_blank(last, source));
    } else {
        documents.retain(|document| !is_blank(document, source));
    }
    let whole = |data| Node { span: 0..source.len(), style: Style::Block, data };
    let root = match &documents[..] {
        _ if takes_all => whole(Data::List(documents.into())),
        [] => whole(Data::Map(Rc::default())),
        [only] => only.clone(),
        [_, second, ..] => {
            let start = second.span.start;
            return Err(DiagnosticBuilder::new(
                Code::InvalidImport,
                "a second YAML document starts",
            )
            .at(source, start..start)
            .help("pass `--all` to import the documents as one sequence")
            .build());
        }
    };
    reader.comments.sort_by_key(|&(start, _)| start);
    Ok(Tree { root, comments: reader.comments, dividers, warning: reader.warning })
}

fn is_blank(node: &Node<'_>, source: &str) -> bool {
    matches!(node.data, Data::Null)
        && !matches!(source.get(node.span.clone()), Some("~" | "null" | "Null" | "NULL"))
}

struct Reader<'s> {
    source: &'s str,
    parser: Parser<'s, StrInput<'s>>,
    max_depth: usize,
    anchors: HashMap<usize, Anchored<'s>>,
    comments: Vec<(usize, Cow<'s, str>)>,
    warning: Option<Diagnostic>,
    /// The size so far, with every alias written out.
    weight: usize,
    alias_budget: usize,
    /// The deepest level reached inside the node being read.
    deepest: usize,
}

struct Anchored<'s> {
    node: Node<'s>,
    weight: usize,
    height: usize,
}

impl<'s> Reader<'s> {
    fn next(&mut self) -> Result<(Event<'s>, Range<usize>), Diagnostic> {
        loop {
            let end = self.source.len();
            let (event, span) = match self.parser.next_event() {
                Some(Ok((event, span))) => (event, span.byte_range().unwrap_or(end..end)),
                Some(Err(error)) => return Err(self.scan_error(&error)),
                None => return Err(self.refuse("the input ends early", end..end).build()),
            };
            match event {
                Event::Comment { value, .. } => {
                    self.comments.push((span.start, value));
                }
                _ => return Ok((event, span)),
            }
        }
    }

    fn node(
        &mut self,
        event: Event<'s>,
        mut span: Range<usize>,
        depth: usize,
    ) -> Result<Node<'s>, Diagnostic> {
        if let Some(id) = event.alias_id() {
            return self.alias(id, span, depth);
        }
        let (anchor, tag) = (event.anchor_id(), event.tag().cloned());
        let (weight_before, deepest_before) = (self.weight, self.deepest);
        self.weight += NODE_WEIGHT + tag.as_ref().map_or(0, |tag| tag.suffix().len());
        self.deepest = depth;
        let is_scalar = event.scalar().is_some();
        let is_block = match &event {
            Event::Scalar { style, .. } => {
                matches!(style, ScalarStyle::Literal { .. } | ScalarStyle::Folded { .. })
            }
            Event::SequenceStart { style, .. } | Event::MappingStart { style, .. } => {
                *style == StructureStyle::Block
            }
            _ => false,
        };
        let mut data = match event {
            Event::Scalar { value, style, .. } => {
                self.weight += value.len();
                let data = self.scalar(value, style, tag.as_ref(), &span)?;
                if let (None, Data::Word(word)) = (&self.warning, &data) {
                    self.warning =
                        octal_warning(word).map(|it| it.at(self.source, span.clone()).build());
                }
                data
            }
            _ if depth > self.max_depth => return Err(self.too_deep(span)),
            Event::SequenceStart { .. } => self.sequence(&mut span, depth + 1)?,
            _ => self.mapping(&mut span, depth + 1)?,
        };
        let written = self.source.get(span.clone()).unwrap_or_default();
        let style = if is_block { Style::Block } else { Style::of_brackets(written) };
        // The parser's span of a block takes in the lines after it.
        span.end = match &data {
            _ if is_scalar => span.start + written.trim_end().len(),
            Data::List(all) if is_block => all.last().map_or(span.end, |it| it.span.end),
            Data::Map(all) if is_block => {
                all.iter().map(|it| it.value.span.end).fold(span.start, usize::max)
            }
            _ => span.end,
        };
        if let Some(name) = tag.as_ref().and_then(custom_name) {
            data = Data::Tagged(Rc::new((name, Node { span: span.clone(), style, data })));
        }
        let node = Node { span, style, data };
        if let Some(id) = anchor {
            let (weight, height) = (self.weight - weight_before, self.deepest - depth);
            self.anchors.insert(id, Anchored { node: node.clone(), weight, height });
        }
        self.deepest = self.deepest.max(deepest_before);
        Ok(node)
    }

    fn alias(
        &mut self,
        id: usize,
        span: Range<usize>,
        depth: usize,
    ) -> Result<Node<'s>, Diagnostic> {
        let Some(anchored) = self.anchors.get(&id) else {
            let error = self.refuse("an alias is inside the value that it stands for", span);
            return Err(error.help("Styx has no cycles; write the value out").build());
        };
        if depth + anchored.height > self.max_depth + 1 {
            return Err(self.too_deep(span));
        }
        let Some(left) = self.alias_budget.checked_sub(anchored.weight) else {
            let message = format!(
                "the aliases expand past the limit of {} MiB plus {ALIAS_FACTOR} times the input",
                ALIAS_ALLOWANCE >> 20,
            );
            let error = DiagnosticBuilder::new(Code::InputTooLarge, message).at(self.source, span);
            return Err(error.help("Styx has no aliases, so each is written out in full").build());
        };
        self.alias_budget = left;
        self.weight += anchored.weight;
        self.deepest = self.deepest.max(depth + anchored.height);
        Ok(Node { span, ..anchored.node.clone() })
    }

    fn sequence(&mut self, span: &mut Range<usize>, depth: usize) -> Result<Data<'s>, Diagnostic> {
        self.deepest = depth;
        let mut elements = Vec::new();
        while let Some((event, at)) = self.next_child(span)? {
            elements.push(self.node(event, at, depth)?);
        }
        Ok(Data::List(elements.into()))
    }

    fn mapping(&mut self, span: &mut Range<usize>, depth: usize) -> Result<Data<'s>, Diagnostic> {
        self.deepest = depth;
        let mut entries = Vec::new();
        let mut merge: Option<(usize, Entry<'s>)> = None;
        while let Some((event, key_span)) = self.next_child(span)? {
            let is_merge = matches!(event.scalar(), Some(("<<", ScalarStyle::Plain { .. })))
                && event.tag().is_none();
            let key = self.key(event, key_span.clone(), depth)?;
            let (event, at) = self.next()?;
            let mut value = self.node(event, at, depth)?;
            if is_blank(&value, self.source)
                && self.source.get(value.span.clone()).is_none_or(|it| !it.starts_with('*'))
            {
                value.span = key_span.end..key_span.end;
            }
            let entry = Entry { key, key_span, value };
            match &merge {
                _ if !is_merge => entries.push(entry),
                None => merge = Some((entries.len(), entry)),
                Some((_, first)) => {
                    return Err(self
                        .refuse("a mapping has two merge keys", entry.key_span)
                        .related("the first", Location::new(self.source, first.key_span.clone()))
                        .help("write one, with a list: `<<: [*a, *b]`")
                        .build());
                }
            }
        }
        if let Some((position, entry)) = merge {
            let mut merged = self.merged(&entry.value, &entries)?;
            // So that it takes the comments above the `<<`.
            if let Some(first) = merged.first_mut() {
                first.key_span = entry.key_span;
            }
            entries.splice(position..position, merged);
        }
        Ok(Data::Map(entries.into()))
    }

    /// The start of the next child, or the end of the container, to which `span` then extends.
    fn next_child(
        &mut self,
        span: &mut Range<usize>,
    ) -> Result<Option<(Event<'s>, Range<usize>)>, Diagnostic> {
        let (event, at) = self.next()?;
        span.end = span.end.max(at.end);
        Ok(event.is_node().then_some((event, at)))
    }

    /// A key keeps its text: `01`, `True` and `~` stay as they are.
    fn key(
        &mut self,
        event: Event<'s>,
        span: Range<usize>,
        depth: usize,
    ) -> Result<Cow<'s, str>, Diagnostic> {
        let written =
            if let Event::Scalar { value, .. } = &event { Some(value.clone()) } else { None };
        // A key is no number, so it draws no warning.
        let warning = self.warning.take();
        let data = self.node(event, span.clone(), depth)?.data;
        self.warning = warning;
        match (written, data) {
            (_, Data::Tagged(_)) | (None, Data::Null | Data::List(_) | Data::Map(_)) => {
                let message = "a key in Styx is text, not a sequence, mapping or tagged value";
                let error = DiagnosticBuilder::new(Code::Unrepresentable, message);
                Err(error.at(self.source, span).help("put the key in quotes").build())
            }
            (Some(text), _) | (None, Data::Text(text) | Data::Word(text)) => Ok(text),
        }
    }

    /// The entries that `<<` brings in. A mapping's own keys win, and then the earlier source.
    fn merged(&self, value: &Node<'s>, own: &[Entry<'s>]) -> Result<Vec<Entry<'s>>, Diagnostic> {
        let sources = match &value.data {
            Data::List(sources) => sources,
            _ => std::slice::from_ref(value),
        };
        let mut taken: HashSet<&str> = own.iter().map(|entry| &*entry.key).collect();
        let mut merged = Vec::new();
        for source in sources {
            let Data::Map(entries) = &source.data else {
                let reason = "`<<` takes a mapping, or a list of mappings";
                return Err(self.refuse(reason, source.span.clone()).build());
            };
            // A key that one source repeats is kept twice, for the writer to report.
            merged.extend(entries.iter().filter(|entry| !taken.contains(&*entry.key)).cloned());
            taken.extend(entries.iter().map(|entry| &*entry.key));
        }
        Ok(merged)
    }

    fn scalar(
        &self,
        text: Cow<'s, str>,
        style: ScalarStyle,
        tag: Option<&Tag>,
        span: &Range<usize>,
    ) -> Result<Data<'s>, Diagnostic> {
        let standard = tag.and_then(|tag| tag.suffix_in_namespace(STANDARD_TAGS));
        let is_plain = matches!(style, ScalarStyle::Plain { .. })
            && tag.is_none_or(|tag| tag.original() != "!");
        match standard.as_deref() {
            None if is_plain => Ok(resolve(text)),
            Some("binary") => {
                Ok(Data::Text(["base64:"].into_iter().chain(text.split_whitespace()).collect()))
            }
            Some(name @ ("null" | "bool" | "int" | "float")) => match resolve(text.clone()) {
                Data::Word(word) if name == "float" && is_whole(&word) => {
                    Ok(Data::Word(format!("{word}.0").into()))
                }
                data if core_type(&data) == Some(name) => Ok(data),
                _ => {
                    let reason = format!("`{}` is not a `!!{name}`", excerpt(&text));
                    Err(self.refuse(&reason, span.clone()).build())
                }
            },
            _ => Ok(Data::Text(text)),
        }
    }

    fn scan_error(&self, error: &ScanError) -> Diagnostic {
        let start = error.marker().byte_offset().unwrap_or(self.source.len());
        match error.info() {
            reason if reason.contains("recursion limit") => self.too_deep(start..start),
            reason => self.refuse(&reason, start..start).build(),
        }
    }

    fn refuse(&self, reason: &str, span: Range<usize>) -> DiagnosticBuilder {
        malformed("YAML", reason).at(self.source, span)
    }

    fn too_deep(&self, span: Range<usize>) -> Diagnostic {
        too_deep(self.max_depth).at(self.source, span).build()
    }
}

const STANDARD_TAGS: &str = "tag:yaml.org,2002:";

/// The name of a tag that means something to an application, such as `Ref` for `!Ref`.
fn custom_name(tag: &Tag) -> Option<String> {
    let plain = ["str", "int", "float", "bool", "null", "seq", "map", "binary", "timestamp", "set"];
    let name = match tag.suffix_in_namespace(STANDARD_TAGS) {
        Some(name) if plain.contains(&&*name) || name == "omap" || name == "pairs" => return None,
        Some(name) => name.into_owned(),
        None => [tag.handle(), tag.suffix()].concat().trim_start_matches('!').to_owned(),
    };
    (!name.is_empty()).then_some(name)
}

/// What a plain scalar is in the core schema.
fn resolve(text: Cow<'_, str>) -> Data<'_> {
    let (sign, unsigned) = match text.strip_prefix('-') {
        Some(rest) => ("-", rest),
        None => ("", text.strip_prefix('+').unwrap_or(&text)),
    };
    let is_based = |prefix: &str, radix: u32| {
        text.strip_prefix(prefix)
            .is_some_and(|rest| !rest.is_empty() && rest.chars().all(|it| it.is_digit(radix)))
    };
    match &*text {
        "" | "~" | "null" | "Null" | "NULL" => Data::Null,
        "true" | "True" | "TRUE" => Data::Word("true".into()),
        "false" | "False" | "FALSE" => Data::Word("false".into()),
        ".nan" | ".NaN" | ".NAN" => Data::Word("nan".into()),
        _ if matches!(unsigned, ".inf" | ".Inf" | ".INF") => {
            Data::Word(format!("{sign}inf").into())
        }
        _ if is_based("0x", 16) || is_based("0o", 8) => Data::Word(text),
        // Text in this version, but its author meant a date, so it gets no quotes.
        _ if text.contains('-') && is_toml_datetime(&text) => Data::Word(text),
        _ => match decimal(unsigned) {
            Some(number) => Data::Word(format!("{sign}{number}").into()),
            None => Data::Text(text),
        },
    }
}

/// The standard tag of what [`resolve`] gave, unless that is text or a date.
fn core_type(data: &Data<'_>) -> Option<&'static str> {
    match data {
        Data::Null => Some("null"),
        Data::Word(word) if matches!(&**word, "true" | "false") => Some("bool"),
        Data::Word(word) if is_whole(word) || matches!(word.get(..2), Some("0x" | "0o")) => {
            Some("int")
        }
        Data::Word(word) => word.parse::<f64>().is_ok().then_some("float"),
        _ => None,
    }
}

/// The two versions of YAML give `0644` different values, and its author may have meant either.
fn octal_warning(word: &str) -> Option<DiagnosticBuilder> {
    let digits = word.trim_start_matches('-').strip_prefix('0')?.trim_start_matches('0');
    (digits.len() > 1 && digits.chars().all(|it| it.is_digit(8))).then(|| {
        let (word, digits) = (excerpt(word), excerpt(digits));
        let message = format!("`{word}` is octal in YAML 1.1, but decimal in 1.2 and in Styx");
        let help = format!("if it is octal, write `0o{digits}`, and look for others like it");
        DiagnosticBuilder::new(Code::InvalidImport, message).warning().help(help)
    })
}

fn is_whole(number: &str) -> bool {
    number.trim_start_matches('-').bytes().all(|byte| byte.is_ascii_digit())
}

/// A decimal number, with a zero on whichever side of the point has no digit.
fn decimal(text: &str) -> Option<String> {
    let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let (mantissa, exponent) = text.split_at(text.find(['e', 'E']).unwrap_or(text.len()));
    if let Some(power) = exponent.get(1..) {
        let digits = power.strip_prefix(['+', '-']).unwrap_or(power);
        (!digits.is_empty() && is_digits(digits)).then_some(())?;
    }
    let parts: Vec<&str> = mantissa.splitn(2, '.').collect();
    let is_number = parts.iter().all(|it| is_digits(it)) && parts.iter().any(|it| !it.is_empty());
    let filled: Vec<&str> = parts.iter().map(|&it| if it.is_empty() { "0" } else { it }).collect();
    is_number.then(|| filled.join(".") + exponent)
}
