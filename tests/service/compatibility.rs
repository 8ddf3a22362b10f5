//! What version 0.1 wrote, every later one must read. The fixtures are never made again: a new
//! format gets new ones beside them.

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::durability::assert_batch_is_right;
use crate::memberships::{MEMBERS, corners, members};
use crate::server::{Server, id};
use crate::sextic::assert_right;
use crate::varieties;

fn items(server: &Server, list: &str) -> Vec<Value> {
    serde_json::from_value(server.get(list).json(200)["items"].take()).unwrap()
}

/// It has a token, the sextic with its polynomial and an unfinished batch, and a cube curve with a
/// membership by each method.
#[test]
fn the_first_database_is_opened_and_its_work_goes_on() {
    let folder = TempDir::new().unwrap();
    let fixture = include_bytes!("fixtures/database-0.1.sqlite");
    std::fs::write(folder.path().join("newton-oracle.db"), fixture).unwrap();
    let mut server = Server::start_in(folder, &[]);
    server.get("/v1/varieties").problem(401, "unauthorized");
    server.token = Some("fixture".into());
    let [sextic, curve] = ["/v1/hypersurfaces", "/v1/varieties"]
        .map(|list| format!("{list}/{}", id(&items(&server, list)[0])));

    assert_batch_is_right(&server, &items(&server, &format!("{sextic}/batches"))[0]);
    let queries = items(&server, &format!("{sextic}/queries"));
    queries.iter().for_each(assert_right);
    assert_eq!(
        server.reread(&queries[0])["summary"]["paths"]
            .as_array()
            .unwrap()
            .len(),
        6
    );
    let deduced = server.ask(&sextic, json!({"direction": [-17, 3]}));
    assert_right(&deduced);
    assert_eq!(deduced["result"]["source"], "deduced");
    let polynomial = server.get(&format!("{sextic}/polynomial")).json(200);
    let export = server.get(&format!(
        "/v1/polynomials/{}/export?format=singular",
        id(&polynomial)
    ));
    assert!(export.text.contains("x^2*y^4"), "{}", export.text);

    let memberships = items(&server, &format!("{curve}/memberships"));
    assert_eq!(memberships.len(), 2);
    for membership in memberships {
        assert_eq!(membership["result"]["member"], true);
        server
            .get(&format!("/v1/memberships/{}/paths", id(&membership)))
            .json(200);
    }
    let batch = server.run(
        &format!("{curve}/batches"),
        json!({"directions": corners()}),
    );
    assert_eq!(members(&batch), json!(MEMBERS));
}

#[test]
fn the_first_witness_sets_are_imported() {
    let server = Server::start(&[]);
    let import =
        |document| json!({"witness_set": serde_json::from_str::<Value>(document).unwrap()});
    let sextic = server.register(import(include_str!("fixtures/sextic-0.1.json")));
    assert_right(&server.ask(&sextic, json!({"direction": [3, 2]})));
    let curve = varieties::register(
        &server,
        import(include_str!("fixtures/cube-curve-0.1.json")),
    );
    let batch = server.run(
        &format!("{curve}/batches"),
        json!({"directions": corners()}),
    );
    assert_eq!(members(&batch), json!(MEMBERS));
}
