//! Types that are marked `#[styx_bind::direct]` against the same types without it.

#[allow(dead_code)]
mod types;

use std::fmt::Debug;

use serde::{Serialize, de::DeserializeOwned};
use styx_bind::Options;
use types::{marked, plain};

use super::{Shape, Switches, typed};

/// What every twin can do.
pub trait Twin: DeserializeOwned + Serialize + Debug {}
impl<T: DeserializeOwned + Serialize + Debug> Twin for T {}

/// Something to do with a pair of types, and documents that bind to both.
pub trait Check {
    /// `Marked` has the attribute, on itself or on a part, and `Plain` has it nowhere.
    /// The plain type is known to misread with the switches in `unfit`.
    fn check<Marked: Twin, Plain: Twin>(&mut self, samples: &'static [&'static str], unfit: u8);
}

const LENIENT: u8 = 1;
pub(super) const NAMING: u8 = 4;
const PORTABLE: u8 = 32;

/// In each type, `twin` stands for `marked` in the first of the pair and for `plain` in the second.
macro_rules! pairs {
    ($check:ident, $twin:ident; $($type:ty => $samples:expr $(, not $unfit:expr)?;)+) => {$({
        mod first {
            use super::{marked as $twin, *};
            pub(super) type Type = $type;
        }
        mod second {
            use super::{plain as $twin, *};
            pub(super) type Type = $type;
        }
        $check.check::<first::Type, second::Type>(&$samples, 0 $(| $unfit)?);
    })+};
}

/// Runs `check` on every pair.
#[allow(unused_imports)]
pub fn each_twin(check: &mut impl Check) {
    pairs! { check, twin;
        twin::Flat => ["host a, port 80, unit-name 1.10", "p 1, host 2, unit-name b, ratio 0.5, size 4, wait 1s"];
        twin::Both<twin::Endpoint, twin::Limits> => ["host a, port 1, ratio 2, burst 3"];
        twin::Both<twin::Limits, twin::Burst> => ["ratio 1, burst 2, size 3", "size 3, ratio 1"];
        twin::Closed => ["id 1, host a, port 80"];
        twin::Rest<twin::Endpoint> => ["id 1, host a, port 80, x 007, y true"];
        twin::Rest<twin::Output> => ["id 1, File a, x 1", "x 1, id 2, Socket.ip \"::1\"", "id 1, Pair (1 true)"];
        twin::Both<twin::Flat, twin::Output> => ["host a, port 1, unit-name n, Stderr"];
        twin::Both<twin::Internal, twin::Size> => ["type http, host a, port 1, size 3", "type idle, from 1, to 2"];
        twin::Both<twin::Size, twin::Adjacent> => ["size big, t Port, c 80", "t Idle, from 1, to 2"];
        // Leniently, the buffer takes a tag that is no scalar for an absent option, with warnings.
        twin::Both<Option<twin::Internal>, twin::Limits> => ["ratio 1", "type http, host a, port 1, ratio 1"], not LENIENT;
        // In a buffer, `naming` finds only the usual spellings of a name, and `other` takes the rest.
        twin::Open => ["type Port, port 1", "type New, x (1)", "type Idle"], not NAMING;
        // The enum shares a key with the struct, and gets the reading that the struct needs.
        twin::Both<Option<twin::Size>, twin::Burst> => ["size 1, burst 2"], not PORTABLE;
        twin::Both<Option<twin::Endpoint>, Option<twin::Output>> => ["host a, port 1, Stderr", "File f"];
        Vec<twin::Scalar> => ["@ (@ true 80 70000 1.5 30s text \"80\")"];
        Vec<twin::Source> => ["@ ((1 a) {git u, tagName 1.0} {host a, port 1} {path p, ratio 2} name)"];
        twin::Tree => ["@ (1 {by 2, of (3 {by 4, of 5})} ())"];
        twin::Internal => [
            "type idle", "host a, port 80, type 1", "type disk, path p, ratio 1, burst 2",
            "type counts, a 1, b 2", "type output, File f",
        ];
        twin::Adjacent => [
            "t Idle", "c 80, t Port", "t Maybe", "t Maybe, c true", "t Pair, c (1 2)",
            "t Disk, c {path p, ratio 1}", "t Nested, c {type http, host a, port 1}",
        ];
        Vec<twin::Partly> => ["@ (@Auto {Fixed 1} {Disk {path p, ratio 1}} 80 {host a, port 1})"];
        twin::Fallback => ["type Http, host a, port 1", "type Ftp, host a"];
        twin::Both<plain::Size, plain::Internal> => ["size 1, type http, host a, port 1"];
        twin::Both<Option<plain::Adjacent>, plain::Flat> => ["host a, port 1, unit-name 2", "c 1, t Port, host a, port 1, unit-name 2"];
        plain::Both<twin::Internal, twin::Size> => ["type idle, size 1"];
    }
}

/// The marked type gives the same on both paths and with no shortcut, and the plain one gives its value or an error.
#[derive(Debug, Default)]
pub struct Agreement<'a> {
    /// The position of the pair to check, among those of [`each_twin`].
    pub pair: usize,
    /// The document.
    pub source: &'a str,
    /// The options.
    pub switches: Switches,
    /// Afterwards, whether the marked type bound, and whether the plain one did.
    pub bound: [bool; 2],
}

impl Check for Agreement<'_> {
    fn check<Marked: Twin, Plain: Twin>(&mut self, samples: &'static [&'static str], unfit: u8) {
        let is_chosen = self.pair == 0;
        self.pair = self.pair.wrapping_sub(1);
        if !is_chosen {
            return;
        }
        let (name, source) = (std::any::type_name::<Marked>(), self.source);
        let bind: fn(&mut styx_bind::Deserializer<'_>) -> _ = |input| typed::bind::<Marked>(input);
        Shape { name, sample: samples[0], bind, round_trip: None }
            .paths_agree(source, self.switches);

        let options = Switches(self.switches.0 & !unfit).options();
        let (marked, plain) = (read::<Marked>(options, source), read::<Plain>(options, source));
        let by_whole_rule = styx_bind::internal::bind_without_shortcuts::<Marked>(options, source);
        assert_eq!(
            marked,
            by_whole_rule.map(|value| format!("{value:?}")),
            "as {name}, with {options:?}, for {source:?}"
        );
        self.bound = [marked.is_ok(), plain.is_ok()];
        if plain.is_ok() {
            assert_eq!(marked, plain, "as {name}, with {options:?}, for {source:?}");
        }
    }
}

fn read<T: Twin>(options: Options, source: &str) -> Result<String, styx_bind::Error> {
    options.from_str::<T>(source).map(|value| format!("{value:?}"))
}

/// The samples of each pair.
pub fn samples() -> Vec<&'static [&'static str]> {
    struct Samples(Vec<&'static [&'static str]>);
    impl Check for Samples {
        fn check<Marked: Twin, Plain: Twin>(&mut self, samples: &'static [&'static str], _: u8) {
            self.0.push(samples);
        }
    }
    let mut all = Samples(Vec::new());
    each_twin(&mut all);
    all.0
}
