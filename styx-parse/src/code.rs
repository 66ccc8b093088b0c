//! The stable error codes.

use std::fmt;

macro_rules! codes {
    ($($(#[$doc:meta])+ $variant:ident = $name:literal,)+) => {
        /// The kind of a [`Diagnostic`](crate::Diagnostic). Messages may be reworded; codes stay.
        ///
        /// ```
        /// use styx_parse::Code;
        ///
        /// assert_eq!(Code::DuplicateKey.as_str(), "duplicate-key");
        /// ```
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Code {
            $($(#[$doc])+ $variant,)+
            /// A tool's own, such as a lint. [`Diagnostic::name`](crate::Diagnostic::name) says which.
            Custom,
        }

        impl Code {
            /// Every code but [`Code::Custom`].
            pub const ALL: &'static [Code] = &[$(Code::$variant,)+];

            /// The name that reports, JSON output and conformance cases use.
            pub fn as_str(self) -> &'static str {
                match self {
                    $(Code::$variant => $name,)+
                    Code::Custom => "custom",
                }
            }
        }
    };
}

codes! {
    /// A file or stream could not be read or written.
    Io = "io",
    /// The bytes are neither UTF-8 nor UTF-16 with a byte-order mark.
    InvalidEncoding = "invalid-encoding",
    /// The input is larger than the size limit.
    InputTooLarge = "input-too-large",
    /// Nesting is deeper than the depth limit.
    TooDeep = "too-deep",

    /// A control character, or white space other than space, tab and line breaks.
    InvalidCharacter = "invalid-character",
    /// A `{` or `(` is never closed.
    UnclosedDelimiter = "unclosed-delimiter",
    /// A `}` or `)` closes nothing, or closes the other kind of bracket.
    UnexpectedDelimiter = "unexpected-delimiter",
    /// A quoted scalar, raw scalar or heredoc is never closed.
    UnclosedScalar = "unclosed-scalar",
    /// A backslash sequence that is not an escape.
    InvalidEscape = "invalid-escape",
    /// A heredoc's opening line is malformed.
    InvalidHeredoc = "invalid-heredoc",
    /// Something that is not a name or a payload touches `@` or a tag.
    InvalidTag = "invalid-tag",
    /// Something that cannot be a key stands where one belongs.
    InvalidKey = "invalid-key",
    /// An attribute has no name or no value, or holds another attribute.
    InvalidAttribute = "invalid-attribute",
    /// `=` stands between a key and its value, or starts a scalar.
    UnexpectedEquals = "unexpected-equals",
    /// Two things touch that need white space between them.
    MissingSpace = "missing-space",
    /// An entry has more than one value.
    ExtraValue = "extra-value",
    /// A comma in a sequence.
    CommaInSequence = "comma-in-sequence",
    /// Something other than comments follows the document's closing brace.
    TrailingContent = "trailing-content",
    /// A doc comment has no entry after it.
    DanglingDocComment = "dangling-doc-comment",
    /// A key is repeated, or two keys mean the same to the target.
    DuplicateKey = "duplicate-key",
    /// A dotted key returns to a finished prefix, or extends a key that has a value.
    ClosedPath = "closed-path",

    /// A value is of the wrong kind: unit, scalar, sequence or object.
    TypeMismatch = "type-mismatch",
    /// A scalar's text does not spell the target type.
    InvalidScalar = "invalid-scalar",
    /// A number or duration does not fit the target type.
    OutOfRange = "out-of-range",
    /// The target does not know a key.
    UnknownKey = "unknown-key",
    /// A required field is absent.
    MissingField = "missing-field",
    /// An enum has no variant of that name.
    UnknownVariant = "unknown-variant",
    /// An enum value is not an object with exactly one key.
    InvalidEnum = "invalid-enum",
    /// A sequence has the wrong number of elements.
    WrongLength = "wrong-length",
    /// No alternative of a union or untagged enum fits.
    NoMatch = "no-match",
    /// The target type refused the value by a rule of its own.
    InvalidValue = "invalid-value",
    /// The type needs something that this way of binding cannot supply.
    UnsupportedType = "unsupported-type",
    /// The work allowed for resolving an ambiguous value ran out.
    TooComplex = "too-complex",

    /// A value breaks a schema's bound, pattern, literal or list of values.
    Constraint = "constraint",
    /// A schema marks the value as deprecated.
    Deprecated = "deprecated",
    /// A schema is malformed.
    InvalidSchema = "invalid-schema",
    /// A schema names a type that it does not define.
    UnknownType = "unknown-type",
    /// A schema refers to itself without consuming input, or imports itself.
    SchemaCycle = "schema-cycle",
    /// A document declares a schema that was not applied.
    SchemaNotApplied = "schema-not-applied",
    /// Checking stopped at the cap on errors.
    TooManyErrors = "too-many-errors",

    /// A key path is malformed.
    InvalidPath = "invalid-path",
    /// A key path leads to no value.
    PathNotFound = "path-not-found",
    /// An edit cannot be applied.
    InvalidEdit = "invalid-edit",
    /// The output format cannot express a value or a rule.
    Unrepresentable = "unrepresentable",
    /// A JSON, TOML or YAML input is malformed.
    InvalidImport = "invalid-import",
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}
