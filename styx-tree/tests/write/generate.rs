//! Untidy documents in every form, made from a list of random choices.

use proptest::{
    prelude::*,
    test_runner::{Config, RngSeed},
};

/// A fixed seed. `PROPTEST_CASES` runs more cases.
pub(crate) fn seeded(cases: u32) -> Config {
    let cases = std::env::var("PROPTEST_CASES").map_or(cases, |cases| cases.parse().unwrap());
    Config { cases, rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Config::default() }
}

pub(crate) fn choices() -> impl Strategy<Value = Vec<u16>> {
    prop::collection::vec(any::<u16>(), 0..250)
}

pub(crate) struct Generator {
    choices: std::vec::IntoIter<u16>,
    count: usize,
}

impl Generator {
    pub(crate) fn new(choices: Vec<u16>) -> Self {
        Generator { choices: choices.into_iter(), count: 0 }
    }

    pub(crate) fn below(&mut self, bound: usize) -> usize {
        usize::from(self.choices.next().unwrap_or(0)) % bound
    }

    pub(crate) fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())]
    }

    /// One of `patterns`, with a number for each `%` that no other has.
    pub(crate) fn fresh(&mut self, patterns: &[&str]) -> String {
        self.count += 1;
        self.pick(patterns).replace('%', &self.count.to_string())
    }

    pub(crate) fn document(&mut self) -> String {
        let mark = self.pick(&["", "", "", "\u{feff}"]);
        let body = match self.below(6) {
            5 => [self.space(), self.object(3), self.space()].concat(),
            _ => self.entries(3) + self.pick(&["", "", "\n// end"]),
        };
        format!("{mark}{body}").replace('\n', self.pick(&["\n", "\n", "\r\n"]))
    }

    /// A document whose keys are numbered from 1 again, so that it has some of the first one's. With
    /// a `key`, it holds only a sequence of that name.
    pub(crate) fn another_document(&mut self, key: &str) -> styx_tree::Document {
        let mut other = Generator::new(self.choices.clone().rev().collect());
        self.choices.nth_back(7);
        let text =
            if key.is_empty() { other.document() } else { format!("{key} {}", other.sequence(2)) };
        styx_tree::parse(&text).unwrap()
    }

    pub(crate) fn value(&mut self, depth: usize) -> String {
        match self.below(12) {
            0..=3 => self.value_of_attribute(0),
            4 if depth > 0 => {
                let sign = self.pick(&[">", "="]);
                self.attributes(sign, depth)
            }
            _ => self.value_of_attribute(depth),
        }
    }

    fn value_of_attribute(&mut self, depth: usize) -> String {
        match self.below(if depth == 0 { 1 } else { 7 }) {
            0 => self.fresh(&[
                "v%",
                "0x%",
                "%.0",
                "\"q %\"",
                "\"e\\n%\"",
                "\"two\n  lines%\"",
                "r\"raw%\"",
                "r#\"raw\"%\"#",
                "@",
                "http://x/?a=%",
                "<<DOC,sql\n   h%\n\n    i\n  DOC",
                "a-scalar-that-is-long-enough-to-push-its-line-past-the-width-%",
            ]),
            1 | 2 => self.object(depth - 1),
            3 | 4 => self.sequence(depth - 1),
            _ => self.tag(depth - 1),
        }
    }

    fn tag(&mut self, depth: usize) -> String {
        let name = self.fresh(&["@t%", "@t%", "@n.t%"]);
        name + &match self.below(if depth == 0 { 1 } else { 4 }) {
            0 => self.fresh(&["", "", "@", "\"p%\"", "r#\"p%\"#", "<<P\np%\nP"]),
            1 => self.object(depth),
            2 => self.sequence(depth),
            _ => format!("/{}", self.tag(depth - 1)),
        }
    }

    fn attributes(&mut self, sign: &str, depth: usize) -> String {
        let mut text = String::new();
        loop {
            text += &self.fresh(if sign == ">" { &["x%", "x%", "x.%", "x=%"] } else { &["x%"] });
            text += sign;
            text += &match self.below(8) {
                7 => "k=v".to_owned(),
                _ => self.value_of_attribute(depth - 1),
            };
            if ends_in_heredoc(&text) || self.below(2) == 0 {
                return text;
            }
            text += if text.ends_with([')', '}']) { self.pick(&[" ", ""]) } else { " " };
        }
    }

    fn space(&mut self) -> String {
        self.fresh(&["", "", " ", "\n", "\n  ", " // c%\n", "\n\n// c%\n\n", "\n\t/// c%\n\t"])
    }

    fn sequence(&mut self, depth: usize) -> String {
        let mut text = format!("({}", self.space());
        for _ in 0..self.below(5) {
            let kind = self.below(8);
            text += &match kind {
                7 if depth > 0 => self.attributes(">", depth),
                6 => self.fresh(&["K=%"]),
                _ => self.value_of_attribute(depth),
            };
            text += if ends_in_heredoc(&text) { "\n" } else { "" };
            let space = self.space();
            let may_touch = text.ends_with([')', '}', '\n']) && self.below(2) == 0;
            text += if space.is_empty() && !may_touch { " " } else { &space };
        }
        text.truncate(text.len() - usize::from(text.ends_with(' ')));
        text + ")"
    }

    fn object(&mut self, depth: usize) -> String {
        let entries = self.entries(depth);
        format!("{{{entries}{}}}", if ends_in_heredoc(&entries) { "\n" } else { "" })
    }

    fn entries(&mut self, depth: usize) -> String {
        let mut text = self.fresh(&["", "", " ", "\n    ", " // c%\n", "\n// c%\n\n"]);
        let mut prefix: Vec<String> = Vec::new();
        for left in (0..self.below(5)).rev() {
            text +=
                &self.fresh(&["", "", "", "", "\n/// d%\n", "\n/// d%\n\n// c%\n\n  // b%\n  "]);
            prefix.truncate(self.below(3));
            for _ in 0..self.pick(&[0, 0, 0, 1, 2]) {
                prefix.push(self.fresh(&["p%.", "p%.", "\"p %\"."]));
            }
            text += &prefix.concat();
            let keys = ["k%", "k%", "k%", "\"k.%\"", "r\"k%\"", "@key%", "@env\"%\""];
            text += &self.fresh(&keys[..if prefix.is_empty() { 7 } else { 5 }]);
            if self.below(8) < 7 {
                let value = self.value(depth);
                let may_touch =
                    text.ends_with('"') && !text.contains('@') && value.starts_with('(');
                text += if may_touch { "" } else { self.pick(&[" ", " ", "   "]) };
                text += &value;
            }
            text += if ends_in_heredoc(&text) { "\n" } else { "" };
            if text.ends_with([')', '}']) && !text.contains(['>', '=']) {
                text += &self.fresh(&["", "", "// c%\n"]);
            }
            let separators = [
                "\n",
                "\n    ",
                ", ",
                ",",
                ",\n",
                " // c%\n",
                "\n\n\n",
                "\n  // c%\n  ",
                "\n, /// c%\n",
            ];
            text += &if left > 0 || self.below(2) == 1 {
                self.fresh(&separators)
            } else {
                String::new()
            };
        }
        text
    }
}

fn ends_in_heredoc(text: &str) -> bool {
    text.ends_with("DOC") || text.ends_with("\nP")
}
