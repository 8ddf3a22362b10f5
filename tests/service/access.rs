//! Tokens, and which pages may call the server.

use serde_json::json;
use tempfile::TempDir;

use crate::server::{JSON, Server, program};
use crate::sextic::{self, assert_right};

#[test]
fn tokens_count_from_their_creation_to_their_revocation() {
    let (mut server, path) = sextic::serve(&[]);
    let token = server.create_token("ada");
    for closed in [&path, "/metrics", "/v2"] {
        let refusal = server.get(closed);
        refusal.problem(401, "unauthorized");
        assert_eq!(refusal.header("www-authenticate"), "Bearer");
    }
    for public in [
        "/healthz",
        "/readyz",
        "/openapi.yaml",
        "/",
        "/assets/main.js",
    ] {
        assert_eq!(server.get(public).status, 200, "{public}");
    }
    server.token = Some("guessed".into());
    server.get(&path).problem(401, "unauthorized");

    server.token = token;
    assert_right(&server.ask(&path, json!({"direction": [3, 2]})));
    // As it would come through a proxy.
    server
        .send("GET", &path, &[("Host", "example.test")], "")
        .json(200);

    server.command(&["token", "revoke", "ada"]).unwrap();
    server.get(&path).problem(401, "unauthorized");
    server.token = None;
    server.get(&path).problem(401, "unauthorized");
    Server::start_in(server.kill(), &["--open"])
        .get(&path)
        .json(200);
}

#[test]
fn a_read_only_token_changes_nothing() {
    let (mut server, path) = sextic::serve(&["--open"]);
    let query = server.ask(&path, json!({"direction": [3, 2]}));
    let token = server.command(&["token", "create", "guest", "--read-only"]);
    server.get(&path).problem(401, "unauthorized");
    server.token = Some(token.unwrap());
    let asking = server.post(&format!("{path}/queries"), json!({"direction": [1, 2]}));
    asking.problem(403, "forbidden");
    server
        .send("DELETE", &path, &[], "")
        .problem(403, "forbidden");
    assert_eq!(server.reread(&query), query);
}

#[test]
fn tokens_are_listed_by_name_and_stored_hashed() {
    let server = Server::start(&[]);
    let secret = server.create_token("ada").unwrap();
    server
        .command(&["token", "create", "bob", "--read-only"])
        .unwrap();
    let list = server.command(&["token", "list"]).unwrap();
    assert!(list.starts_with("ada\tread-write\t") && list.contains("\nbob\tread-only\t"));
    for (arguments, cause) in [
        (&["token", "create", "ada"][..], "already"),
        (&["token", "create", "a\nb"], "ASCII letters"),
        (&["token", "revoke", "eve"], "no token is named"),
        (&["token", "list", "--database", "typo.db"], "no database"),
    ] {
        assert!(server.command(arguments).unwrap_err().contains(cause));
    }
    let folder = server.kill();
    for file in std::fs::read_dir(&folder).unwrap() {
        let bytes = std::fs::read(file.unwrap().path()).unwrap();
        assert!(!String::from_utf8_lossy(&bytes).contains(&secret));
    }
}

#[test]
fn each_token_has_its_own_idempotency_keys() {
    let (mut server, path) = sextic::serve(&[]);
    let [first, second] = ["ada", "bob"].map(|name| {
        server.token = server.create_token(name);
        let (route, headers) = (
            format!("{path}/queries?wait=250"),
            [JSON, ("Idempotency-Key", "1")],
        );
        server
            .send("POST", &route, &headers, r#"{"direction": [3, 2]}"#)
            .json(201)
    });
    assert_ne!(first["id"], second["id"]);
}

#[test]
fn only_named_origins_get_cors() {
    const ALLOWED: &str = "access-control-allow-origin";
    let (named, other) = ("https://example.test", "https://other.test");
    let get = |server: &Server, origin| {
        server.send("GET", "/v1/hypersurfaces", &[("Origin", origin)], "")
    };
    let mut server = Server::start(&["--allow-origin", named]);
    assert_eq!(get(&server, named).header(ALLOWED), named);
    get(&server, named).json(200);
    get(&server, other).problem(403, "forbidden");

    let token = server.create_token("ada");
    let asking = [("Origin", named), ("Access-Control-Request-Method", "POST")];
    let preflight = server.send("OPTIONS", "/v1/hypersurfaces", &asking, "");
    assert_eq!((preflight.status, preflight.header(ALLOWED)), (200, named));
    assert!(
        preflight
            .header("access-control-allow-headers")
            .contains("authorization")
    );
    server.token = token.clone();
    assert!(!get(&server, other).has_header(ALLOWED));
    let refusal = server.command(&["--allow-origin", "https://example.test/"]);
    assert!(refusal.unwrap_err().contains("no path"));

    let mut server = Server::start_in(server.kill(), &[]);
    server.token = token;
    assert!(!get(&server, named).has_header(ALLOWED));
}

#[test]
#[ignore = "listens beyond loopback, so .ci/operations runs it in a network of its own"]
fn beyond_loopback_the_server_makes_a_token_unless_told_to_be_open() {
    let start = |folder, flags: &[&str]| {
        let mut command = program();
        command.args(["--listen", "0.0.0.0:0"]).args(flags);
        let mut server = Server::spawn(command, folder);
        server.url = server.url.replace("0.0.0.0", "127.0.0.1");
        server
    };
    let open = start(TempDir::new().unwrap(), &["--open"]);
    open.get("/v1/hypersurfaces").json(200);

    let mut closed = start(open.kill(), &[]);
    closed.get("/v1/hypersurfaces").problem(401, "unauthorized");
    let token = closed
        .process
        .printed()
        .rsplit(' ')
        .next()
        .map(String::from);
    let mut again = start(closed.kill(), &[]);
    again.token = token;
    again.get("/v1/hypersurfaces").json(200);
    assert_eq!(
        again.command(&["token", "list"]).unwrap().lines().count(),
        1
    );
}
