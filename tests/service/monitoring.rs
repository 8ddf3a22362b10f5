//! The log and the metrics.

use serde_json::{Value, json};

use crate::server::id;
use crate::sextic;

#[test]
fn the_log_ties_a_job_to_its_request_and_token() {
    let (mut server, path) = sextic::serve(&["--log", "debug", "--log-format", "json"]);
    server.token = server.create_token("ada");
    let reply = server.post(
        &format!("{path}/queries?wait=250"),
        json!({"direction": [3, 2]}),
    );
    let query = reply.json(201);
    let line: Value = serde_json::from_str(&server.process.await_log(id(&query))).unwrap();
    let spans = json!([
        {"name": "request", "request": reply.header("x-request-id"), "token": "ada"},
        {"name": "job", "job": query["id"], "kind": "query"},
    ]);
    assert_eq!(line["spans"], spans);
}

#[test]
fn metrics_count_answers_and_requests() {
    let (server, path) = sextic::serve(&[]);
    for direction in [[3, 2], [6, 4], [9, 6], [2, 1]] {
        server.ask(&path, json!({"direction": direction}));
    }
    server.get("/v1/jobs/7").problem(404, "not_found");
    for (series, value) in [
        (r#"answers_total{kind="vertex",source="tracked"}"#, 1.0),
        (r#"answers_total{kind="vertex",source="deduced"}"#, 2.0),
        (r#"answers_total{kind="face",source="tracked"}"#, 1.0),
        ("precision_bits_count", 2.0),
        (r#"requests_total{route="/v1/jobs/{id}",status="404"}"#, 1.0),
        (
            r#"request_seconds_count{route="/v1/hypersurfaces/{id}/queries"}"#,
            4.0,
        ),
    ] {
        assert_eq!(server.metric(series), value, "{series}");
    }
}
