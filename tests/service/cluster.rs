//! Workers behind a real NATS server, whose messages are so small that all data goes in pieces.

use std::net::TcpListener;
use std::process::Command;

use futures_util::StreamExt;
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::durability::assert_batch_is_right;
use crate::jobs::{job, start_batch};
use crate::memberships::{MEMBERS, corners, members};
use crate::server::{Running, Server, eventually, id, program};
use crate::sextic::{self, assert_right};
use crate::varieties::{self, cube_curve};

struct Broker {
    process: Running,
    folder: TempDir,
    port: u16,
}

fn run_nats(folder: &TempDir, port: u16) -> Running {
    let mut command = Command::new("nats-server");
    command.args([
        "-js",
        "-sd",
        ".",
        "-c",
        "nats.conf",
        "-a",
        "127.0.0.1",
        "-p",
        &port.to_string(),
    ]);
    let process = Running::start(command.current_dir(folder));
    process.await_log("Server is ready");
    process
}

impl Broker {
    fn start() -> Self {
        let folder = TempDir::new().unwrap();
        let settings = "max_payload: 2048\nauthorization { user: ada, password: \"p@ss\" }\n";
        std::fs::write(folder.path().join("nats.conf"), settings).unwrap();
        let port = TcpListener::bind("127.0.0.1:0")
            .unwrap()
            .local_addr()
            .unwrap()
            .port();
        let process = run_nats(&folder, port);
        Self {
            process,
            folder,
            port,
        }
    }

    fn url(&self) -> String {
        format!("nats://ada:p%40ss@127.0.0.1:{}", self.port)
    }

    fn worker(&self, threads: &str) -> Running {
        let flags = [
            "--nats",
            &self.url(),
            "--threads",
            threads,
            "--log",
            "debug",
        ];
        let worker = Running::start(program().arg("worker").args(flags));
        worker.await_log("waiting for slices");
        worker
    }

    /// A server that tracks no query itself, and the path of its sextic.
    fn serve(&self) -> (Server, String) {
        sextic::serve(&["--nats", &self.url(), "--threads", "0"])
    }

    async fn client(&self) -> async_nats::Client {
        let options =
            async_nats::ConnectOptions::with_user_and_password("ada".into(), "p@ss".into());
        options
            .connect(format!("127.0.0.1:{}", self.port))
            .await
            .unwrap()
    }
}

fn done(server: &Server, batch: &Value) -> u64 {
    job(server, batch)["progress"]["done"].as_u64().unwrap()
}

/// Posts one query that keeps a thread busy for far longer than any test.
fn start_endless_query(server: &Server) -> Value {
    let mut luroth: Value =
        serde_json::from_str(include_str!("../../examples/luroth.json")).unwrap();
    luroth["seed"] = 1.into();
    let luroth = server.register(luroth);
    let direction = [3, -7, 11, 2, -5, 13, 1, -9, 6, 17, -4, 8, -12, 10, 0];
    let request = json!({"direction": direction, "certainty": 300, "min_tracks": 5000, "step_resolution": 1.01});
    server
        .post(&format!("{luroth}/queries?wait=0"), request)
        .json(202)
}

#[test]
#[ignore = "needs nats-server"]
fn workers_answer_as_local_threads_do_and_fetch_each_witness_set_once() {
    let broker = Broker::start();
    let mut worker = broker.worker("2");
    let (server, path) = broker.serve();
    let [remote, local] = [&server, &sextic::serve(&[]).0].map(|server| {
        let hypersurface = &server.get("/v1/hypersurfaces").json(200)["items"][0];
        server.ask(
            &format!("/v1/hypersurfaces/{}", id(hypersurface)),
            json!({"direction": [3, 2]}),
        )
    });
    assert_eq!(
        (&remote["result"], &remote["summary"]["paths"]),
        (&local["result"], &local["summary"]["paths"])
    );
    assert_eq!(server.metric("remote_slices_total"), 1.0);
    let hasty = json!({"direction": [1, 2], "max_tracks": 1, "step_resolution": 1.01});
    assert_eq!(server.ask(&path, hasty)["result"]["reason"], "max_tracks");

    let search = server.run(&format!("{path}/polytope"), "{}");
    assert_eq!(search["result"]["lattice_point_count"], 17);
    assert_batch_is_right(&server, &start_batch(&server, &path, 2000));
    let curve = varieties::register(&server, cube_curve());
    for method in ["degeneration", "projections"] {
        let batch = server.run(
            &format!("{curve}/batches"),
            json!({"directions": corners(), "method": method}),
        );
        assert_eq!(members(&batch), json!(MEMBERS));
    }
    let log = worker.kill();
    assert_eq!(log.matches("fetched a witness set").count(), 3);
    assert!(!log.contains("p@ss") && !log.contains("p%40ss"));
}

#[test]
#[ignore = "needs nats-server"]
fn a_batch_outlives_its_worker_its_broker_and_its_server() {
    let mut broker = Broker::start();
    let mut worker = broker.worker("2");
    let (server, path) = broker.serve();
    let batch = start_batch(&server, &path, 12_000);
    let goes_on = |server: &Server| {
        let before = done(server, &batch);
        assert!(before < 11_000, "the batch ended too soon to test anything");
        eventually(|| done(server, &batch) > before + 500);
    };
    worker.kill();
    let _worker = broker.worker("2");
    goes_on(&server);

    broker.process.kill();
    eventually(|| server.get("/readyz").status == 503);
    broker.process = run_nats(&broker.folder, broker.port);
    goes_on(&server);
    server.get("/readyz").json(200);

    let server = Server::start_in(server.kill(), &["--nats", &broker.url(), "--threads", "0"]);
    goes_on(&server);
    assert_batch_is_right(&server, &batch);
}

#[test]
#[ignore = "needs nats-server"]
fn the_slices_of_a_silent_worker_go_to_another_and_count_once() {
    let broker = Broker::start();
    let sleeper = broker.worker("4");
    let (server, path) = broker.serve();
    let batch = start_batch(&server, &path, 4000);
    sleeper.signal("STOP");
    let _other = broker.worker("1");
    eventually(|| server.metric("redelivered_slices_total") > 0.0);
    sleeper.signal("CONT");
    assert_batch_is_right(&server, &batch);
    assert_right(&server.ask(&path, json!({"direction": [3, 2], "reuse": false})));
}

#[test]
#[ignore = "needs nats-server"]
fn a_long_slice_keeps_its_worker_until_it_is_cancelled() {
    let broker = Broker::start();
    let worker = broker.worker("2");
    let (server, _) = broker.serve();
    let query = start_endless_query(&server);
    worker.await_log("claimed a slice");
    // Past the lease, and past the time after which a ticket is published again.
    let later = server
        .get(&format!("/v1/jobs/{}?wait=12", id(&query)))
        .json(200);
    assert_eq!(later["status"], "running");
    assert_eq!(server.metric("redelivered_slices_total"), 0.0);
    server
        .post(&format!("/v1/jobs/{}/cancel", id(&query)), "")
        .json(200);
    worker.await_log("no longer wanted");
}

#[test]
#[ignore = "needs nats-server"]
fn with_no_worker_local_threads_do_all_and_budgets_hold() {
    let broker = Broker::start();
    let (server, path) = sextic::serve(&["--nats", &broker.url(), "--threads", "1"]);
    assert_batch_is_right(&server, &start_batch(&server, &path, 500));

    let (server, path) = broker.serve();
    let search = server.run(&format!("{path}/polytope"), json!({"max_seconds": 0.5}));
    assert_eq!(search["result"]["ending"], "max_seconds");
}

#[test]
#[ignore = "needs nats-server"]
fn other_versions_and_wrong_passwords_are_turned_away() {
    let broker = Broker::start();
    let (server, path) = broker.serve();
    let refusal = server.command(&[
        "worker",
        "--nats",
        &broker.url().replace("p%40ss", "secret"),
    ]);
    assert!(refusal.is_err_and(|text| text.contains("cannot connect") && !text.contains("secret")));

    tokio::runtime::Runtime::new().unwrap().block_on(async {
        let client = broker.client().await;
        let mut tickets = client.subscribe("newton-oracle.tickets").await.unwrap();
        let mut calls = client.subscribe("later.server").await.unwrap();
        client.request("$JS.API.INFO", "".into()).await.unwrap();
        server
            .post(
                &format!("{path}/queries?wait=0"),
                json!({"direction": [3, 2]}),
            )
            .json(202);
        let ticket: Value = serde_json::from_slice(&tickets.next().await.unwrap().payload).unwrap();
        let subject = ticket["server"].as_str().unwrap().to_owned();
        client
            .request(subject, "99.0.0\nclaim".into())
            .await
            .unwrap();
        server
            .process
            .await_log("turned away a worker of another version");

        let mut worker = broker.worker("1");
        let ticket = json!({"server": "later.server", "slice": 0}).to_string();
        client
            .publish("newton-oracle.tickets", ticket.into())
            .await
            .unwrap();
        let inbox = calls.next().await.unwrap().reply.unwrap();
        client.publish(inbox, "99.0.0\n".into()).await.unwrap();
        worker.await_log("the server has version 99.0.0");
        assert_eq!(worker.exit_code(), Some(1));
    });
}
