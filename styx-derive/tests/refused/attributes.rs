use serde::Deserialize;

#[styx_bind::direct]
#[derive(Deserialize)]
#[serde(untagged, from = "u8")]
enum Converted {
    Port(u8),
}

#[styx_bind::direct]
#[derive(Deserialize)]
#[serde(remote = "std::ops::Bound<u8>")]
enum Remote {
    Unbounded,
}

#[styx_bind::direct]
#[derive(Deserialize)]
#[serde(field_identifier)]
enum Identifier {
    Name,
}

#[styx_bind::direct]
#[derive(Deserialize)]
#[serde(tag = "type")]
enum Tuple {
    Pair(u8, u8),
}

#[styx_bind::direct]
#[derive(Deserialize)]
struct Misspelt {
    #[serde(flaten)]
    inner: u8,
}

#[derive(Deserialize)]
struct Unmarked;

fn main() {}
