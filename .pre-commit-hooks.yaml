# Both hooks run the `styx` that is on your PATH. pre-commit builds a Rust hook only from a package
# at the top of its repository, and the top of this one is a workspace.
- id: styx-check
  name: styx check
  description: Check the syntax, lints and schemas of Styx files
  entry: styx check --force-exclude
  language: system
  files: (?i)\.styx$
  require_serial: true
- id: styx-fmt
  name: styx fmt
  description: Format Styx files
  entry: styx fmt --in-place --force-exclude
  language: system
  files: (?i)\.styx$
  require_serial: true
