//! The manual's Styx examples, its list of pages and its links.

use std::{fs, path::Path};

use styx_bind::schema::Loader;
use styx_interop::PAGES;

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");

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
fn every_link_leads_to_a_file() {
    for (page, text) in PAGES {
        let prose = text.split("```").step_by(2).flat_map(|text| text.split('`').step_by(2));
        for rest in prose.flat_map(|text| text.split("](").skip(1)) {
            let target = rest.split([')', '#']).next().unwrap();
            let path = Path::new(ROOT).join(page).with_file_name(target);
            assert!(
                target.is_empty() || target.contains("://") || path.exists(),
                "{page}: {target}"
            );
        }
    }
}
