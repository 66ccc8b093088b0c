//! Fills `corpus/` with a starting point for each target, made from the conformance cases.

use std::{fs, path::Path};

use styx_conformance::{Failure, SUITE, case, proof::fuzz};

fn main() -> Result<(), Failure> {
    let cases = case::load(Path::new(SUITE))?;
    for (target, _) in fuzz::TARGETS {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("corpus").join(target);
        fs::create_dir_all(&folder)?;
        for (number, seed) in fuzz::seeds(target, &cases).iter().enumerate() {
            fs::write(folder.join(format!("seed-{number}")), seed)?;
        }
    }
    Ok(())
}
