//! Queries, batches and reuse.

use serde_json::json;

use crate::server::id;
use crate::sextic::{self, assert_right};

#[test]
fn the_papers_query_gives_the_papers_answer() {
    let (server, path) = sextic::serve(&[]);
    let reply = server.post(&format!("{path}/queries"), json!({"direction": [3, 2]}));
    let query = reply.json(201);
    assert_eq!(query["status"], "done");
    assert_eq!(query["direction"], json!(["3", "2"]));
    assert_eq!(
        query["result"],
        json!({"kind": "vertex", "exponent": [2, 4], "beta": [2, 4, 0], "support": "14", "source": "tracked"})
    );
    assert_eq!(query["summary"]["paths"].as_array().unwrap().len(), 6);
    assert!(query["summary"]["seconds"].as_f64().unwrap() > 0.0);
    assert_eq!(server.get(reply.header("location")).json(200), query);
}

#[test]
fn numbers_are_read_exactly_from_their_text() {
    let (server, path) = sextic::serve(&[]);
    for (asked, direction, support) in [
        (r#"["3/2", "1"]"#, ["3/2", "1"], "7"),
        ("[ -25e-2 , 1.5 ]", ["-1/4", "3/2"], "6"),
        (
            "[100000000000000000000000000001, 100000000000000000000000000000]",
            [
                "100000000000000000000000000001",
                "100000000000000000000000000000",
            ],
            "600000000000000000000000000002",
        ),
    ] {
        let query = server.ask(&path, format!(r#"{{"direction": {asked}}}"#));
        assert_eq!(query["direction"], json!(direction));
        assert_eq!(query["result"]["support"], support);
    }
    let diagonal = server.ask(
        &path,
        r#"{"direction": [0.7071067811865476, 0.7071067811865475]}"#,
    );
    assert_eq!(diagonal["direction"][0], diagonal["direction"][1]);
}

#[test]
fn simultaneous_queries_each_get_their_own_outcome() {
    let (server, path) = sextic::serve(&[]);
    let route = format!("{path}/queries");
    let post = |key: &str, direction: [i64; 2]| {
        let headers = [
            ("Content-Type", "application/json"),
            ("Idempotency-Key", key),
        ];
        server.send(
            "POST",
            &route,
            &headers,
            &json!({"direction": direction}).to_string(),
        )
    };
    post("taken", [3, 2]).json(201);
    let client = |number: i64| {
        let mut shared = Vec::new();
        for round in 0..12 {
            let direction = [number - 7, 2 * round - 11];
            let query = post(&format!("own {number} {round}"), direction).json(201);
            assert_eq!(query["direction"], json!(direction.map(|x| x.to_string())));
            assert_right(&query);
            assert_eq!(server.reread(&query), query);
            post("taken", direction).problem(409, "idempotency_conflict");
            shared.push(post(&format!("shared {round}"), [5, round]).json(201)["id"].clone());
        }
        shared
    };
    let shared: Vec<_> = std::thread::scope(|scope| {
        let clients: Vec<_> = (0..16)
            .map(|number| scope.spawn(move || client(number)))
            .collect();
        clients
            .into_iter()
            .map(|client| client.join().unwrap())
            .collect()
    });
    assert!(shared.iter().all(|ids| *ids == shared[0]));
}

#[test]
fn a_ray_is_tracked_once() {
    let (server, path) = sextic::serve(&[]);
    let first = server.ask(&path, json!({"direction": [3, 2]}));
    let second = server.ask(
        &path,
        json!({"direction": ["3/4", "1/2"], "break_ties": true}),
    );
    assert_eq!(second["result"]["source"], "deduced");
    assert_eq!(second["result"]["support"], "7/2");
    assert_eq!(second["result"]["vertex"], json!([2, 4]));
    assert_eq!(second["summary"]["follows_from"], first["id"]);

    let opposite = server.ask(&path, json!({"direction": [-3, -2]}));
    assert_eq!(opposite["result"]["source"], "tracked");
    let elsewhere = server.ask(&sextic::register(&server), json!({"direction": [3, 2]}));
    assert_eq!(elsewhere["result"]["source"], "tracked");
}

#[test]
fn reuse_gives_no_less_than_was_asked() {
    let (server, path) = sextic::serve(&[]);
    for (mut request, source) in [
        (json!({}), "tracked"),
        (json!({"reuse": false}), "tracked"),
        (json!({"certainty": 9, "min_tracks": 2}), "tracked"),
        (json!({"certainty": 9}), "deduced"),
        (json!({"certainty": 10}), "tracked"),
        (json!({"break_ties": true}), "tracked"),
        (json!({"break_ties": true}), "deduced"),
        (json!({}), "deduced"),
    ] {
        request["direction"] = json!([2, 1]);
        let query = server.ask(&path, &request);
        assert_right(&query);
        assert_eq!(query["result"]["source"], source, "{request}");
        assert_eq!(
            query["result"]["vertex"].is_array(),
            request["break_ties"] == true
        );
    }
}

#[test]
fn an_undecided_answer_says_why_and_is_not_reused() {
    let (server, path) = sextic::serve(&[]);
    let hasty = server.ask(
        &path,
        json!({"direction": [3, 2], "max_tracks": 1, "step_resolution": 1.01}),
    );
    assert_eq!(hasty["result"]["kind"], "undecided");
    assert_eq!(hasty["result"]["reason"], "max_tracks");
    assert!(hasty["result"]["support"].is_null());
    assert_right(&server.ask(&path, json!({"direction": [3, 2]})));
}

#[test]
fn a_batch_answers_in_the_order_given() {
    let (server, path) = sextic::serve(&["--threads", "3"]);
    let directions = sextic::directions(2500);
    for source in [None, Some("deduced")] {
        let batch = server.run(
            &format!("{path}/batches"),
            json!({"directions": directions}),
        );
        assert_eq!(batch["progress"], json!({"done": 2500, "total": 2500}));
        let queries = batch["queries"].as_array().unwrap();
        assert_eq!(queries.len(), directions.len());
        for (query, direction) in queries.iter().zip(&directions) {
            assert_eq!(
                query["direction"],
                json!(direction.map(|entry| entry.to_string()))
            );
            assert_right(query);
            assert!(query.get("corrections").is_none());
            assert!(source.is_none_or(|source| query["result"]["source"] == source));
        }
    }
}

#[test]
fn the_queries_of_a_batch_are_resources_too() {
    let (server, path) = sextic::serve(&[]);
    let lone = server.ask(&path, json!({"direction": [1, 0]}));
    let batches = format!("{path}/batches");
    let batch = server.run(&batches, json!({"directions": [[0, 1], [0, 0]]}));
    let member = server.reread(&batch["queries"][1]);
    assert_eq!(
        (&member["batch"], &member["status"]),
        (&batch["id"], &json!("done"))
    );
    assert_right(&member);

    let listed = server.get(&format!("{path}/queries")).json(200);
    let listed: Vec<_> = listed["items"].as_array().unwrap().iter().map(id).collect();
    assert_eq!(listed, [id(&lone), id(&batch["queries"][0]), id(&member)]);
    assert_eq!(
        server.get(&batches).json(200)["items"][0]["id"],
        batch["id"]
    );
    assert_eq!(
        server.run(&batches, json!({"directions": []}))["queries"],
        json!([])
    );
}
