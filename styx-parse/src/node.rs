//! The small record that stands for one key or value.

use std::ops::Range;

/// The way a key or value was written. Binding ignores it; editors and schemas read it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Form {
    /// Not written: the unit of a key or tag with no value, or a root with no braces.
    Implicit,
    /// `@`, as a value or as a key.
    Unit,
    /// `text`
    Bare,
    /// `"text"`
    Quoted,
    /// `r#"text"#`
    Raw,
    /// `<<END`, lines, `END`
    Heredoc,
    /// `(a b)`
    Parenthesized,
    /// `{a 1}`
    Braced,
    /// The object that `a.b 1` gives to `a`.
    Dotted,
    /// `x=1 y=2` or `x>1 y>2`
    Attributes,
    /// The object `@name…`, or a tag key such as `@schema`.
    Tag,
}

/// A form, refined by whether the text needs decoding. The order groups the kinds of value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(u8)]
pub enum Kind {
    /// A bare scalar or key, or the name of a tag or attribute.
    Bare,
    /// A quoted scalar whose text is exactly what stands between the quotes.
    Quoted,
    /// A quoted scalar with escapes or carriage returns.
    Escaped,
    /// A raw scalar.
    Raw,
    /// A heredoc.
    Heredoc,
    /// The key `@`.
    UnitKey,
    /// A key such as `@schema` or `@env"PATH"`.
    TagKey,
    /// The value `@`.
    Unit,
    /// The unit of a key or tag with no value.
    #[default]
    ImplicitUnit,
    /// `( … )`
    Sequence,
    /// `{ … }`
    Braced,
    /// A root with no braces.
    Root,
    /// An object made by a dotted key.
    Dotted,
    /// An object made of attributes.
    Attributes,
    /// An object written as a tag.
    Tag,
}

impl Kind {
    /// Whether this is a scalar, or a key that is one.
    #[inline]
    pub fn is_scalar(self) -> bool {
        self <= Kind::Heredoc
    }

    /// Whether this is a scalar or any key.
    #[inline]
    pub fn has_text(self) -> bool {
        self <= Kind::TagKey
    }

    /// Whether this is the unit value.
    #[inline]
    pub fn is_unit(self) -> bool {
        matches!(self, Kind::Unit | Kind::ImplicitUnit)
    }

    /// Whether this is a sequence or an object.
    #[inline]
    pub fn is_container(self) -> bool {
        self >= Kind::Sequence
    }

    /// Whether this is an object, in any form.
    #[inline]
    pub fn is_object(self) -> bool {
        self >= Kind::Braced
    }

    /// The public form.
    pub fn form(self) -> Form {
        match self {
            Kind::Bare => Form::Bare,
            Kind::Quoted | Kind::Escaped => Form::Quoted,
            Kind::Raw => Form::Raw,
            Kind::Heredoc => Form::Heredoc,
            Kind::UnitKey | Kind::Unit => Form::Unit,
            Kind::ImplicitUnit | Kind::Root => Form::Implicit,
            Kind::Sequence => Form::Parenthesized,
            Kind::Braced => Form::Braced,
            Kind::Dotted => Form::Dotted,
            Kind::Attributes => Form::Attributes,
            Kind::TagKey | Kind::Tag => Form::Tag,
        }
    }
}

/// One key or value. On a tape, its descendants follow it, and an object's children alternate
/// between key and value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Node {
    /// The offset of the first byte.
    pub start: u32,
    /// The offset past the last byte. A container that is still being read has `start` here.
    pub end: u32,
    /// How many tape nodes this one and its descendants take.
    pub size: u32,
    /// How many entries or elements a container on a tape has, capped at `u16::MAX`.
    pub len: u16,
    /// How it was written.
    pub kind: Kind,
    /// Free for a consumer's notes. The reader leaves it 0.
    pub mark: u8,
}

impl Node {
    /// A node with no descendants.
    #[inline(always)]
    pub fn new(kind: Kind, start: usize, end: usize) -> Self {
        Node { start: start as u32, end: end as u32, size: 1, len: 0, kind, mark: 0 }
    }

    /// The bytes of the source that it covers.
    #[inline(always)]
    pub fn span(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}
