//! Raises the last number of `package.version`, and prints the file with all else as it was.
//!
//! `cargo run --example bump_version [FILE]`

use std::{env, error::Error, fs, io::Write};

use styx_tree::{Document, ParseOptions};

const SAMPLE: &str = "\
// Released every Tuesday.

package {
    name    demo
    /// Shown by `--version`.
    version \"1.4.9\" // raised by a script
    mode    0o755
}
";

fn main() -> Result<(), Box<dyn Error>> {
    let bytes = env::args_os().nth(1).map_or(Ok(SAMPLE.into()), fs::read)?;
    let mut document = Document::from_slice(&bytes, ParseOptions::new())?;

    let version: String = document.lookup("package.version")?.parse()?;
    let next = bump(&version).ok_or(format!("{version:?} does not end like `1.4.9`"))?;
    document.edit(|editor| editor.set("package.version", next))?;

    Ok(std::io::stdout().write_all(&document.to_bytes())?)
}

fn bump(version: &str) -> Option<String> {
    let (head, last) = version.rsplit_once('.')?;
    Some(format!("{head}.{}", last.parse::<u64>().ok()?.checked_add(1)?))
}
