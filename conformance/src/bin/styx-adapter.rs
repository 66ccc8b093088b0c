//! Answers the conformance runner for this project's crates.

use clap::Parser;
use styx_conformance::{Failure, adapter::Request};

fn main() -> Result<(), Failure> {
    println!("{}", Request::parse().answer()?);
    Ok(())
}
