//! The polytope search, against polytopes that are known from their equations.

use serde_json::{Value, json};

use crate::server::{Server, id};
use crate::sextic::{self, assert_right};

/// Its vertices are the permutations of (0, 1, 2, 3).
const VANDERMONDE: &str = "(a-b)*(a-c)*(a-d)*(b-c)*(b-d)*(c-d)";

fn register(server: &Server, variables: &str, equation: &str) -> String {
    let variables: Vec<_> = variables.split(' ').collect();
    server.register(json!({"variables": variables, "equations": [equation], "seed": 1}))
}

fn search(server: &Server, hypersurface: &str, request: Value) -> Value {
    server.run(&format!("{hypersurface}/polytope"), request)
}

fn length(list: &Value) -> usize {
    list.as_array().unwrap().len()
}

fn sextic_vertices() -> Value {
    json!([[0, 2], [0, 4], [1, 0], [2, 4], [4, 0]])
}

#[track_caller]
fn assert_vertices_are_shown(server: &Server, result: &Value) {
    assert_eq!(
        length(&result["vertex_queries"]),
        length(&result["vertices"])
    );
    for (index, link) in result["vertex_queries"]
        .as_array()
        .unwrap()
        .iter()
        .enumerate()
    {
        let query = server.reread(&json!({"id": link["query"]}));
        assert_eq!(query["status"], "done");
        let is_vertex = query["result"]["kind"] == "vertex";
        let shown = &query["result"][if is_vertex { "exponent" } else { "vertex" }];
        let image = link["permutation"]
            .as_array()
            .map_or(shown.clone(), |permutation| {
                permutation
                    .iter()
                    .map(|i| shown[i.as_u64().unwrap() as usize].clone())
                    .collect()
            });
        assert_eq!(image, result["vertices"][index]);
    }
}

#[test]
fn the_sextic_has_its_pentagon_which_is_exported() {
    let (server, path) = sextic::serve(&[]);
    server
        .get(&format!("{path}/polytope"))
        .problem(404, "not_found");
    let found = search(&server, &path, json!({}));
    let result = &found["result"];
    assert_eq!(result["complete"], true);
    assert_eq!(result["vertices"], sextic_vertices());
    assert_eq!(result["lattice_point_count"], 17);
    assert_eq!(length(&result["facets"]), 5);
    assert!(
        result["facets"]
            .as_array()
            .unwrap()
            .contains(&json!({"normal": [2, 1], "offset": 8}))
    );
    assert_vertices_are_shown(&server, result);
    assert_eq!(server.get(&format!("{path}/polytope")).json(200), found);
    let job = server.get(&format!("/v1/jobs/{}", id(&found))).json(200);
    assert_eq!(job["search"]["closed_orbits"], 5);
    assert_eq!(job["progress"]["done"], job["progress"]["total"]);

    let export = |format| {
        server.get(&format!(
            "/v1/polytopes/{}/export?format={format}",
            id(&found)
        ))
    };
    assert_eq!(
        export("csv").text,
        "\"x\",\"y\"\r\n0,2\r\n0,4\r\n1,0\r\n2,4\r\n4,0\r\n"
    );
    assert!(export("cdd_inequalities").text.contains("\n8 -2 -1\n"));
    export("pdf").problem(400, "invalid_request");
    assert_eq!(server.send("DELETE", &path, &[], "").status, 204);
    export("csv").problem(404, "not_found");
}

#[test]
fn points_and_segments_are_polytopes() {
    let server = Server::start(&[]);
    for (equation, dimension, vertices, count) in [
        ("x*z", 0, json!([[1, 0, 1]]), 1),
        ("x^2*y^2 - z^2", 1, json!([[0, 0, 2], [2, 2, 0]]), 3),
    ] {
        let result = &search(&server, &register(&server, "x y z", equation), json!({}))["result"];
        assert_eq!(result["complete"], true);
        assert_eq!(result["dimension"], dimension);
        assert_eq!(length(&result["equations"]), 3 - dimension);
        assert_eq!(result["vertices"], vertices);
        assert_eq!(result["lattice_point_count"], count);
        assert_vertices_are_shown(&server, result);
    }
}

#[test]
fn budgets_cut_a_search_short_and_the_next_goes_on_after_a_restart() {
    let server = Server::start(&[]);
    let path = register(&server, "a b c d", VANDERMONDE);
    let timed = search(&server, &path, json!({"max_seconds": 0}));
    assert_eq!(timed["result"]["ending"], "max_seconds");
    let cut = search(&server, &path, json!({"max_queries": 7}));
    assert_eq!(cut["search"]["queries"], 7);
    assert_eq!(cut["result"]["complete"], false);
    assert_eq!(cut["result"]["ending"], "max_queries");
    assert_eq!(cut["result"]["dimension"], 3);
    assert_eq!(cut["result"]["lattice_point_count"], Value::Null);
    assert!(cut["result"]["lattice_point_reason"].is_string());
    assert!(length(&cut["result"]["vertices"]) > 0);

    let server = Server::start_in(server.kill(), &[]);
    let known = search(&server, &path, json!({"max_queries": 0}));
    assert_eq!(known["result"]["vertices"], cut["result"]["vertices"]);
    let whole = search(&server, &path, json!({}));
    assert_eq!(length(&whole["result"]["vertices"]), 24);
    let again = search(&server, &path, json!({"max_queries": 0}));
    assert_eq!(again["result"]["complete"], true);
    assert_eq!(again["result"]["facets"], whole["result"]["facets"]);
}

#[test]
fn an_unfinished_search_is_resumed() {
    let (server, path) = sextic::serve(&[]);
    let cut = search(&server, &path, json!({"max_queries": 3}));
    let as_if_killed = "DELETE FROM documents WHERE name = 'polytope'";
    let server = Server::start_in(server.tamper(as_if_killed), &[]);
    let unfinished = "UPDATE jobs SET status = 'queued', done = done - 1,
        spec = json_set(spec, '$.max_queries', 100) WHERE kind = 'polytope'";
    let server = Server::start_in(server.tamper(unfinished), &[]);
    let resumed = server
        .get(&format!("/v1/polytopes/{}?wait=250", id(&cut)))
        .json(200);
    assert_eq!(resumed["result"]["complete"], true);
    assert_eq!(resumed["result"]["vertices"], sextic_vertices());
}

#[test]
fn symmetries_save_queries_and_give_orbits() {
    let server = Server::start(&[]);
    let path = register(&server, "a b c d", VANDERMONDE);
    let found = search(
        &server,
        &path,
        json!({"symmetries": [[1, 0, 2, 3], [1, 2, 3, 0]]}),
    );
    let result = &found["result"];
    // The permutohedron has a facet for each proper subset, and a lattice point for each forest.
    assert_eq!(length(&result["vertices"]), 24);
    assert_eq!(length(&result["facets"]), 14);
    assert_eq!(result["lattice_point_count"], 38);
    assert_eq!(length(&result["vertex_orbits"]), 1);
    assert_eq!(length(&result["facet_orbits"]), 3);
    assert!(found["search"]["queries"].as_u64().unwrap() < 24);
    assert_vertices_are_shown(&server, result);

    let again = search(&server, &path, json!({}));
    assert_eq!(again["search"]["queries"], 0);
    assert_eq!(again["search"]["symmetries"], found["search"]["symmetries"]);
}

#[test]
fn a_symmetry_of_the_polytope_alone_is_refused() {
    let server = Server::start(&[]);
    let request = json!({"symmetries": [[0, 1], [1, 0]]});
    for (equation, is_symmetric) in [
        ("x^3 + y^3 + x*y + 1", true),
        ("(x + 2*y + 1)*(2*x + y + 1)*x*y", true),
        ("x^3 + 2*y^3 + x*y + 1", false),
        ("x^3 + (1 + 1/10^30)*y^3 + x*y + 1", false),
        ("(x + y + 1)*(x + 2*y + 3)", false),
        ("(x + y + 1)*x", false),
    ] {
        let path = register(&server, "x y", equation);
        let reply = server.post(&format!("{path}/polytope?wait=250"), &request);
        if is_symmetric {
            assert_eq!(reply.json(201)["result"]["complete"], true, "{equation}");
        } else {
            assert_eq!(
                reply.problem(422, "invalid_request")["pointer"],
                "/symmetries/1",
                "{equation}"
            );
        }
    }
}

#[test]
fn bad_requests_name_their_field() {
    let (server, path) = sextic::serve(&[]);
    for (request, pointer) in [
        (json!({"symmetries": [[0, 0]]}), "/symmetries/0"),
        (json!({"symmetries": [[1, 0], [0, 1, 2]]}), "/symmetries/1"),
        (json!({"max_seconds": -1}), "/max_seconds"),
        (json!({"max_seconds": 1e300}), "/max_seconds"),
        (json!({"max_queries": -1}), "/max_queries"),
    ] {
        let reply = server.post(&format!("{path}/polytope"), request);
        assert_eq!(reply.problem(400, "invalid_request")["pointer"], pointer);
    }
}

#[test]
fn undecided_queries_never_make_a_polytope_complete() {
    let server = Server::start(&[]);
    let path = server.register(sextic::request_with(json!({"tracker": {"max_steps": 1}})));
    let result = &search(&server, &path, json!({}))["result"];
    assert_eq!(result["complete"], false);
    assert_eq!(result["ending"], "undecided");
}

#[test]
fn a_complete_polytope_answers_every_direction() {
    let (server, path) = sextic::serve(&[]);
    let found = search(&server, &path, json!({}));
    let server = Server::start_in(server.kill(), &[]);
    let request = json!({"directions": sextic::directions(1763), "break_ties": true});
    for query in server.run(&format!("{path}/batches"), request)["queries"]
        .as_array()
        .unwrap()
    {
        assert_right(query);
        assert_eq!(query["result"]["source"], "deduced");
        assert!(
            sextic_vertices()
                .as_array()
                .unwrap()
                .contains(&query["result"]["vertex"])
        );
    }
    let query = server.ask(&path, json!({"direction": ["1001/2", "1/3"]}));
    assert_eq!(query["result"]["support"], "2002");
    assert_eq!(
        query["summary"]["grounds"],
        json!({"polytope": found["id"]})
    );
    let summary = server
        .get(&format!("/v1/queries/{}/summary", id(&query)))
        .text;
    assert!(summary.contains(id(&found)));
    let paths = server
        .get(&format!("/v1/queries/{}/paths", id(&query)))
        .json(200);
    assert_eq!(length(&paths["paths"]), 6);
    let forced = server.ask(&path, json!({"direction": [1001, 1], "certainty": 9}));
    assert_eq!(forced["result"]["source"], "tracked");
}

#[test]
fn a_direction_between_two_of_one_vertex_is_deduced_and_falls_with_them() {
    let (server, path) = sextic::serve(&[]);
    let sources =
        [[1, 3], [1, 2]].map(|direction| server.ask(&path, json!({"direction": direction})));
    let between = server.ask(&path, json!({"direction": [2, 5]}));
    assert_right(&between);
    let grounds = between["summary"]["grounds"]["queries"].as_array().unwrap();
    assert!(sources.iter().all(|source| grounds.contains(&source["id"])));

    let inner_point = "UPDATE answers SET vertex = iif(vertex IS NULL, NULL, '1,4'),
        result = json_set(result, '$.exponent', json('[1,4]'), '$.beta', json('[1,4,1]'),
            '$.support', (SELECT CAST(result ->> 'support' - CAST(direction AS INT) AS TEXT)
                          FROM queries WHERE key = query))";
    let server = Server::start_in(server.tamper(inner_point), &[]);
    // The search meets the true vertex, and so has the false answers corrected.
    assert_eq!(
        search(&server, &path, json!({}))["result"]["vertices"],
        sextic_vertices()
    );
    sources
        .iter()
        .for_each(|source| assert_right(&server.reread(source)));
    let between = server.reread(&between);
    assert_eq!(between["result"]["kind"], "undecided");
    assert_eq!(length(&between["corrections"]), 1);
}

#[test]
fn an_answer_that_only_a_symmetry_contradicts_is_rechecked() {
    let server = Server::start(&[]);
    let path = register(&server, "x y", "x^3 + y^3 + x*y + 1");
    let [false_one, _] =
        [[2, 1], [1, 3]].map(|direction| server.ask(&path, json!({"direction": direction})));
    let earlier = search(&server, &path, json!({"max_queries": 0}));
    let falsify = "UPDATE answers SET vertex = '2,0', result = json_set(result,
        '$.exponent', json('[2,0]'), '$.beta', json('[2,0,1]'), '$.support', '4') WHERE vertex = '3,0'";
    let server = Server::start_in(server.tamper(falsify), &[]);
    let found = search(&server, &path, json!({"symmetries": [[1, 0]]}));
    assert_eq!(found["result"]["vertices"], json!([[0, 0], [0, 3], [3, 0]]));
    assert_eq!(
        server.reread(&false_one)["result"]["exponent"],
        json!([3, 0])
    );
    let earlier = server
        .get(&format!("/v1/polytopes/{}", id(&earlier)))
        .json(200);
    assert_eq!(earlier["status"], "failed");
    assert_eq!(earlier["result"], Value::Null);
}
