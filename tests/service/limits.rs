//! What one client can take from the others: work, connections, requests and threads.

use std::io::{Read, Write};
use std::net::TcpStream;

use serde_json::json;

use crate::jobs::{LONG, job, start_batch, start_endless_registration};
use crate::server::{Server, eventually};
use crate::sextic::{self, assert_right};

#[test]
fn short_input_past_a_limit_is_refused() {
    let server = Server::start(&[]);
    let brackets = format!("{}x{}", "(".repeat(100_000), ")".repeat(100_000));
    let doubling = (0..200).map(|k| [format!("d{}", k + 1), format!("d{k}*(d{k}+y)")]);
    let doubling: Vec<_> = [["d0".into(), "x".into()]]
        .into_iter()
        .chain(doubling)
        .collect();
    for (definitions, equation) in [
        (&[][..], "x-9^9^9^9*y"),
        (&[], "x-1e999999999*y"),
        (&[], &brackets),
        (&doubling, "d200-1"),
    ] {
        let request =
            json!({"variables": ["x", "y"], "definitions": definitions, "equations": [equation]});
        let problem = server
            .post("/v1/hypersurfaces", request)
            .problem(422, "limit_exceeded");
        assert!(
            problem["detail"].as_str().unwrap().contains("--max-"),
            "{problem}"
        );
    }
}

#[test]
fn idle_and_slow_connections_are_closed_but_a_long_wait_is_not() {
    let server = Server::start(&["--timeout-seconds", "1"]);
    let stall_after = |sent: &str| {
        let mut stream = TcpStream::connect(server.url.trim_start_matches("http://")).unwrap();
        stream.write_all(sent.as_bytes()).unwrap();
        let mut reply = String::new();
        stream.read_to_string(&mut reply).unwrap();
        reply
    };
    assert_eq!(stall_after(""), "");
    assert_eq!(stall_after("GET /healthz HTTP/1.1\r\nHo"), "");
    assert!(
        stall_after("GET /healthz HTTP/1.1\r\nHost: localhost\r\n\r\n").starts_with("HTTP/1.1 200")
    );
    let half_a_body =
        "POST /v1/hypersurfaces HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9\r\n\r\n{";
    let reply = stall_after(half_a_body);
    assert!(
        reply.starts_with("HTTP/1.1 408") && reply.contains("--timeout-seconds"),
        "{reply}"
    );

    let endless = start_endless_registration(&server);
    let waiting = format!("/v1/jobs/{}?wait=2", crate::server::id(&endless));
    assert_eq!(server.get(&waiting).json(200)["status"], "running");
}

#[test]
fn a_client_that_does_not_read_is_cut_off() {
    let server = Server::start(&["--timeout-seconds", "1", "--log", "debug"]);
    let mut stream = TcpStream::connect(server.url.trim_start_matches("http://")).unwrap();
    // The replies soon fill the buffers, and writing fails once the server has closed.
    let request = b"GET /openapi.yaml HTTP/1.1\r\nHost: localhost\r\n\r\n";
    while stream.write_all(request).is_ok() {}
    assert!(
        server
            .process
            .await_log("closed a connection")
            .contains("writing")
    );
}

#[test]
fn a_token_past_its_rate_is_busy_and_others_are_not() {
    let mut server = Server::start(&["--max-requests-per-second", "2"]);
    server.token = server.create_token("ada");
    let mut replies = (0..1000).map(|_| server.get("/v1/hypersurfaces"));
    let refusal = replies.find(|reply| reply.status != 200).unwrap();
    refusal.problem(429, "busy");
    assert_eq!(refusal.header("retry-after"), "1");
    server.token = server.create_token("bob");
    server.get("/v1/hypersurfaces").json(200);
}

#[test]
fn a_token_that_fills_the_queue_and_the_threads_does_not_starve_another() {
    let (mut server, path) = sextic::serve(&["--threads", "1", "--max-waiting", &LONG.to_string()]);
    server.token = server.create_token("ada");
    let batch = start_batch(&server, &path, LONG);
    let endless = start_endless_registration(&server);
    eventually(|| job(&server, &endless)["status"] == "running");
    let room = LONG - server.metric("waiting_directions") as i64;
    let filling = json!({"directions": sextic::directions(room), "reuse": false});
    server
        .post(&format!("{path}/batches?wait=0"), filling)
        .json(202);

    server.token = server.create_token("bob");
    assert_right(&server.ask(&path, json!({"direction": [3, 2], "reuse": false})));
    assert_eq!(job(&server, &batch)["status"], "running");
    assert_eq!(job(&server, &endless)["status"], "running");
}
