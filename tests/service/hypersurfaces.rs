//! Registering, listing, exporting and deleting.

use serde_json::{Value, json};

use crate::server::{Server, id};
use crate::sextic;

#[test]
fn a_registration_describes_its_hypersurface() {
    let server = Server::start(&[]);
    let reply = server.post(
        "/v1/hypersurfaces?wait=250",
        include_str!("../../examples/sextic.json"),
    );
    let sextic = reply.json(201);
    assert_eq!(sextic["status"], "done");
    assert_eq!(sextic["name"], "sextic");
    assert_eq!(sextic["coordinates"], json!(["x", "y"]));
    assert_eq!(sextic["degree"], 6);
    assert_eq!(
        sextic["components"],
        json!([{"degree": 6, "fiber_dimension": 0}])
    );
    assert_eq!(sextic["warnings"], json!([]));
    assert!(sextic["trace_residual"].as_f64().unwrap() < 1e-6);
    assert!(sextic["seed"].as_u64().unwrap() < 1 << 53);
    assert_eq!(server.get(reply.header("location")).json(200), sextic);
}

#[test]
fn the_examples_have_their_known_degrees() {
    let server = Server::start(&[]);
    for (example, degree) in [
        (include_str!("../../examples/discriminant.json"), 8),
        (include_str!("../../examples/resultant.json"), 6),
        (include_str!("../../examples/vision-tensor.json"), 6),
        (include_str!("../../examples/luroth.json"), 54),
    ] {
        let mut request: Value = serde_json::from_str(example).unwrap();
        request["seed"] = 1.into();
        assert_eq!(server.run("/v1/hypersurfaces", &request)["degree"], degree);
    }
}

#[test]
fn the_line_can_be_chosen() {
    let server = Server::start(&[]);
    let chosen = [
        json!({"targets": [[0, 2], "-3/2"]}),
        json!({"a": [1, [0, 2]], "b": [[0, 2], [0, -3]]}),
    ];
    for line in chosen {
        let path = server.register(sextic::request_with(json!({"line": line})));
        let targets = server.get(&path).json(200)["line"]["targets"].take();
        let targets: Vec<[f64; 2]> = serde_json::from_value(targets).unwrap();
        let errors = targets.as_flattened().iter().zip([0.0, 2.0, -1.5, 0.0]);
        assert!(
            errors.map(|(got, asked)| (got - asked).abs()).sum::<f64>() < 1e-12,
            "{targets:?}"
        );
        sextic::assert_right(&server.ask(&path, json!({"direction": [3, 2]})));
    }
    let path = server.register(sextic::request_with(json!({"line": "random"})));
    sextic::assert_right(&server.ask(&path, json!({"direction": [3, 2]})));
}

#[test]
fn a_seed_gives_the_same_witness_set_on_any_number_of_threads() {
    let [one, three] = ["1", "3"].map(|threads| {
        let (server, path) = sextic::serve(&["--threads", threads]);
        server.get(&format!("{path}/witness-set")).json(200)
    });
    assert_eq!(one, three);
}

#[test]
fn an_exported_witness_set_is_imported_elsewhere() {
    let (first, path) = sextic::serve(&[]);
    let exported = first.get(&format!("{path}/witness-set")).json(200);
    let second = Server::start(&[]);
    let copy = second.register(json!({"name": "copy", "witness_set": exported, "seed": 2}));
    let resource = second.get(&copy).json(200);
    assert_eq!(
        (&resource["degree"], &resource["seed"]),
        (&json!(6), &json!(1))
    );
    assert!(
        resource["warnings"]
            .to_string()
            .contains("seed 2 was ignored")
    );
    sextic::assert_right(&second.ask(&copy, json!({"direction": [3, 2]})));
}

#[test]
fn a_witness_set_of_another_system_is_refused() {
    let (server, path) = sextic::serve(&[]);
    let exported = server
        .get(&format!("{path}/witness-set"))
        .text
        .replace("3*x", "4*x");
    let reply = server.post(
        "/v1/hypersurfaces?wait=250",
        format!(r#"{{"witness_set": {exported}}}"#),
    );
    assert_eq!(
        reply.problem(422, "invalid_request")["pointer"],
        "/witness_set"
    );
}

#[test]
fn a_failed_registration_keeps_its_problem() {
    let server = Server::start(&[]);
    let points = json!({"variables": ["x", "y"], "equations": ["x^2+y^2-5", "x*y-2"], "seed": 1});
    let reply = server.post("/v1/hypersurfaces?wait=250", points);
    let problem = reply.problem(422, "not_a_hypersurface");
    assert_eq!(problem["image_dimension"], 0);

    let path = reply.header("location");
    let resource = server.get(path).json(200);
    assert_eq!(
        (&resource["status"], &resource["error"]),
        (&json!("failed"), &problem)
    );
    server
        .post(&format!("{path}/queries"), json!({"direction": [1, 1]}))
        .problem(409, "not_ready");
    server
        .get(&format!("{path}/witness-set"))
        .problem(409, "not_ready");
}

#[test]
fn pages_go_on_past_a_deleted_item() {
    let server = Server::start(&[]);
    let paths = [(); 3].map(|()| sextic::register(&server));
    let first = server.get("/v1/hypersurfaces?limit=2").json(200);
    assert_eq!(first["items"].as_array().unwrap().len(), 2);
    assert!(paths[0].ends_with(id(&first["items"][0])));

    assert_eq!(server.send("DELETE", &paths[1], &[], "").status, 204);
    let after = first["next"].as_str().unwrap();
    let last = server
        .get(&format!("/v1/hypersurfaces?limit=1&after={after}"))
        .json(200);
    assert_eq!(
        last,
        json!({"items": [server.get(&paths[2]).json(200)], "next": null})
    );
}

#[test]
fn deleting_takes_all_that_hangs_on_it_and_nothing_else() {
    let (server, doomed) = sextic::serve(&["--threads", "1", "--max-waiting", "50000"]);
    let kept = sextic::register(&server);
    let [gone, stays] = [&doomed, &kept].map(|path| server.ask(path, json!({"direction": [3, 2]})));
    let long = json!({"directions": sextic::directions(50_000), "reuse": false});
    let batch = server
        .post(&format!("{doomed}/batches?wait=0"), long)
        .json(202);

    assert_eq!(server.send("DELETE", &doomed, &[], "").status, 204);
    for path in [
        doomed.clone(),
        format!("{doomed}/queries"),
        format!("/v1/queries/{}", id(&gone)),
        format!("/v1/batches/{}", id(&batch)),
        format!("/v1/jobs/{}", id(&batch["queries"][0])),
    ] {
        server.get(&path).problem(404, "not_found");
    }
    server
        .post(&format!("{doomed}/queries"), json!({"direction": [3, 2]}))
        .problem(404, "not_found");
    assert_eq!(server.reread(&stays), stays);
    sextic::assert_right(&server.ask(&kept, json!({"direction": [-1, 0]})));
}
