//! The `styx` command.

mod arguments;
mod commands;
mod export;
mod failure;
mod input;
mod terminal;

use std::process::ExitCode;

use clap::Parser;

use crate::{arguments::Arguments, failure::Status, terminal::Terminal};

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let mut terminal = Terminal::new(arguments.color);
    if let Err(failure) = commands::run(arguments.command, &mut terminal) {
        terminal.fail(failure);
    }
    let status: Status = terminal.finish();
    ExitCode::from(status as u8)
}
