//! The manual's Styx examples, its whole programs, its list of pages and its links.

use std::{env, fs, path::Path, sync::Mutex};

use styx_bind::schema::Loader;
use styx_interop::PAGES;

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");

static PRINTED: Mutex<String> = Mutex::new(String::new());

// In the programs below, these stand in for the standard macros.
macro_rules! println {
    ($($text:tt)*) => { *crate::PRINTED.lock().unwrap() += &(format!($($text)*) + "\n") };
}
macro_rules! eprintln {
    ($($text:tt)*) => { println!($($text)*) };
}

mod readme;
mod tutorial;

/// Runs `program` in a folder with one file, and gives what it printed and the file's new text.
fn run_beside(name: &str, text: &str, program: impl FnOnce()) -> (String, String) {
    // A process has only one current folder.
    static TURN: Mutex<()> = Mutex::new(());
    let _turn = TURN.lock().unwrap();
    let folder = tempfile::tempdir().unwrap();
    env::set_current_dir(&folder).unwrap();
    fs::write(name, text).unwrap();
    program();
    let text = fs::read_to_string(name).unwrap();
    env::set_current_dir(ROOT).unwrap();
    (std::mem::take(&mut *PRINTED.lock().unwrap()).trim_end().to_owned(), text)
}

/// The code blocks of a page that have exactly this fence.
fn blocks(page: &str, fence: &str) -> Vec<&'static str> {
    let (_, text) = PAGES.iter().find(|(path, _)| *path == page).unwrap();
    let blocks = text.split("```").skip(1).step_by(2);
    blocks.filter_map(|block| block.strip_prefix(fence)?.strip_prefix('\n')).collect()
}

#[test]
fn the_rust_examples_that_are_no_doctests_are_run_here() {
    let programs = [include_str!("readme.rs"), include_str!("tutorial.rs")].concat();
    for (page, _) in PAGES {
        for block in [blocks(page, "rust,no_run"), blocks(page, "rust,ignore")].concat() {
            assert!(programs.contains(block), "{page}:\n{block}");
        }
    }
}

#[test]
fn every_styx_example_does_what_its_fence_says() {
    let mut count = 0;
    for (page, text) in PAGES {
        for block in text.split("\n```styx").skip(1) {
            let (fence, rest) = block.split_once('\n').unwrap();
            let source = &rest[..rest.find("```").unwrap()];
            let fault = match fence {
                ",schema" => Loader::new()
                    .strict(true)
                    .load_str(source, None)
                    .err()
                    .map(|errors| errors.to_string()),
                _ => styx_tree::parse(source).err().map(|error| error.code().to_string()),
            };
            assert!(
                matches!(fence, "" | ",schema") || fence.starts_with(",error:"),
                "{page}: {fence}"
            );
            assert_eq!(fault.as_deref(), fence.strip_prefix(",error:"), "{page}:\n{source}");
            count += 1;
        }
    }
    assert!(count > 20);
}

#[test]
fn every_page_is_tested_and_listed_in_the_readme() {
    for entry in fs::read_dir(Path::new(ROOT).join("docs")).unwrap() {
        let page = format!("docs/{}", entry.unwrap().file_name().display());
        assert!(PAGES.iter().any(|(path, _)| *path == page), "{page} is not in interop/src/lib.rs");
        assert!(PAGES[0].1.contains(&format!("]({page})")), "{page} is not in the README");
    }
}

#[test]
fn every_link_leads_to_a_file_and_its_heading() {
    for (page, text) in PAGES {
        let prose = text.split("```").step_by(2).flat_map(|text| text.split('`').step_by(2));
        for rest in prose.flat_map(|text| text.split("](").skip(1)) {
            let link = rest.split(')').next().unwrap();
            if link.contains("://") {
                continue;
            }
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let own = Path::new(ROOT).join(page);
            let path = if file.is_empty() { own } else { own.with_file_name(file) };
            assert!(path.exists(), "{page}: {link}");
            assert!(anchor.is_empty() || has_anchor(&path, anchor), "{page}: {link}");
        }
    }
}

fn has_anchor(page: &Path, anchor: &str) -> bool {
    let text = fs::read_to_string(page).unwrap().to_lowercase();
    let mut headings = text.lines().filter_map(|line| Some(line.split_once("## ")?.1));
    let is_dropped = |c: char| !c.is_alphanumeric() && !"-_".contains(c);
    headings.any(|heading| heading.replace(' ', "-").replace(is_dropped, "") == anchor)
}
