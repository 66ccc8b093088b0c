//! One module for each command.

mod tree;

use std::io::{self, Write};

use styx_tree::Value;

use crate::{arguments::Command, export::Untyped, failure::Failure, terminal::Terminal};

pub(crate) fn run(command: Command, terminal: &mut Terminal) -> Result<(), Failure> {
    match command {
        Command::Check { files, reading } => {
            for error in files.iter().filter_map(|file| file.parse(reading.options()).err()) {
                terminal.report(&error);
            }
        }
        Command::Json { file, infer, reading } => {
            let document = file.parse(reading.options())?;
            let value = Untyped::new(&document, infer).map_err(|error| file.blame(error))?;
            serde_json::to_writer_pretty(&mut terminal.out, &value).map_err(io::Error::from)?;
            writeln!(terminal.out)?;
        }
        Command::Tree { file, reading } => {
            tree::print(&file.parse(reading.options())?, &mut terminal.out)?;
        }
        Command::Get { file, path, reading } => {
            let document = file.parse(reading.options())?;
            match document.lookup(&path).map_err(|error| file.blame(error))? {
                Value::Scalar(scalar) => writeln!(terminal.out, "{}", scalar.text())?,
                Value::Unit(_) => writeln!(terminal.out, "@")?,
                value => writeln!(terminal.out, "{}", value.source())?,
            }
        }
    }
    Ok(())
}
