//! The compile errors. What the attribute does at run time is tested in `interop`.

#[test]
fn what_cannot_be_supported_does_not_compile() {
    trybuild::TestCases::new().compile_fail("tests/refused/*.rs");
}
