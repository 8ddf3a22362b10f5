//! Requests with their retries, and waiting for jobs.

use std::cell::Cell;
use std::time::{Duration, Instant};

use axum::http::request::Builder;
use axum::http::{Request, Response, StatusCode, header};
use serde_json::Value;
use uuid::Uuid;

use super::failure::{Failure, Problem};
use super::interrupt::{self, Working};
use super::post::Post;
use super::progress::Progress;
use super::transport::Transport;

/// Short enough for the progress bar to move, and for Ctrl-C to be felt at once.
const POLL_SECONDS: f64 = 0.25;
/// How long a server may be busy, or away for a restart.
const PATIENCE: Duration = Duration::from_secs(120);
const PAUSE: Duration = Duration::from_secs(1);

pub struct Session {
    transport: Transport,
    /// Until then, silence means a wrong address and not a restart.
    has_heard: Cell<bool>,
}

/// A resource as the service wrote it, and parsed.
pub struct Resource {
    pub json: String,
    pub value: Value,
}

impl Session {
    pub fn new(transport: Transport) -> Self {
        Self {
            transport,
            has_heard: Cell::new(false),
        }
    }

    /// Every request can be repeated safely: a POST that makes something has an idempotency key.
    fn send(&self, head: Builder, body: Vec<u8>) -> Result<Response<Vec<u8>>, Failure> {
        let request = head
            .body(body)
            .map_err(|cause| format!("cannot make the request: {cause}"))?;
        let start = Instant::now();
        loop {
            let reply = self.transport.send(request.clone());
            let is_passing = match &reply {
                Ok(reply) => matches!(reply.status().as_u16(), 429 | 502..=504),
                Err(_) => self.has_heard.get(),
            };
            self.has_heard.set(self.has_heard.get() || reply.is_ok());
            if !is_passing || start.elapsed() > PATIENCE || interrupt::is_asked() {
                return Ok(reply?);
            }
            std::thread::sleep(PAUSE);
        }
    }

    pub fn text(&self, path: &str) -> Result<String, Failure> {
        accepted(self.send(Request::get(path), Vec::new())?)
    }

    pub fn get(&self, path: &str) -> Result<Resource, Failure> {
        let json = self.text(path)?;
        Ok(Resource {
            value: serde_json::from_str(&json)?,
            json,
        })
    }

    pub fn delete(&self, path: &str) -> Result<(), Failure> {
        accepted(self.send(Request::delete(path), Vec::new())?).map(drop)
    }

    /// Posts a job and waits until it has ended, in any way. Returns the path of its resource.
    pub fn attempt(&self, post: &Post, key: &str) -> Result<String, Failure> {
        let _working = Working::begin();
        let head = Request::post(&post.uri)
            .header(header::CONTENT_TYPE, post.content_type)
            .header("Idempotency-Key", key);
        let reply = self.send(head, post.body.clone())?;
        let location = reply
            .headers()
            .get(header::LOCATION)
            .filter(|_| !reply.status().is_redirection());
        let Some(path) = location
            .and_then(|path| path.to_str().ok())
            .map(String::from)
        else {
            accepted(reply)?;
            return Err("the reply names no resource".to_owned().into());
        };
        self.wait(path.rsplit('/').next().unwrap_or_default())?;
        Ok(path)
    }

    fn wait(&self, id: &str) -> Result<(), Failure> {
        let progress = Progress::new();
        while !interrupt::is_asked() {
            let job = self
                .get(&format!("/v1/jobs/{id}?wait={POLL_SECONDS}"))?
                .value;
            if job["status"] != "queued" && job["status"] != "running" {
                return Ok(());
            }
            progress.show(&job);
        }
        accepted(self.send(Request::post(format!("/v1/jobs/{id}/cancel")), Vec::new())?)?;
        Err(Failure::Interrupted)
    }

    /// The resource of a job that is done.
    pub fn run(&self, post: &Post) -> Result<Resource, Failure> {
        self.get(&self.attempt(post, &Uuid::now_v7().to_string())?)?
            .done()
    }
}

impl Resource {
    pub fn text(&self, name: &str) -> &str {
        self.value[name].as_str().unwrap_or_default()
    }

    pub fn done(self) -> Result<Self, Failure> {
        match self.text("status") {
            "done" => Ok(self),
            "failed" => Err(Problem::failure(&self.value["error"].to_string())),
            status => Err(format!("the job {} is {status}", self.text("id")).into()),
        }
    }
}

fn accepted(reply: Response<Vec<u8>>) -> Result<String, Failure> {
    let status: StatusCode = reply.status();
    let is_problem = reply
        .headers()
        .get(header::CONTENT_TYPE)
        .is_some_and(|kind| kind == "application/problem+json");
    let text = String::from_utf8_lossy(reply.body()).into_owned();
    if status.is_success() {
        Ok(text)
    } else if is_problem {
        Err(Problem::failure(&text))
    } else {
        Err(format!("the reply is {status}; check the URL given with --server").into())
    }
}
