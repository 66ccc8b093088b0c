//! Under other formats a marked type is serde's derive, down to the errors.

use styx_bind::Options;
use styx_conformance::proof::twins::{Check, Twin, each_twin};

#[derive(Default)]
struct SameElsewhere {
    values: usize,
}

impl SameElsewhere {
    fn compare<A: Twin, B: Twin, E: ToString>(
        &mut self,
        marked: Result<A, E>,
        plain: Result<B, E>,
    ) {
        self.values += usize::from(plain.is_ok());
        assert_eq!(
            marked.map(|value| format!("{value:?}")).map_err(|error| error.to_string()),
            plain.map(|value| format!("{value:?}")).map_err(|error| error.to_string()),
        );
    }
}

impl Check for SameElsewhere {
    fn check<Marked: Twin, Plain: Twin>(&mut self, samples: &[&str], _: u8) {
        for sample in samples {
            let written = serde_json::to_value(styx_bind::from_str::<Marked>(sample).unwrap());
            // The sample's own spelling fits JSON's types only in part, which gives the errors.
            let inferred = Options::new().infer(true).from_str(sample).unwrap();
            for data in [written.unwrap(), inferred] {
                let json = data.to_string();
                self.compare::<Marked, Plain, _>(
                    serde_json::from_str(&json),
                    serde_json::from_str(&json),
                );
                let toml = toml::to_string(&data).unwrap_or_default();
                self.compare::<Marked, Plain, _>(toml::from_str(&toml), toml::from_str(&toml));
            }
        }
    }
}

#[test]
fn json_and_toml_give_the_same_values_and_errors() {
    let mut check = SameElsewhere::default();
    each_twin(&mut check);
    assert!(check.values > 60, "{}", check.values);
}

#[test]
fn yaml_and_postcard_read_a_marked_type() {
    #[styx_bind::direct]
    #[derive(serde::Deserialize, serde::Serialize, Debug, PartialEq)]
    enum Message {
        Ping(u16),
        Counts {
            #[serde(flatten)]
            all: std::collections::BTreeMap<String, u8>,
        },
    }
    assert_eq!(serde_yaml::from_str::<Message>("!Ping 7").unwrap(), Message::Ping(7));
    let mut buffer = [0; 8];
    let bytes = postcard::to_slice(&Message::Ping(7), &mut buffer).unwrap();
    assert_eq!(postcard::from_bytes(bytes), Ok(Message::Ping(7)));
}
