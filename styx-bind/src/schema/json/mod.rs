//! JSON Schema in both directions, and schemas from Rust types by way of it.

#[cfg(feature = "json-validator")]
pub(super) mod applied;
mod export;
mod import;
mod pattern;
#[cfg_attr(not(feature = "json-validator"), allow(dead_code))]
mod sources;

use foldhash::HashSet;

use super::{Diagnostics, Schema};
use import::Dialect;
use sources::Sources;

/// A schema in another language, and what was lost on the way.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Conversion {
    text: String,
    warnings: Diagnostics,
}

impl Conversion {
    /// The schema, formatted, with a line break at the end.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// A warning with the code `unrepresentable` for each keyword or rule that was left out.
    pub fn warnings(&self) -> &Diagnostics {
        &self.warnings
    }
}

/// Writes a schema as JSON Schema 2020-12. It describes the document as it is written, so the keys
/// of flattened fields are flat. Doc comments become descriptions. A schema that was loaded from
/// JSON Schema gives its own text.
///
/// ```
/// use styx_bind::schema::export_json_schema;
///
/// let exported = export_json_schema(&"/// Where to listen.\nport @u16".parse()?);
/// let json: serde_json::Value = serde_json::from_str(exported.text())?;
/// assert_eq!(json["properties"]["port"]["maximum"], 65535);
/// assert_eq!(json["properties"]["port"]["description"], "Where to listen.");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn export_json_schema(schema: &Schema) -> Conversion {
    #[cfg(feature = "json-validator")]
    if let Some(applied) = &schema.model.applied {
        return Conversion { text: applied.text(), warnings: Diagnostics::default() };
    }
    export::export(&schema.model)
}

/// Turns the text of a JSON Schema, from draft 4 to 2020-12, into the text of a Styx schema.
///
/// Each keyword that cannot be expressed is left out, with a warning that has its place and path.
/// References to other files are never fetched.
///
/// ```
/// let json = r#"{"properties": {"tags": {"type": "array", "contains": {"const": "a"}}}}"#;
/// let imported = styx_bind::schema::import_json_schema(json)?;
/// assert!(imported.text().contains("tags? (@any)"));
/// assert_eq!(imported.warnings()[0].path().to_string(), "properties.tags.contains");
/// # Ok::<(), styx_bind::schema::Diagnostics>(())
/// ```
pub fn import_json_schema(json: &str) -> Result<Conversion, Diagnostics> {
    import::import(&Sources::parse(json, None)?, Dialect::Json)
}

/// The text of a Styx schema for the documents that bind to `T`, with its doc comments, defaults
/// and integer widths. Parse it for a [`Schema`], or save it for editors and `styx check`.
///
/// ```
/// #[derive(serde::Deserialize, schemars::JsonSchema)]
/// struct Server {
///     /// Where to listen.
///     port: u16,
///     timeout: Option<std::time::Duration>,
/// }
///
/// let schema = styx_bind::schema::schema_for::<Server>()?;
/// assert!(schema.text().contains("/// Where to listen.\n        port @u16"));
/// assert!(schema.text().contains("timeout? @duration"));
/// # Ok::<(), styx_bind::schema::Diagnostics>(())
/// ```
#[cfg(feature = "schemars")]
pub fn schema_for<T: schemars::JsonSchema + ?Sized>() -> Result<Conversion, Diagnostics> {
    let generator = schemars::generate::SchemaSettings::draft2020_12().into_generator();
    import::import(&Sources::of(generator.into_root_schema_for::<T>().to_value()), Dialect::Rust)
}

/// The integer types, the formats that schemars gives them, and their ranges. The end of `u128`
/// is cut to fit; no JSON number is exact out there.
const INTEGERS: &[(&str, &str, i128, i128)] = &[
    ("u8", "uint8", 0, u8::MAX as i128),
    ("u16", "uint16", 0, u16::MAX as i128),
    ("u32", "uint32", 0, u32::MAX as i128),
    ("u64", "uint64", 0, u64::MAX as i128),
    ("u128", "uint128", 0, i128::MAX),
    ("usize", "uint", 0, usize::MAX as i128),
    ("i8", "int8", i8::MIN as i128, i8::MAX as i128),
    ("i16", "int16", i16::MIN as i128, i16::MAX as i128),
    ("i32", "int32", i32::MIN as i128, i32::MAX as i128),
    ("i64", "int64", i64::MIN as i128, i64::MAX as i128),
    ("i128", "int128", i128::MIN, i128::MAX),
    ("isize", "int", isize::MIN as i128, isize::MAX as i128),
];

/// `name`, or if that is taken, `name` and a number.
fn unique_name(name: &str, taken: &mut HashSet<String>) -> String {
    // After a few tries the count jumps, so that many types of one name take linear time.
    let numbered = (2..10).chain(taken.len()..).map(|number| format!("{name}{number}"));
    let mut names = std::iter::once(name.to_owned()).chain(numbered);
    names.find(|name| taken.insert(name.clone())).unwrap_or_default()
}
