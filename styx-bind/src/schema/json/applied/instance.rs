//! One reading of a document as JSON.

use std::{cell::OnceCell, sync::Arc};

use foldhash::HashMap;
use jsonschema::ValidationError;
use serde_json::{Map, Value as Json};
use styx_parse::internal::{
    self as parse, DiagnosticBuilder, Kind, Node, Number, children, lone_attribute_text,
};
use styx_tree::{Value, internal::Handle};

use super::amend::Amendments;
use crate::{
    Code, Diagnostic,
    de::is_schema_directive,
    scalar::{Inferred, infer},
    schema::{
        Schema, Typed,
        json::sources::Address,
        scalar::Reading,
        slot::guide::{Guide, Place},
        typed::{Content, Member, Members, Role},
    },
};

/// The validator recurses, with frames that the document's depth limit does not allow for.
const DEEPEST: usize = 128;

pub(super) struct Instance<'a> {
    pub(super) schema: &'a Schema,
    pub(super) start: Handle<'a>,
    pub(super) amendments: Amendments,
    pub(super) json: Json,
    /// The position on the tape of each value of `json`, parents first.
    pub(super) positions: Vec<u32>,
    by_address: OnceCell<HashMap<Address, u32>>,
    /// The numbers and bools that the guide gives no such type, if they were sought.
    pub(super) undeclared: Vec<usize>,
}

impl<'a> Instance<'a> {
    pub(super) fn read(
        schema: &'a Schema,
        value: Value<'a>,
        amendments: Amendments,
        seeks_undeclared: bool,
    ) -> Result<Self, Diagnostic> {
        let start = Handle::of(value);
        let mut this = Instance {
            schema,
            start,
            amendments,
            json: Json::Null,
            positions: Vec::new(),
            by_address: OnceCell::new(),
            undeclared: Vec::new(),
        };
        let mut guide = Guide::new(schema, seeks_undeclared || schema.options.naming);
        let mut values = this.values(start.position);
        let position = match (values.next(), values.next()) {
            (Some(lone), None)
                if start.position == 0 && this.node(lone - 1).kind == Kind::UnitKey =>
            {
                lone
            }
            _ => start.position,
        };
        this.json = this.value(position, &mut guide, Place::ROOT, 0)?;
        this.undeclared.retain(|_| seeks_undeclared);
        Ok(this)
    }

    pub(super) fn node(&self, position: usize) -> Node {
        self.start.tape()[position]
    }

    fn source(&self) -> &'a str {
        self.start.document.source()
    }

    /// The values in a container, but for that of the root's `@schema`.
    pub(super) fn values(&self, container: usize) -> impl Iterator<Item = usize> + use<'a> {
        let (tape, source) = (self.start.tape(), self.source());
        children(tape, container)
            .filter(move |value| container != 0 || !is_schema_directive(&tape[value - 1], source))
    }

    fn value(
        &mut self,
        position: usize,
        guide: &mut Guide<'a>,
        mut place: Place,
        depth: usize,
    ) -> Result<Json, Diagnostic> {
        if depth > DEEPEST {
            let message =
                format!("a JSON Schema cannot be applied to values more than {DEEPEST} deep");
            let error = DiagnosticBuilder::new(Code::TooDeep, message)
                .help("nest less, or use a Styx schema");
            return Err(self.start.at(position).blame(error));
        }
        let is_wrapped = self.amendments.wrapped.contains(&position);
        self.positions.push(position as u32);
        if is_wrapped {
            self.positions.push(position as u32);
            place = guide.element(place, 0);
        }
        let is_reread = self.amendments.reread.contains(&position);
        let json = match self.reading(position, is_reread) {
            Some(reading) => {
                if !is_reread && reading != Reading::String && !guide.declares(place, reading) {
                    self.undeclared.push(position);
                }
                self.scalar(position, reading)
            }
            None if self.node(position).kind == Kind::Sequence => {
                let mut elements = Vec::new();
                for (index, element) in self.values(position).enumerate() {
                    let place = guide.element(place, index);
                    elements.push(self.value(element, guide, place, depth + 1)?);
                }
                Json::Array(elements)
            }
            None if self.node(position).kind.is_object() => {
                self.object(position, guide, place, depth)?
            }
            None => Json::Null,
        };
        Ok(if is_wrapped { Json::Array(vec![json]) } else { json })
    }

    fn object(
        &mut self,
        position: usize,
        guide: &mut Guide<'a>,
        place: Place,
        depth: usize,
    ) -> Result<Json, Diagnostic> {
        let mut members = Map::new();
        for value in self.values(position) {
            if self.amendments.skipped.contains_key(&value) {
                continue;
            }
            let key = self.node(value - 1).text(self.source());
            let (name, place) = guide.member(place, &key);
            let name = name.map_or(key.into_owned(), str::to_owned);
            if members.contains_key(&name) {
                let message = format!("two keys are `{}` to the schema", parse::excerpt(&name));
                let error =
                    DiagnosticBuilder::new(Code::DuplicateKey, message).help("remove one of them");
                return Err(self.start.at(value - 1).blame(error));
            }
            members.insert(name, self.value(value, guide, place, depth + 1)?);
        }
        Ok(Json::Object(members))
    }

    /// What a scalar is by its spelling, or else the other thing that it can be, if there is one.
    pub(super) fn reading(&self, position: usize, is_other: bool) -> Option<Reading> {
        let (node, loose) = (self.node(position), self.schema.options.loose);
        if !node.kind.has_text() {
            return match node.kind.is_unit() {
                true => (is_other && loose).then_some(Reading::Bool(true)),
                false => lone_attribute_text(self.source(), node)
                    .filter(|_| is_other)
                    .map(|_| Reading::String),
            };
        }
        let text = node.text(self.source());
        let spelled = (node.kind == Kind::Bare).then(|| infer(&text)).flatten();
        // `infer` leaves an integer beyond 64 bits as text, since most types would round it.
        let is_wide = spelled.is_none()
            && node.kind == Kind::Bare
            && text.parse::<serde_json::Number>().is_ok();
        Some(match (spelled, is_other != is_wide) {
            (Some(Inferred::Bool(value)), false) => Reading::Bool(value),
            (Some(Inferred::Unsigned(value)), false) => {
                Reading::Integer(Number::Natural(value.into()))
            }
            (Some(Inferred::Signed(value)), false) => {
                Reading::Integer(Number::Negative(value.into()))
            }
            (Some(Inferred::Float(value)), false) => Reading::Digits(value),
            (Some(_), true) | (None, false) => Reading::String,
            (None, true) => parse::parse_bool(&text, loose)
                .map(Reading::Bool)
                .or_else(|_| parse::parse_number(&text).map(Reading::Integer))
                .or_else(|_| parse::parse_float(&text).map(Reading::Digits))
                .ok()
                .filter(
                    |reading| !matches!(reading, Reading::Digits(value) if !value.is_finite()),
                )?,
        })
    }

    pub(super) fn scalar(&self, position: usize, reading: Reading) -> Json {
        match reading {
            Reading::Bool(value) => value.into(),
            Reading::Integer(Number::Natural(value)) => {
                u64::try_from(value).map_or((value as f64).into(), Json::from)
            }
            Reading::Integer(Number::Negative(value)) => {
                i64::try_from(value).map_or((value as f64).into(), Json::from)
            }
            Reading::Digits(value) => value.into(),
            _ => self.node(position).text(self.source()).into_owned().into(),
        }
    }

    /// The value that an error is about.
    pub(super) fn subject(&self, error: &ValidationError<'_>) -> &Json {
        self.json.pointer(error.instance_path().as_str()).unwrap_or(&self.json)
    }

    /// Where on the tape a value of `json` is.
    pub(super) fn position(&self, value: &Json) -> usize {
        let by_address = self.by_address.get_or_init(|| {
            let (mut found, mut pending) = (HashMap::default(), vec![&self.json]);
            for &position in &self.positions {
                let Some(value) = pending.pop() else { break };
                found.insert(Address::of(value), position);
                pending.extend(value.as_array().into_iter().flatten().rev());
                pending.extend(
                    value.as_object().into_iter().flat_map(|members| members.values().rev()),
                );
            }
            found
        });
        by_address
            .get(&Address::of(value))
            .map_or(self.start.position, |&position| position as usize)
    }

    pub(super) fn typed(&self) -> Typed {
        self.type_value(&self.json, &mut self.positions.iter().copied())
    }

    fn type_value(&self, json: &Json, positions: &mut impl Iterator<Item = u32>) -> Typed {
        let position = positions.next().unwrap_or_default();
        let node = self.node(position as usize);
        let content = match json {
            Json::Array(elements) => Content::Sequence(
                elements.iter().map(|it| self.type_value(it, positions)).collect(),
            ),
            Json::Object(members) => {
                let member = |(name, value): (&String, &Json)| {
                    let value = self.type_value(value, positions);
                    Member {
                        name: name.as_str().into(),
                        key: value.position - 1,
                        value,
                        role: Role::Field,
                    }
                };
                Content::Object(Arc::new(Members {
                    list: members.iter().map(member).collect(),
                    index: Default::default(),
                }))
            }
            _ => match self
                .reading(position as usize, self.amendments.reread.contains(&(position as usize)))
            {
                Some(reading) if node.kind.is_unit() => Content::Scalar(reading, "true".into()),
                Some(reading) => Content::Scalar(reading, node.text(self.source()).into()),
                None => Content::Unit,
            },
        };
        Typed {
            content,
            name: None,
            span: node.start..node.end,
            position,
            file: None,
            is_untyped: false,
        }
    }
}
