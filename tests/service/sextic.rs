//! The paper's plane sextic, with its exact answers.

use serde_json::{Value, json};

use crate::server::Server;

const VERTICES: [[i64; 2]; 5] = [[0, 2], [0, 4], [1, 0], [2, 4], [4, 0]];

/// The example's request with a fixed seed, and with these fields set.
pub fn request_with(fields: Value) -> Value {
    let mut request: Value =
        serde_json::from_str(include_str!("../../examples/sextic.json")).unwrap();
    request["seed"] = 1.into();
    for (name, value) in fields.as_object().unwrap() {
        request[name] = value.clone();
    }
    request
}

pub fn register(server: &Server) -> String {
    server.register(request_with(json!({})))
}

/// A server with the sextic, and the path of the sextic.
pub fn serve(flags: &[&str]) -> (Server, String) {
    let server = Server::start(flags);
    let path = register(&server);
    (server, path)
}

/// Small directions on many rays; they repeat after 41 * 43.
pub fn directions(count: i64) -> Vec<[i64; 2]> {
    (0..count).map(|k| [k % 41 - 20, k % 43 - 21]).collect()
}

/// Checks a query with an integer direction against the polygon.
#[track_caller]
pub fn assert_right(query: &Value) {
    let entry = |index: usize| {
        query["direction"][index]
            .as_str()
            .unwrap()
            .parse::<i64>()
            .unwrap()
    };
    let height = |vertex: &[i64; 2]| entry(0) * vertex[0] + entry(1) * vertex[1];
    let support = VERTICES.iter().map(height).max().unwrap();
    let face: Vec<_> = VERTICES
        .iter()
        .filter(|vertex| height(vertex) == support)
        .collect();
    let least = |of: fn(&[i64; 2]) -> i64| face.iter().map(|vertex| of(vertex)).min();
    let beta = json!([least(|v| v[0]), least(|v| v[1]), least(|v| 6 - v[0] - v[1])]);
    let expected = match face.len() {
        1 => json!(["vertex", beta, support.to_string()]),
        5 => json!(["entire_polytope", null, support.to_string()]),
        _ => json!(["face", beta, support.to_string()]),
    };
    let result = &query["result"];
    assert_eq!(
        json!([result["kind"], result["beta"], result["support"]]),
        expected,
        "{query}"
    );
}
