//! The command line, and its help.

use std::path::PathBuf;

use clap::{ArgGroup, Args, ColorChoice, Parser, Subcommand, ValueEnum, ValueHint};
use styx_parse::{ParseOptions, Syntax};

use crate::{import, input::Input};

/// Check, convert, query, edit and format Styx files.
#[derive(Parser)]
#[command(name = "styx", bin_name = "styx", version, max_term_width = 100)]
#[command(after_help = "Examples:
  styx check config/
  styx json server.styx --typed
  styx get server.styx listen.port
  styx set server.styx listen.port 9090 --in-place
  styx import config.toml > config.styx

A FILE of `-` is standard input. The exit code is 0 for success, 1 for a fault in a document or
schema, and 2 for a usage or I/O error.")]
pub(crate) struct Arguments {
    #[command(subcommand)]
    pub(crate) command: Command,
    #[command(flatten)]
    pub(crate) reading: Reading,
    /// When to use colour
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto")]
    #[arg(help_heading = "Global options")]
    pub(crate) color: ColorChoice,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Check syntax, habits from other formats, and the schema if there is one
    #[command(after_help = "Examples:
  styx check server.styx
  styx check config/ --schema server.schema.styx
  styx check server.styx --fix
  styx check . --deny-warnings --format json")]
    Check(Check),

    /// Print the value as JSON
    #[command(after_help = "Examples:
  styx json server.styx
  styx json server.styx --typed
  styx json --lines --infer requests.log")]
    Json {
        #[command(flatten)]
        export: Export,
        /// Read one `{…}` record from each line, and print one line of JSON for each
        #[arg(long, conflicts_with = "typed", help_heading = None)]
        lines: bool,
        /// Print one line
        #[arg(long, help_heading = None)]
        compact: bool,
    },

    /// Print the value as TOML
    #[command(after_help = "Examples:
  styx toml server.styx --infer")]
    Toml(Export),

    /// Print the value as YAML
    #[command(after_help = "Examples:
  styx yaml server.styx --typed")]
    Yaml(Export),

    /// Print the tree, with spans and forms
    #[command(after_help = "Examples:
  echo 'status @ok' | styx tree -")]
    Tree {
        /// The document, or `-` for standard input
        #[arg(value_hint = ValueHint::FilePath)]
        file: Input,
    },

    /// Print a scalar's text, or any other value as Styx
    #[command(after_help = r#"Examples:
  styx get server.styx listen.port
  styx get server.styx 'hosts."example.com".ports[0]'"#)]
    Get(Target),

    /// Set one value, and keep the rest of the file as it is
    #[command(after_help = "Examples:
  styx set server.styx listen.port 9090 --in-place
  styx set server.styx tags '(web public)'
  styx set server.styx motd --string -- \"$MESSAGE\"")]
    Set {
        #[command(flatten)]
        edit: Edit,
        /// One Styx value, such as `80`, `"two words"`, `(a b)` or `{port 80}`
        #[arg(allow_negative_numbers = true, help_heading = None)]
        value: String,
        /// Take VALUE as literal text
        #[arg(short, long, help_heading = None)]
        string: bool,
    },

    /// Remove an entry or element, with its comments
    #[command(after_help = "Examples:
  styx rm server.styx 'upstreams[0]' --in-place")]
    Rm(Edit),

    /// Print what differs between two documents' values, however they are written
    Diff(crate::commands::diff::Diff),

    /// Format documents, keeping their comments
    #[command(after_help = "Examples:
  styx fmt server.styx
  styx fmt . --in-place
  styx fmt . --check")]
    #[command(alias = "format")]
    Fmt(Format),

    /// Print JSON, JSON Lines, TOML or YAML as Styx
    #[command(after_help = "Examples:
  styx import config.toml > config.styx
  cargo metadata | styx import - --from json
  tail -f events.log | styx import - --lines")]
    Import(Import),

    /// Check a schema, or convert it to or from JSON Schema
    #[command(subcommand)]
    Schema(SchemaCommand),

    /// Run the language server, for an editor, on standard input and output
    #[command(after_help = "Example:
  styx lsp    # as the command in your editor's settings; see docs/editors.md

It takes its options from the settings file that is nearest each document.")]
    Lsp {
        /// Changes nothing; some editors pass it
        #[arg(long)]
        stdio: bool,
    },
    /// Print a completion script for a shell
    #[command(after_help = "Examples:
  styx completions bash > ~/.local/share/bash-completion/completions/styx
  styx completions fish > ~/.config/fish/completions/styx.fish")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Subcommand)]
pub(crate) enum SchemaCommand {
    /// Report the faults of a schema, with no document
    #[command(after_help = "Examples:
  styx schema check server.schema.styx --strict")]
    Check(SchemaFile),

    /// Print a Styx schema as JSON Schema 2020-12
    #[command(after_help = "Examples:
  styx schema export server.schema.styx > server.schema.json")]
    Export(SchemaFile),

    /// Print a JSON Schema as a Styx schema, with a warning for each rule that is lost
    #[command(after_help = "Examples:
  styx schema import server.schema.json > server.schema.styx")]
    Import {
        /// The JSON Schema, or `-` for standard input
        #[arg(value_hint = ValueHint::FilePath)]
        file: Input,
        /// Fail if a rule is lost
        #[arg(long)]
        strict: bool,
    },
}

#[derive(Args)]
pub(crate) struct SchemaFile {
    /// The schema, or `-` for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    pub(crate) file: Input,
    #[command(flatten)]
    pub(crate) compiling: Compiling,
}

#[derive(Args)]
pub(crate) struct Check {
    /// Documents, folders to search for `*.styx`, or `-` for standard input
    #[arg(required = true, value_name = "FILE", value_hint = ValueHint::AnyPath)]
    pub(crate) files: Vec<Input>,
    /// How to report
    #[arg(long, value_enum, default_value_t)]
    pub(crate) format: ReportFormat,
    /// Read one `{…}` record from each line
    #[arg(long)]
    pub(crate) lines: bool,
    /// Apply the fixes that are certain to the files, and report what remains
    #[arg(long, conflicts_with = "lines")]
    pub(crate) fix: bool,
    /// Fix a file even if it looks like YAML, TOML, INI or JSON
    #[arg(long, requires = "fix")]
    pub(crate) force: bool,
    /// Exit with 1 if there is a warning
    #[arg(long)]
    pub(crate) deny_warnings: bool,
    /// Leave out the summary line and the progress
    #[arg(short, long)]
    pub(crate) quiet: bool,
    #[command(flatten)]
    pub(crate) schema: SchemaChoice,
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub(crate) enum ReportFormat {
    /// With source lines, on standard error
    #[default]
    Full,
    /// One line each, on standard error
    Short,
    /// One JSON object, on standard output
    Json,
}

#[derive(Args)]
#[command(group(ArgGroup::new("applied").args(["schema", "typed"]).multiple(true)))]
#[command(group(needs_schema()))]
pub(crate) struct Export {
    /// The document, or `-` for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    pub(crate) file: Input,
    /// Type the values by the schema that the document declares or the settings give
    #[arg(long)]
    pub(crate) typed: bool,
    /// Print bare scalars that JSON would read as numbers and bools as those, where no schema types them
    #[arg(long)]
    pub(crate) infer: bool,
    #[command(flatten)]
    pub(crate) schema: SchemaChoice,
}

#[derive(Args)]
pub(crate) struct Target {
    /// The document, or `-` for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    pub(crate) file: Input,
    /// Keys and positions, such as `a.b[0]."c.d"`
    pub(crate) path: String,
}

#[derive(Args)]
#[command(group(ArgGroup::new("applied").args(["schema", "typed"]).multiple(true)))]
#[command(group(needs_schema()))]
pub(crate) struct Edit {
    #[command(flatten)]
    pub(crate) target: Target,
    /// Replace the file, instead of printing the result
    #[arg(short, long)]
    pub(crate) in_place: bool,
    /// Take the file as Styx, even if it looks like YAML, TOML, INI or JSON
    #[arg(long)]
    pub(crate) force: bool,
    /// Refuse a result that breaks the schema that the document declares or the settings give
    #[arg(long)]
    pub(crate) typed: bool,
    #[command(flatten)]
    pub(crate) schema: SchemaChoice,
}

/// Where a schema is applied only on request, its options would otherwise do nothing.
fn needs_schema() -> ArgGroup {
    let options = ["root", "strict", "lenient", "loose", "naming"];
    ArgGroup::new("schema_options").args(options).multiple(true).requires("applied")
}

#[derive(Args)]
pub(crate) struct Format {
    /// Documents, folders to search for `*.styx`, or `-` for standard input
    #[arg(required = true, value_name = "FILE", value_hint = ValueHint::AnyPath)]
    pub(crate) files: Vec<Input>,
    /// Replace the files, instead of printing the result
    #[arg(short, long)]
    pub(crate) in_place: bool,
    /// Change nothing; print a diff and exit with 1 if a file is not formatted
    #[arg(long, conflicts_with = "in_place")]
    pub(crate) check: bool,
    /// Take the file as Styx, even if it looks like YAML, TOML, INI or JSON
    #[arg(long)]
    pub(crate) force: bool,
    /// Use as few lines as the comments allow
    #[arg(long)]
    pub(crate) compact: bool,
    /// Spaces for each level of indentation [default: 4]
    #[arg(long, value_name = "N")]
    pub(crate) indent: Option<u8>,
    /// Indent with tabs
    #[arg(long, conflicts_with = "indent")]
    pub(crate) tabs: bool,
    /// Leave out the summary line and the progress
    #[arg(short, long)]
    pub(crate) quiet: bool,
}

#[derive(Args)]
pub(crate) struct Import {
    /// The file, or `-` for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    pub(crate) file: Input,
    /// The file's format, if its extension does not tell
    #[arg(long, value_name = "FORMAT")]
    pub(crate) from: Option<import::Format>,
    /// Read every document of a YAML file, as one sequence
    #[arg(long)]
    pub(crate) all: bool,
    /// Read JSON Lines, and print one `{…}` record for each line
    #[arg(long, conflicts_with = "all")]
    pub(crate) lines: bool,
    /// Print one line, with no comments
    #[arg(long)]
    pub(crate) compact: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Schema options")]
pub(crate) struct SchemaChoice {
    /// Apply this schema, whatever the document declares
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub(crate) schema: Option<PathBuf>,
    #[command(flatten)]
    pub(crate) compiling: Compiling,
    /// Make unknown keys warnings
    #[arg(long)]
    pub(crate) lenient: bool,
    /// Also take `yes` and `on` for true, a scalar for a unit variant, and one value for a sequence
    #[arg(long)]
    pub(crate) loose: bool,
    /// Match keys and variants whatever their case, `-` and `_`
    #[arg(long)]
    pub(crate) naming: bool,
}

#[derive(Args)]
pub(crate) struct Compiling {
    /// The schema's type that describes the document
    #[arg(long = "type", value_name = "NAME")]
    pub(crate) root: Option<String>,
    /// Make errors of an unknown type name, and of a schema or rule that is not applied
    #[arg(long)]
    pub(crate) strict: bool,
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Global options")]
pub(crate) struct Reading {
    /// Use this settings file, instead of the nearest `.styx-config.styx`
    #[arg(long, global = true, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub(crate) settings: Option<PathBuf>,
    /// Use no settings file
    #[arg(long, global = true, conflicts_with = "settings")]
    pub(crate) no_settings: bool,
    /// How `=` is read: `a=b` is an attribute in the unified syntax, and text in the published one
    /// [default: unified]
    #[arg(long, global = true, value_enum)]
    syntax: Option<SyntaxName>,
    /// The deepest nesting
    #[arg(long, global = true, value_name = "N", default_value_t = 128)]
    #[arg(value_parser = clap::value_parser!(u16).range(..=10_000))]
    max_depth: u16,
    /// The largest input, or line of a record stream
    #[arg(long, global = true, value_name = "SIZE", default_value = "256MiB", value_parser = size)]
    max_size: usize,
}

#[derive(Clone, Copy, ValueEnum)]
enum SyntaxName {
    Unified,
    Published,
}

impl Reading {
    /// `options`, with what the flags change.
    pub(crate) fn over(&self, options: ParseOptions) -> ParseOptions {
        let syntax = match self.syntax {
            None => options.get_syntax(),
            Some(SyntaxName::Unified) => Syntax::Unified,
            Some(SyntaxName::Published) => Syntax::Published,
        };
        options.syntax(syntax).max_depth(self.max_depth.into()).max_size(self.max_size)
    }
}

fn size(text: &str) -> Result<usize, &'static str> {
    [("KiB", 1 << 10), ("MiB", 1 << 20), ("GiB", 1 << 30), ("", 1)]
        .into_iter()
        .find_map(|(unit, bytes)| {
            text.strip_suffix(unit)?.parse::<usize>().ok()?.checked_mul(bytes)
        })
        .ok_or("write a whole number of bytes, or of KiB, MiB or GiB, such as `512MiB`")
}
