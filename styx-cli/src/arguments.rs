//! The command line, and its help.

use std::path::PathBuf;

use clap::{ArgGroup, Args, ColorChoice, Parser, Subcommand, ValueEnum, ValueHint};
use styx_parse::{ParseOptions, Syntax};

use crate::{changes::Changes, import, input::Input};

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
    /// Take standard input for this file: to find its schema and settings, and in messages
    #[arg(long, global = true, value_name = "FILE", value_hint = ValueHint::FilePath)]
    #[arg(aliases = ["stdin-filename", "stdin-filepath"], help_heading = "Global options")]
    pub(crate) stdin_name: Option<PathBuf>,
    /// When to use colour
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto")]
    #[arg(help_heading = "Global options")]
    pub(crate) color: ColorChoice,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Check syntax, habits from other formats, and the schema if there is one
    #[command(after_help = "Examples:
  styx check
  styx check server.styx
  styx check config/ --schema server.schema.styx
  styx check server.styx --fix
  styx check --exclude vendor --deny-warnings --format github
  styx check - --stdin-name config/server.styx")]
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
  styx get server.styx 'hosts."example.com".ports[0]'
  styx get server.styx '.upstreams[-1]' --json --typed
  styx get server.styx listen.port --default 80"#)]
    Get(Get),

    /// Set one value, and keep the rest of the file as it is
    #[command(after_help = "Examples:
  styx set server.styx listen.port 9090 --in-place
  styx set server.styx tags '(web public)'
  styx set server.styx 'tags[+]' new      # append
  styx set server.styx 'tags[-1]' last    # replace the last element
  styx set server.styx motd --string -- \"$MESSAGE\"

`styx edit` makes several edits at once.")]
    Set {
        #[command(flatten)]
        edit: Edit,
        /// Keys and positions, such as `a.b[0]."c.d"`; `[-1]` is the last element, and `[+]` a new one
        #[arg(help_heading = None)]
        path: String,
        /// One Styx value, such as `80`, `"two words"`, `(a b)` or `{port 80}`
        #[arg(allow_negative_numbers = true, help_heading = None)]
        value: String,
        /// Take VALUE as literal text
        #[arg(short, long, help_heading = None)]
        string: bool,
    },

    /// Remove an entry or element, with its comments
    #[command(after_help = "Examples:
  styx rm server.styx 'upstreams[0]' --in-place
  styx rm server.styx 'upstreams[-1]'    # the last element

`styx edit` makes several edits at once.")]
    Rm {
        #[command(flatten)]
        edit: Edit,
        /// Keys and positions, such as `a.b[0]."c.d"`; `[-1]` is the last element
        #[arg(help_heading = None)]
        path: String,
    },

    /// Make several edits in order, all or none
    #[command(after_help = "Examples:
  styx edit server.styx --set listen.port 443 --rm log.file --in-place
  styx edit server.styx --rm 'tags[-1]' --set-string 'tags[+]' \"$TAG\"

In a PATH, `[-1]` is the last element, and `[+]` a new one. Each edit sees what those before it left.")]
    #[group(skip)]
    Edit {
        #[command(flatten)]
        edit: Edit,
        #[command(flatten)]
        changes: Changes,
    },

    /// Print several documents as one, each overriding those before it
    Merge(crate::commands::merge::Merge),

    /// Print what differs between two documents' values, however they are written
    Diff(crate::commands::diff::Diff),

    /// Format documents, keeping their comments
    #[command(after_help = "Examples:
  styx fmt server.styx
  styx fmt . --in-place
  styx fmt --check --width 80 --exclude vendor")]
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
pub(crate) struct Selection {
    /// Documents, folders to search for `*.styx`, or `-` for standard input [default: `.`, when
    /// only checking]
    #[arg(value_name = "FILE", value_hint = ValueHint::AnyPath)]
    pub(crate) files: Vec<Input>,
    /// Leave out the files and folders that match, as in .gitignore; may be repeated
    #[arg(long, value_name = "GLOB")]
    pub(crate) exclude: Vec<String>,
    /// Leave out what the settings exclude even if it is named, as by a commit hook
    #[arg(long)]
    pub(crate) force_exclude: bool,
}

#[derive(Args)]
pub(crate) struct Check {
    #[command(flatten)]
    pub(crate) selection: Selection,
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
    /// Annotations for GitHub Actions, on standard output
    Github,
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
#[command(group(
    ArgGroup::new("json_options")
        .args(["typed", "infer", "schema", "compact"])
        .multiple(true)
        .requires("json")
))]
pub(crate) struct Get {
    #[command(flatten)]
    pub(crate) export: Export,
    /// Keys and positions, such as `a.b[0]."c.d"`; `[-1]` is the last element, and `.` the document
    #[arg(help_heading = None)]
    pub(crate) path: String,
    /// Print the value as JSON
    #[arg(long, help_heading = None)]
    pub(crate) json: bool,
    /// Print the JSON on one line
    #[arg(long, help_heading = None)]
    pub(crate) compact: bool,
    /// Print this if the key or element is missing; with `--json`, it must be JSON
    #[arg(long, value_name = "TEXT", allow_negative_numbers = true, help_heading = None)]
    pub(crate) default: Option<String>,
}

#[derive(Args)]
#[command(group(ArgGroup::new("applied").args(["schema", "typed"]).multiple(true)))]
#[command(group(needs_schema()))]
pub(crate) struct Edit {
    /// The document, or `-` for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    pub(crate) file: Input,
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
pub(crate) fn needs_schema() -> ArgGroup {
    let options = ["root", "strict", "lenient", "loose", "naming"];
    ArgGroup::new("schema_options").args(options).multiple(true).requires("applied")
}

#[derive(Args)]
#[command(group(ArgGroup::new("many").args(["in_place", "check"])))]
// Printing nothing for an excluded file would empty whatever the output goes to.
#[command(group(ArgGroup::new("excluding").args(["exclude", "force_exclude"]).multiple(true).requires("many")))]
pub(crate) struct Format {
    #[command(flatten)]
    pub(crate) selection: Selection,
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
    /// Break nested brackets that pass this column [default: 100]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    pub(crate) width: Option<u16>,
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
