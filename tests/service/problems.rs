//! Bad input gets a problem that points at it, and stores nothing.

use serde_json::json;

use crate::server::{JSON, Server};
use crate::sextic;

#[test]
fn a_bad_registration_names_its_field() {
    let server = Server::start(&[]);
    for (fields, pointer) in [
        (json!({"equation": []}), "/equation"),
        (json!({"a/b~": 1}), "/a~1b~0"),
        (json!({"variables": null}), "/variables"),
        (json!({"equations": ["x", 1]}), "/equations/1"),
        (json!({"eliminate": ["z"]}), "/eliminate"),
        (json!({"map": ["x"]}), "/map"),
        (json!({"coordinates": ["u"]}), "/coordinates"),
        (json!({"seed": -1}), "/seed"),
        (json!({"name": "n".repeat(201)}), "/name"),
        (json!({"line": "straight"}), "/line"),
        (json!({"line": {"targets": [1, 2], "a": [1, 1]}}), "/line"),
        (json!({"line": {"targets": [1, 1]}}), "/line"),
        (json!({"point": [0, "1/0", 0]}), "/point/1"),
        (json!({"tracker": {"speed": 1}}), "/tracker/speed"),
        (json!({"tracker": {"max_step": -1}}), "/tracker"),
        (json!({"witness_set": {}}), "/variables"),
    ] {
        let problem = server
            .post("/v1/hypersurfaces", sextic::request_with(fields))
            .problem(400, "invalid_request");
        assert!(
            problem["pointer"].as_str().unwrap().starts_with(pointer),
            "{problem}"
        );
    }
    assert_eq!(
        server.get("/v1/hypersurfaces").json(200)["items"],
        json!([])
    );
}

#[test]
fn a_bad_expression_has_a_line_and_a_column() {
    let server = Server::start(&[]);
    let request = sextic::request_with(json!({"equations": ["x", "x +\n y + unknown"]}));
    let problem = server
        .post("/v1/hypersurfaces", request)
        .problem(400, "parse_error");
    assert_eq!(
        json!([problem["pointer"], problem["line"], problem["column"]]),
        json!(["/equations/1", 2, 6])
    );
}

#[test]
fn a_bad_question_names_its_field() {
    let (server, path) = sextic::serve(&[]);
    for (route, body, pointer) in [
        ("queries", "{}", "/direction"),
        ("queries", "[[3, 2]]", ""),
        ("queries", r#"{"direction": [3, 2]} 1"#, ""),
        ("queries", r#"{"direction": [3, 2, 1]}"#, "/direction"),
        ("queries", r#"{"direction": "3, 2"}"#, "/direction"),
        ("queries", r#"{"direction": [3, null]}"#, "/direction/1"),
        ("queries", r#"{"direction": ["1/0", 2]}"#, "/direction/0"),
        (
            "queries",
            r#"{"direction": [3, 2], "scrutiny": 1}"#,
            "/scrutiny",
        ),
        (
            "queries",
            r#"{"direction": [3, 2], "epsilon": -1}"#,
            "/epsilon",
        ),
        ("batches", r#"{"directions": [3, 2]}"#, "/directions/0"),
        (
            "batches",
            r#"{"directions": [[3, 2], [1, "x"]]}"#,
            "/directions/1/1",
        ),
    ] {
        let problem = server
            .post(&format!("{path}/{route}"), body)
            .problem(400, "invalid_request");
        assert_eq!(problem["pointer"], pointer, "{body}");
    }
    let broken = server.post(&format!("{path}/queries"), "{\n\"direction\": [3, 2],,}");
    assert_eq!(broken.problem(400, "invalid_request")["line"], 2);
    assert_eq!(
        server.get(&format!("{path}/queries")).json(200)["items"],
        json!([])
    );
}

#[test]
fn mistakes_in_http_are_problems_too() {
    let (server, path) = sextic::serve(&[]);
    let as_query = path.replace("hypersurfaces", "queries");
    for missing in ["/v2", "/v1/jobs/7", "/v1/jobs/%ff", &as_query] {
        server.get(missing).problem(404, "not_found");
    }
    let reply = server.send("PUT", &path, &[JSON], "{}");
    reply.problem(405, "method_not_allowed");
    assert!(reply.header("allow").contains("DELETE"));

    for (route, parameter) in [
        ("?wait=601", "wait"),
        ("?wait=NaN", "wait"),
        ("?wait=soon", "wait"),
        ("?patience=1", "patience"),
        ("/queries?limit=0", "limit"),
        ("/queries?after=1", "after"),
    ] {
        let problem = server
            .get(&format!("{path}{route}"))
            .problem(400, "invalid_request");
        assert_eq!(problem["parameter"], parameter);
    }
    for route in ["/v1/hypersurfaces".into(), format!("{path}/queries")] {
        let undeclared = server.send("POST", &route, &[], r#"{ "direction": [3, 2]}"#);
        undeclared.problem(415, "unsupported_media_type");
    }
}

#[test]
fn a_limit_names_its_flag() {
    let flags = [
        "--max-body-bytes",
        "1000",
        "--max-batch",
        "9",
        "--max-variables",
        "3",
        "--max-digits",
        "900",
    ];
    let (server, path) = sextic::serve(&flags);
    let batches = format!("{path}/batches");
    let four_variables = sextic::request_with(json!({"variables": ["x", "y", "z", "t"]}));
    for (reply, status, flag) in [
        (
            server.post(&batches, " ".repeat(5_000_000)),
            413,
            "--max-body-bytes",
        ),
        (
            server.post(&batches, json!({"directions": sextic::directions(10)})),
            422,
            "--max-batch",
        ),
        (
            server.post(&batches, json!({"directions": vec![["1e800", "1"]; 9]})),
            422,
            "--max-body-bytes",
        ),
        (
            server.post(&batches, r#"{"directions": [[1e999999999, 1]]}"#),
            422,
            "--max-digits",
        ),
        (
            server.post("/v1/hypersurfaces", four_variables),
            422,
            "--max-variables",
        ),
    ] {
        let problem = reply.problem(status, "limit_exceeded");
        assert!(
            problem["detail"].as_str().unwrap().contains(flag),
            "{problem}"
        );
    }
}
