//! Starting the program, its guard, and its description of itself.

use std::path::Path;

use tempfile::TempDir;

use crate::server::{Server, program};

#[test]
fn openapi_yaml_is_current() {
    let served = Server::start(&[]).get("/openapi.yaml").text;
    let file = Path::new(env!("CARGO_MANIFEST_DIR")).join("openapi.yaml");
    if std::env::var_os("UPDATE_OPENAPI").is_some() {
        std::fs::write(&file, &served).unwrap();
    }
    let is_current = std::fs::read_to_string(file).unwrap() == served;
    assert!(
        is_current,
        "openapi.yaml is stale; run UPDATE_OPENAPI=1 cargo test openapi"
    );
}

#[test]
fn it_serves_without_a_subcommand_and_reads_the_environment() {
    let folder = TempDir::new().unwrap();
    let database = folder.path().join("named.db");
    let mut command = program();
    command
        .env("NEWTON_ORACLE_LISTEN", "127.0.0.1:0")
        .env("NEWTON_ORACLE_DATABASE", &database);
    let server = Server::spawn(command, folder);
    assert_eq!(server.get("/healthz").json(200)["status"], "ok");
    assert!(database.exists());
}

#[test]
fn foreign_hosts_and_origins_are_refused() {
    let server = Server::start(&[]);
    let send = |header| server.send("GET", "/v1/hypersurfaces", &[header], "");
    for own in [
        ("Host", "localhost:1"),
        ("Host", "[::1]:1"),
        ("Origin", server.url.as_str()),
    ] {
        send(own).json(200);
    }
    for foreign in [
        ("Host", "example.test"),
        ("Host", "127.0.0.1.example.test"),
        ("Origin", "http://example.test"),
        ("Origin", "http://127.0.0.1:1"),
        ("Origin", "null"),
    ] {
        send(foreign).problem(403, "forbidden");
    }
}

#[test]
fn without_a_broker_neither_a_worker_nor_a_server_with_no_threads_starts() {
    for arguments in [&["worker"][..], &["serve", "--threads", "0"]] {
        let output = program().args(arguments).output().unwrap();
        assert!(!output.status.success());
        assert!(String::from_utf8_lossy(&output.stderr).contains("--nats"));
    }
}

fn refusal(database: &Path) -> String {
    let output = program()
        .args(["--listen", "127.0.0.1:0", "--database"])
        .arg(database)
        .output()
        .unwrap();
    assert!(!output.status.success());
    String::from_utf8(output.stderr).unwrap()
}

#[test]
fn a_database_that_cannot_be_used_is_refused_and_left_alone() {
    let server = Server::start(&[]);
    let database = server.database();
    assert!(refusal(&database).contains("another server is using it"));

    let folder = server.tamper("UPDATE _sqlx_migrations SET version = version + 1000");
    assert!(refusal(&database).contains("newer version"));

    let notes = folder.path().join("notes.txt");
    let text = "Not a database, but someone's notes.\n".repeat(20);
    std::fs::write(&notes, &text).unwrap();
    assert!(refusal(&notes).contains("not a database"));
    assert_eq!(std::fs::read_to_string(notes).unwrap(), text);
}
