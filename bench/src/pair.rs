//! Times binding beside serde_json alone, for any type and options.

use serde::{Serialize, de::DeserializeOwned};
use styx_bind::Options;

use crate::timing::{interleaved, job};

/// The same data as Styx and as JSON.
pub struct Pair {
    /// What a failure is reported under.
    pub name: String,
    pub styx: String,
    pub json: String,
}

/// The seconds that one binding takes in each format.
pub struct Times {
    pub styx: f64,
    pub json: f64,
}

impl Times {
    /// Our time over serde_json's.
    pub fn ratio(&self) -> f64 {
        self.styx / self.json
    }
}

impl Pair {
    /// `data` as formatted Styx and pretty JSON.
    pub fn written(name: &str, data: &impl Serialize) -> Pair {
        Pair {
            name: name.to_owned(),
            styx: styx_bind::to_string(data).expect("it can be written"),
            json: serde_json::to_string_pretty(data).expect("it can be written"),
        }
    }

    /// Times both texts into `T`. Panics unless they give equal values.
    pub fn time<T: DeserializeOwned + PartialEq>(&self, options: Options, rounds: usize) -> Times {
        let name = &self.name;
        let json = || {
            serde_json::from_str::<T>(&self.json)
                .unwrap_or_else(|error| panic!("{name}, as JSON: {error}"))
        };
        let styx =
            || options.from_str::<T>(&self.styx).unwrap_or_else(|error| panic!("{name}: {error}"));
        assert!(json() == styx(), "{name}: the two formats gave different values");
        let seconds = interleaved(&[&job(json), &job(styx)], rounds);
        Times { json: seconds[0], styx: seconds[1] }
    }
}
