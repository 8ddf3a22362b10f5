//! Waiting, fairness, cancelling, limits and restarts.

use serde_json::{Value, json};

use crate::server::{JSON, Server, id};
use crate::sextic::{self, assert_right};

/// Enough tracking to outlast the few requests that a test makes meanwhile.
pub const LONG: i64 = 100_000;

/// Posts a batch that must be tracked, and returns it once its first answer is stored.
pub fn start_batch(server: &Server, path: &str, count: i64) -> Value {
    let request = json!({"directions": sextic::directions(count), "reuse": false, "certainty": 12});
    let batch = server
        .post(&format!("{path}/batches?wait=0"), request)
        .json(202);
    let first = format!("/v1/queries/{}?wait=250", id(&batch["queries"][0]));
    assert_right(&server.get(&first).json(200));
    batch
}

/// Posts a registration of 8,100 paths, which takes tens of seconds, and returns it.
pub fn start_endless_registration(server: &Server) -> Value {
    let equations = [
        "x^90 + 2*y^89*z + 3*z^88 + x*y - 1",
        "y^90 + x^87*z^2 - 5*z^90 + x + 2",
    ];
    let request = json!({"variables": ["x", "y", "z"], "equations": equations, "eliminate": ["z"], "seed": 1});
    server.post("/v1/hypersurfaces?wait=0", request).json(202)
}

pub fn job(server: &Server, resource: &Value) -> Value {
    server.get(&format!("/v1/jobs/{}", id(resource))).json(200)
}

#[test]
fn a_query_overtakes_a_batch_which_can_then_be_cancelled() {
    let (server, path) = sextic::serve(&["--threads", "1"]);
    let batch = start_batch(&server, &path, LONG);
    assert_right(&server.ask(&path, json!({"direction": [3, 2], "reuse": false})));
    assert_eq!(job(&server, &batch)["status"], "running");
    let last = &batch["queries"][LONG as usize - 1];
    server
        .get(&format!("/v1/queries/{}/paths", id(last)))
        .problem(409, "not_ready");
    server
        .post(&format!("/v1/jobs/{}/cancel", id(last)), "{}")
        .problem(400, "invalid_request");

    let cancelled = server
        .post(&format!("/v1/jobs/{}/cancel", id(&batch)), "{}")
        .json(200);
    assert_eq!(cancelled["status"], "cancelled");
    assert_eq!(server.reread(&batch["queries"][0])["status"], "done");
    assert_eq!(server.reread(last)["status"], "cancelled");

    let server = Server::start_in(server.kill(), &[]);
    assert_eq!(job(&server, &batch), cancelled);
}

#[test]
fn a_full_queue_is_busy_until_there_is_room() {
    let (server, path) = sextic::serve(&["--threads", "1", "--max-waiting", "100000"]);
    let batch = start_batch(&server, &path, LONG);
    let another = json!({"directions": sextic::directions(LONG)});
    let batches = format!("{path}/batches?wait=0");
    let refusal = server.post(&batches, &another);
    refusal.problem(429, "busy");
    assert!(refusal.header("retry-after").parse::<u32>().unwrap() > 0);

    server
        .post(&format!("/v1/jobs/{}/cancel", id(&batch)), "{}")
        .json(200);
    server.post(&batches, &another).json(202);
}

#[test]
fn a_job_past_its_time_fails_and_keeps_its_answers() {
    let (server, path) = sextic::serve(&[]);
    let server = Server::start_in(server.kill(), &["--threads", "1", "--max-job-seconds", "1"]);
    let batch = start_batch(&server, &path, LONG);
    let failed = server
        .get(&format!("/v1/jobs/{}?wait=250", id(&batch)))
        .json(200);
    assert_eq!(failed["status"], "failed");
    assert_eq!(failed["error"]["code"], "limit_exceeded");
    assert!(
        failed["error"]["detail"]
            .as_str()
            .unwrap()
            .contains("--max-job-seconds")
    );
    assert_right(&server.reread(&batch["queries"][0]));
}

#[test]
fn events_follow_a_job_to_its_end() {
    let (server, path) = sextic::serve(&["--threads", "1"]);
    let batch = start_batch(&server, &path, 2000);
    let reply = server.get(&format!("/v1/jobs/{}/events", id(&batch)));
    assert_eq!(reply.header("content-type"), "text/event-stream");
    let data = reply
        .text
        .lines()
        .filter_map(|line| line.strip_prefix("data: "));
    let events: Vec<Value> = data
        .map(|data| serde_json::from_str(data).unwrap())
        .collect();
    assert!(events.is_sorted_by_key(|event| event["progress"]["done"].as_u64()));
    let last = events.last().unwrap();
    assert_eq!(
        (&last["status"], &last["progress"]["done"]),
        (&json!("done"), &json!(2000))
    );
    assert_eq!(last["resource"], format!("/v1/batches/{}", id(&batch)));
}

#[test]
fn an_idempotency_key_gives_the_first_resource() {
    let server = Server::start(&[]);
    let post = |path: &str, key: &str, body: &str| {
        server.send(
            "POST",
            &format!("{path}?wait=250"),
            &[JSON, ("Idempotency-Key", key)],
            body,
        )
    };
    let unseeded = include_str!("../../examples/sextic.json");
    let first = post("/v1/hypersurfaces", "'; --", unseeded).json(201);
    assert_eq!(
        post("/v1/hypersurfaces", "'; --", &unseeded.replace('\n', "")).json(201),
        first
    );

    let queries = format!("/v1/hypersurfaces/{}/queries", id(&first));
    let ask = || post(&queries, "second", r#"{"direction": [3, 2]}"#).json(201);
    let racing = std::thread::scope(|scope| {
        [(); 8]
            .map(|()| scope.spawn(ask))
            .map(|t| t.join().unwrap())
    });
    assert!(racing.iter().all(|query| query == &racing[0]));
    for key in ["'; --", "second"] {
        post(&queries, key, r#"{"direction": [2, 3]}"#).problem(409, "idempotency_conflict");
    }
    assert_eq!(
        server.get(&queries).json(200)["items"]
            .as_array()
            .unwrap()
            .len(),
        1
    );
}

#[test]
fn what_was_acknowledged_survives_a_kill_and_goes_on() {
    let (server, path) = sextic::serve(&["--threads", "1"]);
    let query = server.ask(&path, json!({"direction": [3, 2]}));
    let batch = start_batch(&server, &path, 5000);
    let request = sextic::request_with(json!({}));
    let registration = server
        .post("/v1/hypersurfaces?wait=0", request)
        .header("location")
        .to_owned();

    let server = Server::start_in(server.kill(), &[]);
    assert_eq!(server.reread(&query), query);
    assert_eq!(
        server.get(&format!("{registration}?wait=250")).json(200)["degree"],
        6
    );
    let batch = server
        .get(&format!("/v1/batches/{}?wait=250", id(&batch)))
        .json(200);
    assert_eq!(
        job(&server, &batch)["progress"],
        json!({"done": 5000, "total": 5000})
    );
    batch["queries"]
        .as_array()
        .unwrap()
        .iter()
        .for_each(assert_right);

    let again = server.ask(&path, json!({"direction": [3, 2], "reuse": false}));
    assert_eq!(again["summary"]["paths"], query["summary"]["paths"]);
}

#[cfg(unix)]
#[test]
fn sigterm_ends_open_requests_and_leaves_jobs_to_go_on() {
    let (mut server, path) = sextic::serve(&["--threads", "1"]);
    let batch = start_batch(&server, &path, LONG);
    let events = server.open("GET", &format!("/v1/jobs/{}/events", id(&batch)), &[], "");
    server.process.signal("TERM");
    assert!(
        events
            .into_body()
            .read_to_string()
            .unwrap()
            .contains("running")
    );
    assert_eq!(server.process.exit_code(), Some(0));

    let server = Server::start_in(server.kill(), &[]);
    let done = job(&server, &batch)["progress"]["done"].as_u64().unwrap() as usize;
    let later = format!(
        "/v1/queries/{}?wait=250",
        id(&batch["queries"][done + 2000])
    );
    assert_right(&server.get(&later).json(200));
}
