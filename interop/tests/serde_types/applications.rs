//! Published types that lean on flatten and untagged enums, against their native formats.

use cargo_manifest::Manifest;
use docker_compose_types::Compose;
use styx_bind::Code;

use crate::bind;

const MANIFEST: &str = r#"
package {
    name storefront
    version 1.10.0
    edition.2021
    authors.workspace true
    rust-version 1.80
    description "Sells things"
    readme README
    build build.rs
    publish (internal)
}
dependencies {
    anyhow 1
    serde {version 1.0, features (derive), default-features false}
    tokio {workspace true, optional true}
    shared path>../shared
    widgets {git https://example.com/widgets.git, rev 0123456}
}
target."cfg(unix)".dependencies.libc 0.20
features {
    default (async)
    async (dep:tokio)
}
bin ({name shop, path src/main.rs, test false})
profile.release {codegen-units 1, panic abort, overflow-checks true}
lints.rust {
    unsafe_code.forbid
    unused {level.warn, priority -1}
}
"#;

const MANIFEST_TOML: &str = r#"
[package]
name = "storefront"
version = "1.10.0"
edition = "2021"
authors.workspace = true
rust-version = "1.80"
description = "Sells things"
readme = "README"
build = "build.rs"
publish = ["internal"]

[dependencies]
anyhow = "1"
serde = { version = "1.0", features = ["derive"], default-features = false }
tokio = { workspace = true, optional = true }
shared = { path = "../shared" }
widgets = { git = "https://example.com/widgets.git", rev = "0123456" }

[target.'cfg(unix)'.dependencies]
libc = "0.20"

[features]
default = ["async"]
async = ["dep:tokio"]

[[bin]]
name = "shop"
path = "src/main.rs"
test = false

[profile.release]
codegen-units = 1
panic = "abort"
overflow-checks = true

[lints.rust]
unsafe_code = "forbid"
unused = { level = "warn", priority = -1 }
"#;

#[test]
fn a_cargo_manifest() {
    assert_eq!(bind::<Manifest>(MANIFEST), toml::from_str(MANIFEST_TOML).unwrap());
    let error = styx_bind::from_str::<Manifest>(&MANIFEST.replace("rev 0123456", "brnch main"))
        .unwrap_err();
    assert_eq!((error.code(), error.help()), (Code::UnknownKey, Some("did you mean `branch`?")));
}

const COMPOSE: &str = r#"
version 3.10
services {
    web {
        image nginx:1.27
        build {context ., args {VERSION 1.10}}
        command (nginx -g "daemon off;")
        ports (8080:80 443)
        depends_on.db.condition service_healthy
        environment {MODE production, ZIP 01234, EMPTY @}
        volumes (./site:/srv:ro {type volume, source cache, target /cache, read_only true})
        ulimits {nproc 65535, nofile {soft 1024, hard 2048}}
        deploy {replicas 3, resources.limits {cpus 0.50, memory 512M}}
        x-owner storefront
    }
    db {
        image postgres:17
        init true
        ports ({target 5432, published 5432, protocol tcp})
        environment (POSTGRES_DB=shop)
        healthcheck {test pg_isready, interval 10s, retries 5}
        networks (backend)
    }
}
volumes.cache
networks.backend {driver bridge, internal true}
x-team (web ops)
"#;

const COMPOSE_YAML: &str = r#"
version: "3.10"
services:
  web:
    image: nginx:1.27
    build: {context: ., args: {VERSION: "1.10"}}
    command: [nginx, -g, daemon off;]
    ports: ["8080:80", "443"]
    depends_on:
      db: {condition: service_healthy}
    environment: {MODE: production, ZIP: "01234", EMPTY: null}
    volumes:
      - ./site:/srv:ro
      - {type: volume, source: cache, target: /cache, read_only: true}
    # These are untagged with their string first, which any Styx scalar fits.
    ulimits: {nproc: "65535", nofile: {soft: "1024", hard: "2048"}}
    deploy:
      replicas: 3
      resources:
        limits: {cpus: "0.50", memory: 512M}
    x-owner: storefront
  db:
    image: postgres:17
    init: true
    ports:
      - {target: 5432, published: 5432, protocol: tcp}
    environment: [POSTGRES_DB=shop]
    healthcheck: {test: pg_isready, interval: 10s, retries: 5}
    networks: [backend]
volumes:
  cache:
networks:
  backend: {driver: bridge, internal: true}
x-team: [web, ops]
"#;

#[test]
fn a_compose_file() {
    assert_eq!(bind::<Compose>(COMPOSE), serde_yaml::from_str(COMPOSE_YAML).unwrap());
    let source = COMPOSE.replace("retries 5", "retries many");
    let error = styx_bind::from_str::<Compose>(&source).unwrap_err();
    assert_eq!(error.path().to_string(), "services.db.healthcheck.retries");
}
