//! Runs the Rust examples of the manual as doctests. The other tests are in `tests/`.

macro_rules! pages {
    ($($name:ident $path:literal,)+) => {
        /// Every page of the manual, by its path in the repository.
        pub const PAGES: &[(&str, &str)] = &[$(($path, include_str!(concat!("../../", $path))),)+];
        $(
            #[cfg(doctest)]
            #[doc = include_str!(concat!("../../", $path))]
            mod $name {}
        )+
    };
}

pages! {
    readme "README.md",
    contributing "CONTRIBUTING.md",
    architecture "docs/architecture.md",
    binding "docs/binding.md",
    buffered_types "docs/buffered-types.md",
    command_line "docs/command-line.md",
    comparison "docs/comparison.md",
    conformance "docs/conformance.md",
    editing "docs/editing.md",
    editors "docs/editors.md",
    errors "docs/errors.md",
    json_schema "docs/json-schema.md",
    language "docs/language.md",
    layers "docs/layers.md",
    limits "docs/limits.md",
    lints "docs/lints.md",
    marked_types "docs/marked-types.md",
    performance "docs/performance.md",
    recipes "docs/recipes.md",
    schemas "docs/schemas.md",
    settings "docs/settings.md",
    language_server "docs/language-server.md",
    surprises "docs/surprises.md",
    trees "docs/trees.md",
    tutorial "docs/tutorial.md",
}
