//! The README's first program, word for word.

#[derive(serde::Deserialize)]
struct Server {
    version: String,
    port: u16,
    timeout: std::time::Duration,
}

fn main() {
    match styx_bind::from_path::<Server>("server.styx") {
        Ok(server) => println!("{} on {}, {:?}", server.version, server.port, server.timeout),
        Err(error) => eprintln!("{}", error.report()),
    }
}

#[test]
fn the_program_prints_the_error_that_is_shown() {
    let file = crate::blocks("README.md", "styx")[0];
    let (printed, _) = crate::run_beside("server.styx", file, main);
    assert_eq!(printed, crate::blocks("README.md", "text")[0].trim_end());

    let (printed, _) = crate::run_beside("server.styx", &file.replace("timeuot", "timeout"), main);
    assert_eq!(printed, "1.10 on 8443, 90s");
}
