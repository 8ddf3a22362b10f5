//! Registering, exporting and deleting varieties.

use serde_json::{Value, json};

use crate::server::{Server, id};
use crate::sextic;

/// The paper's curve I. Its tropicalisation has the four corners of the cube with one or three
/// negative entries.
pub fn cube_curve() -> Value {
    let equations = ["x*z+4*y*z-z^2+3*x-12*y+5*z", "x*y-4*y^2+y*z+x+2*y-z"];
    json!({"name": "curve I", "variables": ["x", "y", "z"], "equations": equations, "seed": 1})
}

/// Returns the path of the new variety.
pub fn register(server: &Server, request: Value) -> String {
    format!(
        "/v1/varieties/{}",
        id(&server.run("/v1/varieties", request))
    )
}

pub fn ask(server: &Server, variety: &str, request: Value) -> Value {
    server.run(&format!("{variety}/memberships"), request)
}

#[test]
fn a_registration_describes_its_variety() {
    let server = Server::start(&[]);
    // A plane, a line beside it, and the plane x = 0.
    let equations = ["x*(x+y+z+1)*(x-2)", "x*(x+y+z+1)*(y-z-5)"];
    let request = json!({"variables": ["x", "y", "z"], "equations": equations, "seed": 1});
    let reply = server.post("/v1/varieties?wait=250", request);
    let variety = reply.json(201);
    assert_eq!(
        json!([variety["dimension"], variety["degree"]]),
        json!([2, 1])
    );
    let components =
        [2, 1].map(|dimension| json!({"dimension": dimension, "degree": 1, "fiber_dimension": 0}));
    assert_eq!(variety["components"], json!(components));
    assert!(variety["warnings"].to_string().contains("x = 0"));
    assert_eq!(server.get(reply.header("location")).json(200), variety);
    assert_eq!(
        server.get("/v1/varieties").json(200)["items"],
        json!([variety])
    );
    assert_eq!(
        server.get("/v1/hypersurfaces").json(200)["items"],
        json!([])
    );
}

#[test]
fn an_empty_variety_has_no_members() {
    let server = Server::start(&[]);
    let path = register(
        &server,
        json!({"variables": ["x", "y"], "equations": ["x*y"]}),
    );
    assert_eq!(server.get(&path).json(200)["dimension"], -1);
    for method in ["degeneration", "projections"] {
        let membership = ask(
            &server,
            &path,
            json!({"direction": [0, 0], "method": method}),
        );
        assert_eq!(membership["result"]["member"], false);
        let svg = server.get(&format!(
            "/v1/memberships/{}/animation.svg",
            id(&membership)
        ));
        assert_eq!(svg.status, if method == "projections" { 400 } else { 200 });
    }
}

#[test]
fn a_witness_set_is_imported_only_if_it_is_that_of_its_system() {
    let (first, hypersurface) = sextic::serve(&[]);
    let exported = first.get(&format!("{}/witness-set", register(&first, cube_curve())));
    let second = Server::start(&[]);
    let copy = register(&second, json!({"witness_set": exported.json(200)}));
    assert_eq!(
        ask(&second, &copy, json!({"direction": [1, 1, -1]}))["result"]["member"],
        true
    );

    let altered = exported.text.replace("3*x", "4*x");
    let of_hypersurface = first.get(&format!("{hypersurface}/witness-set")).text;
    for (document, status) in [(altered, 422), (of_hypersurface, 400)] {
        let reply = second.post(
            "/v1/varieties?wait=250",
            format!(r#"{{"witness_set": {document}}}"#),
        );
        let problem = reply.problem(status, "invalid_request");
        assert!(
            problem["pointer"]
                .as_str()
                .unwrap()
                .starts_with("/witness_set")
        );
    }
}

#[test]
fn varieties_and_hypersurfaces_are_not_taken_for_each_other() {
    let (server, hypersurface) = sextic::serve(&[]);
    let variety = register(&server, cube_curve());
    let query = server.ask(&hypersurface, json!({"direction": [3, 2]}));
    let membership = ask(&server, &variety, json!({"direction": [1, 1, 1]}));
    for missing in [
        variety.replace("varieties", "hypersurfaces"),
        hypersurface.replace("hypersurfaces", "varieties"),
        format!("/v1/queries/{}", id(&membership)),
        format!("/v1/memberships/{}/summary", id(&query)),
    ] {
        server.get(&missing).problem(404, "not_found");
    }
    let with_line = server.post(
        "/v1/varieties",
        json!({"variables": ["x"], "line": "random"}),
    );
    assert_eq!(
        with_line.problem(400, "invalid_request")["pointer"],
        "/line"
    );
}

#[test]
fn deleting_takes_the_memberships_too() {
    let server = Server::start(&[]);
    let path = register(&server, cube_curve());
    let request =
        json!({"direction": [1, 1, 1], "method": "projections", "monomial_change": "none"});
    let membership = ask(&server, &path, request.clone());
    assert_eq!(server.send("DELETE", &path, &[], "").status, 204);
    server
        .get(&format!("/v1/memberships/{}", id(&membership)))
        .problem(404, "not_found");
    server
        .post(&format!("{path}/memberships"), request)
        .problem(404, "not_found");
}
