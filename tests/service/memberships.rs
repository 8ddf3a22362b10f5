//! Tropical membership by both methods, on the paper's Example 2.

use serde_json::{Value, json};

use crate::server::{JSON, Server, id};
use crate::varieties::{ask, cube_curve, register};

pub fn corners() -> Vec<[i64; 3]> {
    (0..8)
        .map(|k| [4, 2, 1].map(|bit| if k & bit == 0 { 1 } else { -1 }))
        .collect()
}

pub const MEMBERS: [bool; 8] = [false, true, true, false, true, false, false, true];

pub fn members(batch: &Value) -> Value {
    let queries = batch["queries"].as_array().unwrap().iter();
    queries
        .map(|query| query["result"]["member"].clone())
        .collect()
}

fn serve(flags: &[&str]) -> (Server, String) {
    let server = Server::start(flags);
    let path = register(&server, cube_curve());
    (server, path)
}

fn route(membership: &Value, rest: &str) -> String {
    format!("/v1/memberships/{}{rest}", id(membership))
}

#[test]
fn only_projections_with_no_change_have_false_positives() {
    let (server, path) = serve(&[]);
    let given = json!([[1, 1, 1], [0, 1, 0], [0, 0, 1]]);
    for (method, change, expected) in [
        ("degeneration", Value::Null, MEMBERS),
        ("projections", json!("none"), [true; 8]),
        ("projections", given, MEMBERS),
        ("projections", Value::Null, MEMBERS),
    ] {
        let request = json!({"directions": corners(), "method": method, "monomial_change": change});
        let batch = server.run(&format!("{path}/batches"), request);
        assert_eq!(members(&batch), json!(expected), "{method} {change}");
        let one = server.get(&route(&batch["queries"][1], "")).json(200);
        assert_eq!(
            (&one["batch"], &one["method"]),
            (&batch["id"], &json!(method))
        );
        let warns = one["result"]["note"].to_string().contains("false positive");
        assert_eq!(warns, method == "projections");
        let job = server.get(&format!("/v1/jobs/{}", id(&one))).json(200);
        assert_eq!(job["resource"], route(&one, ""));
    }
    for (list, length) in [("batches", 4), ("memberships", 32)] {
        let page = server.get(&format!("{path}/{list}")).json(200);
        assert_eq!(page["items"].as_array().unwrap().len(), length);
    }
}

#[test]
fn a_member_comes_with_a_point_of_its_initial_variety() {
    let server = Server::start(&[]);
    let path = register(
        &server,
        json!({"variables": ["x", "y"], "equations": ["x - 2*y + 7"], "seed": 1}),
    );
    let result = &ask(&server, &path, json!({"direction": [1, 1]}))["result"];
    assert_eq!(
        (&result["member"], &result["paths_in_torus"]),
        (&json!(true), &json!(1))
    );
    let [x, y]: [[f64; 2]; 2] =
        serde_json::from_value(result["initial_point"]["coordinates"].clone()).unwrap();
    assert!((x[0] - 2.0 * y[0]).hypot(x[1] - 2.0 * y[1]) < 1e-6 * x[0].hypot(x[1]));
}

#[test]
fn a_degeneration_has_its_summary_paths_and_animations() {
    let (server, path) = serve(&[]);
    let tracked = ask(&server, &path, json!({"direction": [1, 1, -1]}));
    let paths = server.get(&route(&tracked, "/paths")).json(200);
    let fates = |of: &Value| {
        Value::from_iter(
            of["paths"]
                .as_array()
                .unwrap()
                .iter()
                .map(|path| path["fate"].clone()),
        )
    };
    assert_eq!(fates(&paths), fates(&tracked["summary"]));
    let summary = server.get(&route(&tracked, "/summary")).text;
    for fact in [
        "curve I",
        "(1, 1, -1)",
        " in the tropical variety",
        "Initial point",
        " in the torus\n",
    ] {
        assert!(summary.contains(fact), "no {fact:?} in {summary}");
    }
    let svg = server.get(&route(&tracked, "/animation.svg")).text;
    assert!(
        roxmltree::Document::parse(&svg).is_ok()
            && svg.contains("in the torus")
            && !svg.contains("NaN")
    );
    assert!(
        server
            .get(&route(&tracked, "/animation.sage"))
            .text
            .contains("# Answer: in the tropical")
    );
    server
        .get(&route(&tracked, "/paths?projection=0"))
        .problem(400, "invalid_request");

    let deduced = ask(&server, &path, json!({"direction": [0.5, 0.5, -0.5]}));
    assert_eq!(deduced["summary"]["follows_from"], tracked["id"]);
    assert_eq!(server.get(&route(&deduced, "/paths")).json(200), paths);
}

#[test]
fn projections_are_computed_once_and_each_has_its_paths() {
    let (server, path) = serve(&[]);
    let request = json!({"direction": [1, 1, 1], "method": "projections", "monomial_change": "none", "reuse": false});
    let first = ask(&server, &path, request.clone());
    let projections = first["result"]["projections"].as_array().unwrap();
    let coordinates = Value::from_iter(projections.iter().map(|it| it["coordinates"].clone()));
    assert_eq!(coordinates, json!([["x", "y"], ["x", "z"], ["y", "z"]]));
    assert!(projections.iter().all(|it| it["result"]["kind"] == "face"));
    assert!(
        server
            .get(&route(&first, "/summary"))
            .text
            .contains("Projection 2       (y, z)")
    );

    // With no path to spend on a registration, only stored projections can serve.
    let server = Server::start_in(server.kill(), &["--max-paths", "0"]);
    let paths = server.get(&route(&first, "/paths?projection=2")).json(200);
    let count = |of: &Value| of["paths"].as_array().unwrap().len();
    assert_eq!(count(&paths), count(&first["summary"]["projections"][2]));
    let svg = server
        .get(&route(&first, "/animation.svg?projection=2"))
        .text;
    assert!(svg.contains(">z</text>") && !svg.contains(">x</text>"));
    server
        .get(&route(&first, "/paths?projection=3"))
        .problem(400, "invalid_request");
    assert_eq!(ask(&server, &path, request)["result"], first["result"]);
    let other = json!({"direction": [1, 1, 1], "method": "projections"});
    server
        .post(&format!("{path}/memberships?wait=250"), other)
        .problem(422, "limit_exceeded");
}

#[test]
fn reuse_keeps_to_the_method_the_change_and_the_options() {
    let (server, path) = serve(&[]);
    let unchanged = |scale: i64| json!({"direction": [scale, scale, scale], "method": "projections", "monomial_change": "none"});
    for (request, member, source) in [
        (unchanged(1), json!(true), "tracked"),
        (unchanged(1), json!(true), "deduced"),
        (unchanged(2), json!(true), "tracked"),
        (
            json!({"direction": [1, 1, 1], "method": "projections"}),
            json!(false),
            "tracked",
        ),
        (
            json!({"direction": [1, 1, 1], "max_tracks": 1, "step_resolution": 1.01}),
            Value::Null,
            "tracked",
        ),
        (json!({"direction": [1, 1, 1]}), json!(false), "tracked"),
        (json!({"direction": [2, 2, 2]}), json!(false), "deduced"),
        (
            json!({"direction": [2, 2, 2], "certainty": 20}),
            json!(false),
            "tracked",
        ),
    ] {
        let result = &ask(&server, &path, request.clone())["result"];
        assert_eq!(
            (&result["member"], &result["source"]),
            (&member, &json!(source)),
            "{request}"
        );
        assert_eq!(result["reason"] == "max_tracks", member.is_null());
    }
}

#[test]
fn methods_that_contradict_each_other_leave_the_ray_undecided() {
    let (server, path) = serve(&[]);
    let stored = [1, 2].map(|k| ask(&server, &path, json!({"direction": [k, k, k]})));
    let falsify = "UPDATE answers SET result = json_set(result, '$.member', json('true'))";
    let server = Server::start_in(server.tamper(falsify), &[]);
    for method in ["projections", "degeneration"] {
        let later = ask(
            &server,
            &path,
            json!({"direction": [1, 1, 1], "method": method}),
        );
        assert_eq!(later["result"]["reason"], "inconsistent");
    }
    for earlier in stored {
        let earlier = server.get(&route(&earlier, "")).json(200);
        assert_eq!(earlier["result"]["member"], Value::Null);
        assert_eq!(earlier["corrections"][0]["earlier_result"]["member"], true);
    }
    assert_eq!(server.metric("contradictions_total"), 2.0);
}

#[test]
fn a_bad_question_names_its_field() {
    let (server, path) = serve(&[]);
    let memberships = format!("{path}/memberships");
    let changed = |change| json!({"direction": [1, 1, 1], "method": "projections", "monomial_change": change});
    for (request, pointer) in [
        (json!({"direction": [1, 1]}), "/direction"),
        (
            json!({"direction": [1, 1, 1], "method": "guess"}),
            "/method",
        ),
        (
            json!({"direction": [1, 1, 1], "monomial_change": "none"}),
            "/monomial_change",
        ),
        (changed(json!([[1, 0], [0, 1]])), "/monomial_change"),
        (
            changed(json!([[1, 1, 0], [2, 2, 0], [0, 0, 1]])),
            "/monomial_change",
        ),
        (
            changed(json!([[0.5, 0, 0], [0, 1, 0], [0, 0, 1]])),
            "/monomial_change",
        ),
    ] {
        assert_eq!(
            server
                .post(&memberships, request)
                .problem(400, "invalid_request")["pointer"],
            pointer
        );
    }
    let server = Server::start_in(server.kill(), &["--max-projections", "2"]);
    let problem = server
        .post(&memberships, changed(json!("none")))
        .problem(422, "limit_exceeded");
    assert!(problem["detail"].to_string().contains("--max-projections"));
    assert_eq!(server.get(&memberships).json(200)["items"], json!([]));
}

#[test]
fn a_batch_goes_on_after_a_kill_and_its_key_finds_it() {
    let (server, path) = serve(&["--threads", "1"]);
    let request = json!({"directions": corners().repeat(100), "reuse": false}).to_string();
    let post = |server: &Server, wait| {
        let headers = [JSON, ("Idempotency-Key", "k")];
        server.send(
            "POST",
            &format!("{path}/batches?wait={wait}"),
            &headers,
            &request,
        )
    };
    let started = post(&server, 0).json(202);
    let finished = post(&Server::start_in(server.kill(), &[]), 250).json(201);
    assert_eq!(finished["id"], started["id"]);
    assert_eq!(members(&finished), json!(MEMBERS.repeat(100)));
}
