#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| styx_conformance::proof::fuzz::recover(input));
