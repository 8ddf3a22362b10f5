//! A false answer is planted in the database; the next true one must expose and correct it.

use serde_json::{Value, json};

use crate::server::{Server, id};
use crate::sextic::{self, assert_right};

/// Every stored answer for a multiple of (k, k + 1) now shows the vertex (1, 4), with its support.
const SHOW_AN_INNER_POINT: &str = "
    UPDATE answers SET vertex = iif(vertex IS NULL, NULL, '1,4'), result = json_set(result,
        '$.exponent', json('[1,4]'), '$.beta', json('[1,4,1]'),
        '$.support', (SELECT CAST(result ->> 'support' - CAST(direction AS INT) AS TEXT)
                      FROM queries WHERE key = query))";

#[track_caller]
fn assert_corrected(server: &Server, query: &Value, earlier_exponent: [u32; 2]) {
    let query = server.reread(query);
    assert_right(&query);
    let corrections = query["corrections"].as_array().unwrap();
    assert_eq!(corrections.len(), 1, "{query}");
    assert_eq!(
        corrections[0]["earlier_result"]["exponent"],
        json!(earlier_exponent)
    );
}

#[test]
fn a_new_vertex_corrects_the_answers_it_beats_and_what_was_deduced_from_them() {
    let (server, path) = sextic::serve(&[]);
    let tracked = server.ask(&path, json!({"direction": [2, 3]}));
    let repeated = server.ask(&path, json!({"direction": [2, 3], "reuse": false}));
    let deduced = server.ask(&path, json!({"direction": [4, 6]}));
    let server = Server::start_in(server.tamper(SHOW_AN_INNER_POINT), &[]);

    let witness = server.ask(&path, json!({"direction": [1, 1]}));
    assert_right(&witness);
    assert_eq!(witness["corrections"], json!([]));
    for query in [&tracked, &repeated, &deduced] {
        assert_corrected(&server, query, [1, 4]);
    }
    server.process.await_log("contradictions=1");
    assert_eq!(server.metric("contradictions_total"), 1.0);
    assert_eq!(server.reread(&tracked)["summary"]["rechecked"], true);
    assert!(
        server
            .get(&format!("/v1/queries/{}/summary", id(&deduced)))
            .text
            .contains("Corrected")
    );
    server
        .get(&format!("/v1/queries/{}/paths", id(&tracked)))
        .json(200);
    let later = server.ask(&path, json!({"direction": [6, 9]}));
    assert_eq!(later["summary"]["follows_from"], tracked["id"]);
    assert_right(&later);
}

#[test]
fn all_answers_that_share_a_false_vertex_are_corrected() {
    let (server, path) = sextic::serve(&[]);
    let directions: Vec<_> = (1..=20).map(|k| [k, k + 1]).collect();
    let batch = server.run(
        &format!("{path}/batches"),
        json!({"directions": directions}),
    );
    let server = Server::start_in(server.tamper(SHOW_AN_INNER_POINT), &[]);

    assert_right(&server.ask(&path, json!({"direction": [1, 1]})));
    for query in batch["queries"].as_array().unwrap() {
        assert_corrected(&server, query, [1, 4]);
    }
}

#[test]
fn a_false_vertex_that_beats_a_new_support_is_corrected() {
    let (server, path) = sextic::serve(&[]);
    let stored = server.ask(&path, json!({"direction": [1, 0]}));
    let server = Server::start_in(
        server.tamper(
            "UPDATE answers SET vertex = '5,0', result = json_set(result,
                '$.exponent', json('[5,0]'), '$.beta', json('[5,0,1]'), '$.support', '5')",
        ),
        &[],
    );
    assert_right(&server.ask(&path, json!({"direction": [2, 1]})));
    assert_corrected(&server, &stored, [5, 0]);
}

#[test]
fn a_face_that_differs_on_its_own_ray_is_corrected() {
    let (server, path) = sextic::serve(&[]);
    let stored = server.ask(&path, json!({"direction": [2, 1]}));
    let lower_minima =
        "UPDATE answers SET result = json_set(result, '$.exponent[0]', 1, '$.beta[0]', 1)";
    let server = Server::start_in(server.tamper(lower_minima), &[]);
    assert_right(&server.ask(&path, json!({"direction": [4, 2], "reuse": false})));
    assert_corrected(&server, &stored, [1, 0]);
}
