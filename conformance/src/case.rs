//! The case files.

use std::{
    collections::BTreeMap,
    ffi::OsString,
    fs, io,
    path::{Path, PathBuf},
};

use clap::ValueEnum;
use serde::Deserialize;
use serde_json::value::RawValue;

use crate::{
    Failure,
    answer::{Answer, Fault, present},
    read_text,
};

/// The name that a case's document has on disk.
pub const DOCUMENT: &str = "document.styx";
/// The name that a case's schema has on disk.
pub const SCHEMA: &str = "schema.styx";

/// One input, and the answer that it must get.
#[derive(Debug)]
pub struct Case {
    /// `group/file/name`.
    pub id: String,
    /// The folder that it is in.
    pub group: Group,
    /// The names of the rules that it shows.
    pub rules: Vec<String>,
    /// The only syntax under which it holds, if it depends on that.
    pub syntax: Option<Syntax>,
    /// Options that are on, such as `lenient` or `max-depth=2`.
    pub options: Vec<String>,
    /// The scalar type, or the name of the target, that the document is bound to.
    pub target: Option<String>,
    /// The schema, which for a binding case is its target's.
    pub schema: Option<String>,
    /// Other files that the schema or the document refers to.
    pub files: BTreeMap<String, String>,
    /// The document.
    pub input: Vec<u8>,
    /// The right answer.
    pub expected: Answer,
}

/// A part of the suite. An implementation can take them up in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Group {
    /// Text to untyped values.
    Syntax,
    /// One scalar to one type.
    Scalars,
    /// A document to one of a fixed set of types.
    Binding,
    /// The schema language.
    Schemas,
}

/// How `=` is read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Syntax {
    /// It can make an attribute.
    #[default]
    Unified,
    /// It is text.
    Published,
}

/// Reads every case under `suite`, in a fixed order.
pub fn load(suite: &Path) -> Result<Vec<Case>, Failure> {
    let mut cases = Vec::new();
    for &group in Group::value_variants() {
        let folder = suite.join("cases").join(group.folder());
        let paths =
            json_files(&folder).map_err(|error| format!("{}: {error}", folder.display()))?;
        for path in paths {
            let written: Vec<Written> = serde_json::from_str(&read_text(&path)?)
                .map_err(|error| format!("{}: {error}", path.display()))?;
            let file = path.file_stem().unwrap_or_default().to_string_lossy();
            for case in written {
                let id = format!("{}/{file}/{}", group.folder(), case.name);
                let case = case.into_case(id.clone(), group, suite);
                cases.push(case.map_err(|error| format!("{id}: {error}"))?);
            }
        }
    }
    Ok(cases)
}

impl Case {
    /// Whether it holds under `syntax`.
    pub fn holds_under(&self, syntax: Syntax) -> bool {
        self.syntax.is_none_or(|own| own == syntax)
    }

    /// Writes its files into `folder`, and gives the arguments that ask an adapter about them.
    pub fn lay_out(&self, folder: &Path, syntax: Syntax) -> io::Result<Vec<OsString>> {
        let document = folder.join(DOCUMENT);
        fs::write(&document, &self.input)?;
        for (name, text) in &self.files {
            let path = folder.join(name);
            fs::create_dir_all(path.parent().unwrap_or(folder))?;
            fs::write(path, text)?;
        }
        let mut arguments = vec![self.group.folder().into(), document.into()];
        if let Some(schema) = &self.schema {
            fs::write(folder.join(SCHEMA), schema)?;
            let mut argument = OsString::from("--schema=");
            argument.push(folder.join(SCHEMA));
            arguments.push(argument);
        }
        arguments.extend(self.target.iter().map(|name| format!("--target={name}").into()));
        if self.syntax.unwrap_or(syntax) == Syntax::Published {
            arguments.push("--syntax=published".into());
        }
        arguments.extend(self.options.iter().map(|option| format!("--{option}").into()));
        Ok(arguments)
    }
}

impl Group {
    /// The name of its folder, which is also the first argument that an adapter gets.
    pub fn folder(self) -> &'static str {
        match self {
            Group::Syntax => "syntax",
            Group::Scalars => "scalars",
            Group::Binding => "binding",
            Group::Schemas => "schemas",
        }
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Written {
    name: String,
    rules: Vec<String>,
    syntax: Option<Syntax>,
    #[serde(default)]
    options: Vec<String>,
    target: Option<String>,
    schema: Option<String>,
    #[serde(default)]
    files: BTreeMap<String, String>,
    input: Option<String>,
    input_hex: Option<String>,
    #[serde(default, deserialize_with = "present")]
    value: Option<Box<RawValue>>,
    #[serde(default)]
    warnings: Vec<String>,
    errors: Option<Vec<Fault>>,
}

impl Written {
    fn into_case(self, id: String, group: Group, suite: &Path) -> Result<Case, Failure> {
        let Written { rules, syntax, options, target, files, .. } = self;
        let input = match (self.input, self.input_hex) {
            (Some(text), None) => text.into_bytes(),
            (None, Some(digits)) => hex::decode(digits)?,
            _ => return Err("a case has either `input` or `input_hex`".into()),
        };
        let schema = match (group, &target) {
            (Group::Binding, Some(name)) => {
                Some(read_text(&suite.join("targets").join(format!("{name}.styx")))?)
            }
            (Group::Binding | Group::Scalars, None) => return Err("`target` is missing".into()),
            _ => self.schema,
        };
        let expected = Answer::from_parts(self.value, self.warnings, self.errors)?;
        Ok(Case { id, group, rules, syntax, options, target, schema, files, input, expected })
    }
}

fn json_files(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let entries = fs::read_dir(folder)?.map(|entry| Ok(entry?.path()));
    let mut paths = entries.collect::<io::Result<Vec<PathBuf>>>()?;
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "json"));
    paths.sort();
    Ok(paths)
}
