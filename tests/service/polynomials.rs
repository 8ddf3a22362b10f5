//! From a registration to the polynomial and its exports.

use serde_json::{Value, json};

use crate::server::{JSON, Server, id};

const CUBIC_DISCRIMINANT: &str = "27*a^2*d^2 - 18*a*b*c*d + 4*a*c^3 + 4*b^3*d - b^2*c^2";

fn register_discriminant(server: &Server) -> String {
    server.register(json!({
        "variables": ["a", "b", "c", "d", "x"], "eliminate": ["x"], "seed": 1,
        "equations": ["a*x^3 + b*x^2 + c*x + d", "3*a*x^2 + 2*b*x + c"],
    }))
}

fn interpolate(server: &Server, hypersurface: &str) -> Value {
    server.run(&format!("{hypersurface}/polynomial"), "{}")
}

fn path(polynomial: &Value) -> String {
    format!("/v1/polynomials/{}", id(polynomial))
}

#[test]
fn the_polytope_is_found_first_and_only_once() {
    let server = Server::start(&[]);
    let hypersurface = register_discriminant(&server);
    let latest = format!("{hypersurface}/polynomial");
    server.get(&latest).problem(404, "not_found");

    let first = interpolate(&server, &hypersurface);
    assert_eq!(first["result"]["text"], CUBIC_DISCRIMINANT);
    assert_eq!(first["result"]["exact"], true);
    assert_eq!(first["result"]["terms"][1], json!(["-18", [1, 1, 1, 1]]));
    let search = server.get(&format!("{hypersurface}/polytope")).json(200);
    assert_eq!(search["result"]["lattice_point_count"], 5);

    let second = interpolate(&server, &hypersurface);
    assert_eq!(server.get(&latest).json(200), second);
    assert_eq!(server.get(&path(&first)).json(200), first);
    assert_eq!(
        server.get(&format!("{hypersurface}/polytope")).json(200),
        search
    );

    assert_eq!(server.send("DELETE", &hypersurface, &[], "").status, 204);
    server.get(&path(&first)).problem(404, "not_found");
}

#[test]
fn complex_coefficients_are_pairs_and_exports_rename_variables() {
    let server = Server::start(&[]);
    let request = json!({"variables": ["λ", "x[1]"], "equations": ["λ*(4*λ^2 - I*x[1] + 2)^2"]});
    let polynomial = interpolate(&server, &server.register(request));
    assert_eq!(polynomial["result"]["exact"], false);
    let terms = json!([
        [[1.0, 0.0], [3, 0]],
        [[0.0, -0.25], [1, 1]],
        [[0.5, 0.0], [1, 0]]
    ]);
    assert_eq!(polynomial["result"]["terms"], terms);

    let export = |format| server.get(&format!("{}/export?format={format}", path(&polynomial)));
    for (format, line) in [
        ("macaulay2", "R = CC[symbol vLambda, symbol x1];"),
        ("singular", "// vLambda stands for λ"),
        ("sympy", "    (0.0-0.25*sympy.I)*vLambda*x1,"),
    ] {
        let script = export(format);
        assert_eq!(script.header("x-content-type-options"), "nosniff");
        assert!(script.text.lines().any(|it| it == line), "{}", script.text);
    }
    export("maple").problem(400, "invalid_request");
}

#[test]
fn too_many_monomials_fail_the_job_with_their_count() {
    let server = Server::start(&["--max-monomials", "14"]);
    let quartic = server.register(json!({"variables": ["x", "y"], "equations": ["x^4+y^4-1"]}));
    let reply = server.post(&format!("{quartic}/polynomial?wait=250"), "{}");
    let problem = reply.problem(422, "limit_exceeded");
    let detail = problem["detail"].as_str().unwrap();
    assert!(detail.contains("is 15,") && detail.contains("--max-monomials"));
    let export = format!("{}/export?format=sympy", reply.header("location"));
    server.get(&export).problem(409, "not_ready");
}

#[test]
fn a_request_is_checked_and_can_be_repeated() {
    let server = Server::start(&[]);
    let route = format!("{}/polynomial?wait=250", register_discriminant(&server));
    server
        .post(&route, json!({"digits": 3}))
        .problem(400, "invalid_request");
    let post = || server.send("POST", &route, &[JSON, ("Idempotency-Key", "k")], "{}");
    assert_eq!(post().json(201), post().json(201));
}

#[test]
fn an_unfinished_interpolation_goes_on_after_a_restart() {
    let server = Server::start(&[]);
    let before = interpolate(&server, &register_discriminant(&server));
    let folder = server.tamper(
        "DELETE FROM documents WHERE name = 'polynomial';
         UPDATE jobs SET status = 'queued', done = 0 WHERE kind = 'polynomial'",
    );
    let server = Server::start_in(folder, &[]);
    let after = server.get(&format!("{}?wait=250", path(&before))).json(200);
    assert_eq!(after["result"], before["result"]);
}

#[test]
fn a_long_interpolation_shows_progress_and_can_be_cancelled() {
    let server = Server::start(&["--threads", "1"]);
    let patch = server.register(include_str!("../../examples/bicubic-patch.json"));
    let started = server.post(&format!("{patch}/polynomial?wait=0"), "{}");
    let job = format!("/v1/jobs/{}", id(&started.json(202)));
    let progress = loop {
        let job = server.get(&format!("{job}?wait=0.02")).json(200);
        assert!(job["finished_at"].is_null(), "{job}");
        if !job["interpolation"].is_null() {
            break job["interpolation"].clone();
        }
    };
    // One sample fewer than monomials determines them up to a factor.
    assert_eq!(progress["total"], 1323);
    let cancelled = server.post(&format!("{job}/cancel"), "").json(200);
    assert_eq!(cancelled["status"], "cancelled");
    let next = interpolate(&server, &register_discriminant(&server));
    assert_eq!(next["result"]["text"], CUBIC_DISCRIMINANT);
}

#[cfg(unix)]
#[test]
#[ignore = "needs curl and jq"]
fn the_vision_tensor_example_gives_the_published_counts() {
    let output = std::process::Command::new("bash")
        .arg(concat!(
            env!("CARGO_MANIFEST_DIR"),
            "/examples/vision-tensor.sh"
        ))
        .env("NEWTON_ORACLE", env!("CARGO_BIN_EXE_newton-oracle"))
        .output()
        .unwrap();
    assert!(output.status.success(), "{output:?}");
    let text = String::from_utf8(output.stdout).unwrap();
    let expected = [
        "degree 6",
        "dimension 7",
        "60 vertices in 4 orbits",
        "14 facets in 2 orbits",
        "66 lattice points",
        "66 terms, exact: true",
    ];
    assert_eq!(text.lines().take(6).collect::<Vec<_>>(), expected);
}
