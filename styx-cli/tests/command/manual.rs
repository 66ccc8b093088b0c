//! Runs the `console` blocks of the manual, each in a fresh folder. That holds a copy of examples/,
//! and each block earlier on the page that follows the words "save this as `NAME`:".

use std::{fs, path::Path};

use crate::sandbox::Sandbox;

#[test]
fn every_session_in_the_manual_prints_what_it_shows() {
    let repository = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let read = |name: &str| fs::read_to_string(repository.join(name)).unwrap();
    let examples = ["examples/server.styx", "examples/server.schema.styx"].map(|it| (it, read(it)));
    let pages = fs::read_dir(repository.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let mut count = 0;
    for page in pages.chain(["README.md", "CONTRIBUTING.md"].map(|name| repository.join(name))) {
        let text = fs::read_to_string(&page).unwrap();
        let mut files = Vec::from_iter(examples.iter().map(|(name, text)| (*name, &**text)));
        for pair in Vec::from_iter(text.split("```")).chunks_exact(2) {
            let (prose, (fence, block)) = (pair[0], pair[1].split_once('\n').unwrap());
            if let Some((_, name)) = prose.rsplit_once("ave this as `") {
                files.push((name.strip_suffix("`:\n\n").unwrap(), block));
            } else if fence == "console" {
                run(block, &Sandbox::with(&files), &page);
                count += 1;
            }
        }
    }
    assert!(count > 30);
}

fn run(session: &str, sandbox: &Sandbox, page: &Path) {
    for step in session.strip_prefix("$ ").unwrap().trim_end().split("\n$ ") {
        let (command, shown) = step.split_once('\n').unwrap_or((step, ""));
        let printed = sandbox.shell(&format!("exec 2>&1; {command}")).out;
        assert_eq!(printed.trim_end(), shown, "{}: $ {command}", page.display());
    }
}
