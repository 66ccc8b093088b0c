//! The command line, and its help.

use clap::{Args, ColorChoice, Parser, Subcommand, ValueEnum};
use styx_parse::{ParseOptions, Syntax};

use crate::input::Input;

/// Check, convert, query, edit and format Styx files.
#[derive(Parser)]
#[command(name = "styx", version)]
pub(crate) struct Arguments {
    #[command(subcommand)]
    pub(crate) command: Command,
    /// When to use colour
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto")]
    pub(crate) color: ColorChoice,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Check syntax
    Check {
        #[arg(required = true)]
        files: Vec<Input>,
        #[command(flatten)]
        reading: Reading,
    },
    /// Print the value as JSON
    Json {
        file: Input,
        /// Print bare scalars that JSON would read as numbers and bools as those
        #[arg(long)]
        infer: bool,
        #[command(flatten)]
        reading: Reading,
    },
    /// Print the tree, with spans and forms
    Tree {
        file: Input,
        #[command(flatten)]
        reading: Reading,
    },
    /// Print a scalar's text, or any other value as Styx
    Get {
        file: Input,
        path: String,
        #[command(flatten)]
        reading: Reading,
    },
}

#[derive(Args)]
pub(crate) struct Reading {
    /// How `=` is read
    #[arg(long, value_enum, default_value = "unified")]
    syntax: SyntaxName,
}

#[derive(Clone, Copy, ValueEnum)]
enum SyntaxName {
    Unified,
    Published,
}

impl Reading {
    pub(crate) fn options(&self) -> ParseOptions {
        ParseOptions::new().syntax(match self.syntax {
            SyntaxName::Unified => Syntax::Unified,
            SyntaxName::Published => Syntax::Published,
        })
    }
}
