//! The `styx` command.

mod address;
mod arguments;
mod changes;
mod commands;
mod export;
mod failure;
mod folders;
mod foreign;
mod import;
mod input;
mod notes;
mod schemas;
mod settings;
mod terminal;

use std::{panic, process::ExitCode, thread};

use clap::Parser;
use styx_tree::ParseOptions;

use crate::{
    arguments::Arguments,
    failure::{Status, io_error},
    settings::SettingsFinder,
    terminal::Terminal,
};

/// Every walk over a value recurses, and `--max-depth` decides how far. Untouched stack is free.
const BASE_STACK: usize = 16 << 20;
const STACK_PER_LEVEL: usize = 32 << 10;

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let depth = arguments.reading.over(ParseOptions::new()).get_max_depth();
    let worker = thread::Builder::new().stack_size(BASE_STACK + depth * STACK_PER_LEVEL);
    let status = match worker.spawn(|| run(arguments)) {
        Ok(worker) => worker.join().unwrap_or_else(|payload| panic::resume_unwind(payload)),
        Err(error) => {
            eprintln!("error: {}", io_error("cannot reserve a stack for `--max-depth`", &error));
            Status::Trouble
        }
    };
    ExitCode::from(status as u8)
}

fn run(arguments: Arguments) -> Status {
    let mut terminal = Terminal::new(arguments.color);
    if let Some(name) = arguments.stdin_name {
        input::name_stdin(name);
    }
    let finder = SettingsFinder::new(arguments.reading);
    if let Err(failure) = commands::run(arguments.command, &finder, &mut terminal) {
        terminal.fail(failure);
    }
    terminal.finish()
}
