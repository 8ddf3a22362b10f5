//! Systems and directions that come as files, with their other fields in the query string.

use serde_json::json;

use crate::memberships::members;
use crate::server::{Reply, Server, id};
use crate::sextic::{self, assert_right};

const SEXTIC: &str = "R = QQ[x,y,t];\nI = ideal(x*y*t-(x-y-t)^2+3*x+t, x+y^2+t^2);\n";

fn upload(server: &Server, route: &str, file: &str) -> Reply {
    let headers = [("Content-Type", "text/plain")];
    server.send("POST", &format!("{route}&wait=250"), &headers, file)
}

#[test]
fn a_file_is_registered_and_shown_as_it_was_understood() {
    let server = Server::start(&[]);
    let reply = upload(
        &server,
        "/v1/hypersurfaces?eliminate=t&name=123&seed=1&line=random",
        SEXTIC,
    );
    let resource = reply.json(201);
    assert_eq!(
        json!([
            resource["name"],
            resource["seed"],
            resource["format"],
            resource["degree"]
        ]),
        json!(["123", 1, "macaulay2", 6])
    );
    assert_eq!(server.get(reply.header("location")).json(200), resource);
    assert_right(&server.ask(reply.header("location"), json!({"direction": [3, 2]})));
    assert_right(&server.ask(
        &server.register(&resource["system"]),
        json!({"direction": [3, 2]}),
    ));
}

#[test]
fn lists_are_split_outside_brackets_and_may_order_the_variables() {
    let server = Server::start(&[]);
    let route = "/v1/varieties?format=list&variables=z,y,x[1,2]&eliminate=x[1,2]";
    let variety = upload(&server, route, "x[1,2] - y\nz - x[1,2]^2\n").json(201);
    assert_eq!(variety["coordinates"], json!(["z", "y"]));
    let route = format!(
        "/v1/varieties/{}/batches?method=projections&monomial_change=[[1,1],[0,1]]",
        id(&variety)
    );
    assert_eq!(
        members(&upload(&server, &route, "2 1\n1 2\n").json(201)),
        json!([true, false])
    );
}

#[test]
fn directions_come_as_a_table_in_any_order_of_columns() {
    let (server, path) = sextic::serve(&[]);
    let table = "label,y,x\r\nfirst,2,3\r\nsecond,.5,1\r\n";
    let batch = upload(
        &server,
        &format!("{path}/batches?break_ties=true&epsilon=1e-3"),
        table,
    )
    .json(201);
    assert_right(&batch["queries"][0]);
    assert_eq!(batch["queries"][0]["direction"], json!(["3", "2"]));
    assert_eq!(batch["queries"][1]["direction"], json!(["1", "1/2"]));
    assert_eq!(
        json!([batch["options"]["break_ties"], batch["options"]["epsilon"]]),
        json!([true, 1e-3])
    );
    assert!(batch["warnings"].to_string().contains("label"), "{batch}");
}

#[test]
fn a_problem_points_into_the_file_or_at_its_parameter() {
    let (server, path) = sextic::serve(&["--max-batch", "2"]);
    let batches = format!("{path}/batches?reuse=false");
    for (route, file) in [
        ("/v1/hypersurfaces?format=list", "x + y\nx + * y\n"),
        (&batches, "1,2\n3,4,5\n"),
    ] {
        assert_eq!(
            upload(&server, route, file).problem(400, "parse_error")["line"],
            2
        );
    }
    for (query, parameter) in [
        ("format=fortran", "format"),
        ("eliminate=z", "eliminate"),
        ("eliminate=t&eliminate=y", "eliminate"),
        ("equations=x", "equations"),
        ("seed=soon", "seed"),
        ("elimnate=t", "elimnate"),
    ] {
        let reply = upload(&server, &format!("/v1/hypersurfaces?{query}"), SEXTIC);
        assert_eq!(
            reply.problem(400, "invalid_request")["parameter"],
            parameter
        );
    }
    upload(&server, &batches, "1,2\n3,4\n5,6\n").problem(422, "limit_exceeded");
    let beside_json = server.post("/v1/hypersurfaces?name=x", sextic::request_with(json!({})));
    assert_eq!(
        beside_json.problem(400, "invalid_request")["parameter"],
        "name"
    );
}
