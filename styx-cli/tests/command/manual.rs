//! Runs the `console` blocks of the manual, each in a fresh copy of examples/.

use std::{fs, path::Path};

use crate::sandbox::Sandbox;

#[test]
fn every_session_in_the_manual_prints_what_it_shows() {
    let repository = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let pages = ["docs/command-line.md", "docs/settings.md"]
        .map(|page| fs::read_to_string(repository.join(page)).unwrap());
    let blocks: Vec<&str> =
        pages.iter().flat_map(|page| page.split("```console").skip(1)).collect();
    assert!(blocks.len() > 5);
    for block in blocks {
        let sandbox = Sandbox::with(&[]);
        for name in ["examples/server.styx", "examples/server.schema.styx"] {
            sandbox.write(name, fs::read(repository.join(name)).unwrap());
        }
        let session = block.split("\n```").next().unwrap();
        for step in session.split("\n$ ").skip(1) {
            let (command, shown) = step.split_once('\n').unwrap_or((step, ""));
            let printed = sandbox.shell(&format!("exec 2>&1; {command}")).out;
            assert_eq!(printed.trim_end(), shown, "$ {command}");
        }
    }
}
