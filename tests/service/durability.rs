//! Nothing acknowledged is lost: kills, crash loops, a full disk, and backups.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::jobs::{job, start_batch, start_endless_registration};
use crate::server::{Server, eventually, id};
use crate::sextic::{self, assert_right};

#[track_caller]
pub fn assert_batch_is_right(server: &Server, batch: &Value) {
    let route = format!("/v1/batches/{}?wait=250", id(batch));
    let finished = server.get(&route).json(200);
    assert_eq!(finished["status"], "done", "{}", finished["error"]);
    let total = &batch["progress"]["total"];
    assert_eq!(
        job(server, batch)["progress"],
        json!({"done": total, "total": total})
    );
    finished["queries"]
        .as_array()
        .unwrap()
        .iter()
        .for_each(assert_right);
}

/// Posts jobs until the server is gone. Returns the locations of those that it acknowledged.
fn post_until_killed(url: &str, hypersurface: &str, round: i64, began: &AtomicBool) -> Vec<String> {
    let agent = ureq::Agent::config_builder()
        .proxy(None)
        .build()
        .new_agent();
    let requests = (0..).map(|k| match (k, round % 10) {
        (0, 0) => ("/v1/hypersurfaces".into(), sextic::request_with(json!({}))),
        (0, _) => (
            format!("{hypersurface}/batches"),
            json!({"directions": sextic::directions(60), "reuse": false}),
        ),
        _ => (
            format!("{hypersurface}/queries"),
            json!({"direction": [round - 50, k % 9 - 4], "reuse": false}),
        ),
    });
    let replies = requests.map_while(|(route, body): (String, Value)| {
        let request = agent
            .post(format!("{url}{route}?wait=0"))
            .content_type("application/json");
        let reply = request.send(body.to_string());
        began.store(true, Ordering::Relaxed);
        assert!(
            !matches!(reply, Err(ureq::Error::StatusCode(_))),
            "{reply:?}"
        );
        Some(
            reply.ok()?.headers()["location"]
                .to_str()
                .unwrap()
                .to_owned(),
        )
    });
    replies.collect()
}

#[test]
fn after_a_hundred_kills_under_load_every_accepted_job_is_done_once_and_right() {
    let (mut server, path) = sextic::serve(&[]);
    let mut accepted = Vec::new();
    for round in 0..100 {
        let (url, began) = (server.url.clone(), AtomicBool::new(false));
        let folder = std::thread::scope(|scope| {
            let client = scope.spawn(|| post_until_killed(&url, &path, round, &began));
            eventually(|| began.load(Ordering::Relaxed));
            // The moments spread over 80 ms, and the scheduler does the rest.
            std::thread::sleep(Duration::from_micros(round as u64 * 49_443 % 80_000));
            let folder = server.kill();
            accepted.extend(client.join().unwrap());
            folder
        });
        server = Server::start_in(folder, &[]);
    }
    assert!(accepted.len() >= 100);
    for location in accepted {
        let resource = server.get(&format!("{location}?wait=250")).json(200);
        assert_eq!(resource["status"], "done", "{resource}");
        match location.split('/').nth(2).unwrap() {
            "hypersurfaces" => assert_eq!(resource["degree"], 6),
            "batches" => assert_batch_is_right(&server, &resource),
            _ => assert_right(&resource),
        }
    }
}

#[test]
fn a_job_that_the_server_keeps_dying_of_fails_and_the_one_behind_it_does_not() {
    let flags = ["--threads", "1"];
    let (mut server, path) = sextic::serve(&flags);
    let culprit = start_endless_registration(&server);
    eventually(|| job(&server, &culprit)["status"] == "running");
    let request = json!({"direction": [3, 2]});
    let bystander = server
        .post(&format!("{path}/queries?wait=0"), request)
        .json(202);
    let mut deaths = 0;
    while job(&server, &culprit)["status"] == "running" {
        server = Server::start_in(server.kill(), &flags);
        deaths += 1;
        assert!(deaths <= 11);
        eventually(|| job(&server, &culprit)["status"] != "queued");
    }
    assert_eq!(deaths, 11);
    assert!(
        job(&server, &culprit)["error"]["detail"]
            .to_string()
            .contains("died 10 times")
    );
    assert_right(
        &server
            .get(&format!("/v1/queries/{}?wait=250", id(&bystander)))
            .json(200),
    );
}

#[cfg(unix)]
#[test]
fn clean_stops_do_not_count_against_a_job() {
    let mut server = Server::start(&["--threads", "1"]);
    let endless = start_endless_registration(&server);
    for _ in 0..12 {
        server.process.signal("TERM");
        assert_eq!(server.process.exit_code(), Some(0));
        server = Server::start_in(server.kill(), &["--threads", "1"]);
        eventually(|| job(&server, &endless)["status"] != "queued");
        assert_eq!(job(&server, &endless)["status"], "running");
    }
}

#[test]
fn a_backup_taken_while_serving_is_restored_with_its_tokens_and_unfinished_jobs() {
    let (mut server, path) = sextic::serve(&["--threads", "1"]);
    server.token = server.create_token("ada");
    let query = server.ask(&path, json!({"direction": [3, 2]}));
    let batch = start_batch(&server, &path, 3000);
    let elsewhere = TempDir::new().unwrap();
    let copy = elsewhere.path().join("it's a copy.db");
    let copy = copy.to_str().unwrap();
    server.command(&["backup", copy]).unwrap();
    assert!(
        server
            .command(&["backup", copy])
            .unwrap_err()
            .contains("exists already")
    );

    let mut restored = Server::start_in(elsewhere, &["--database", copy]);
    restored.get(&path).problem(401, "unauthorized");
    restored.token = server.token.take();
    assert_eq!(restored.reread(&query), query);
    assert_batch_is_right(&restored, &batch);
}

#[cfg(unix)]
#[test]
#[ignore = "mounts a small file system, so .ci/operations runs it in a namespace of its own"]
fn a_full_disk_is_reported_and_jobs_go_on_when_there_is_room() {
    use std::process::Command;

    let folder = TempDir::new().unwrap();
    let disk = folder.path().to_owned();
    let mount = Command::new("mount")
        .args(["-t", "tmpfs", "-o", "size=96m", "none"])
        .arg(&disk)
        .status();
    assert!(mount.unwrap().success());
    let server = Server::start_in(folder, &["--threads", "1"]);
    let path = sextic::register(&server);
    let batch = start_batch(&server, &path, 20_000);

    let ballast = disk.join("ballast");
    std::fs::write(&ballast, vec![1; 96 << 20]).unwrap_err();
    server.process.await_log("paused");
    let large = json!({"directions": sextic::directions(100_000)});
    let refusal = server
        .post(&format!("{path}/batches"), large)
        .problem(503, "unavailable");
    assert!(refusal["detail"].to_string().contains("disk is full"));
    eventually(|| server.get("/readyz").status == 503);
    server.get("/healthz").json(200);
    assert_right(&server.reread(&batch["queries"][0]));

    std::fs::remove_file(ballast).unwrap();
    server.get("/readyz").json(200);
    assert_batch_is_right(&server, &batch);
    assert_right(&server.ask(&path, json!({"direction": [3, 2], "reuse": false})));
    let _folder = server.kill();
    assert!(
        Command::new("umount")
            .arg(&disk)
            .status()
            .unwrap()
            .success()
    );
}
