#[derive(serde::Deserialize)]
#[styx_bind::direct]
struct Below {
    port: u16,
}

#[styx_bind::direct]
fn function() {}

#[styx_bind::direct(strict)]
#[derive(serde::Deserialize)]
struct WithArgument {
    port: u16,
}

fn main() {}
