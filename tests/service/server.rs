//! A running server, and requests to it.

// By path, because a benchmark includes this file from elsewhere.
#[path = "running.rs"]
mod running;

use std::path::PathBuf;
use std::process::Command;
use std::time::Duration;

use serde_json::Value;
use sqlx::sqlite::SqliteConnectOptions;
use sqlx::{ConnectOptions, Connection};
use tempfile::TempDir;
use ureq::http::{HeaderMap, Request};

use running::PATIENCE;
pub use running::Running;

pub struct Server {
    pub process: Running,
    agent: ureq::Agent,
    pub url: String,
    /// Sent with every request.
    pub token: Option<String>,
    folder: Option<TempDir>,
}

#[derive(Debug)]
pub struct Reply {
    pub status: u16,
    headers: HeaderMap,
    pub text: String,
}

pub fn program() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_newton-oracle"));
    let settings = std::env::vars_os().map(|(name, _)| name);
    for name in settings.filter(|name| name.to_string_lossy().starts_with("NEWTON_ORACLE_")) {
        command.env_remove(name);
    }
    command
}

impl Server {
    pub fn start(flags: &[&str]) -> Self {
        Self::start_in(TempDir::new().unwrap(), flags)
    }

    pub fn start_in(folder: TempDir, flags: &[&str]) -> Self {
        let mut command = program();
        command
            .args(["serve", "--listen", "127.0.0.1:0"])
            .args(flags);
        Self::spawn(command, folder)
    }

    pub fn spawn(mut command: Command, folder: TempDir) -> Self {
        let process = Running::start(command.current_dir(&folder));
        let config = ureq::Agent::config_builder()
            .http_status_as_error(false)
            .proxy(None)
            .timeout_global(Some(PATIENCE));
        let mut server = Self {
            process,
            agent: config.build().new_agent(),
            url: String::new(),
            token: None,
            folder: Some(folder),
        };
        let line = server.process.await_log("listening on");
        server.url = line
            .split([' ', '"'])
            .find(|word| word.starts_with("http://"))
            .unwrap()
            .into();
        server
    }

    pub fn database(&self) -> PathBuf {
        self.folder
            .as_ref()
            .unwrap()
            .path()
            .join("newton-oracle.db")
    }

    /// Runs a command on the server's database. Returns what it prints, or its error.
    pub fn command(&self, arguments: &[&str]) -> Result<String, String> {
        let mut command = program();
        command.current_dir(self.folder.as_ref().unwrap());
        let output = command.args(arguments).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        match output.status.success() {
            true => Ok(text(output.stdout).trim_end().into()),
            false => Err(text(output.stderr)),
        }
    }

    pub fn create_token(&self, name: &str) -> Option<String> {
        Some(self.command(&["token", "create", name]).unwrap())
    }

    /// The value of a metric, given with its labels.
    pub fn metric(&self, series: &str) -> f64 {
        let (text, prefix) = (
            self.get("/metrics").text,
            format!("newton_oracle_{series} "),
        );
        let value = text.lines().find_map(|line| line.strip_prefix(&prefix));
        value.map_or(0.0, |value| value.parse().unwrap())
    }

    /// Kills the process without warning, and keeps its files.
    pub fn kill(mut self) -> TempDir {
        self.folder.take().unwrap()
    }

    /// Kills the server and runs SQL on its database.
    pub fn tamper(self, sql: &'static str) -> TempDir {
        let options = SqliteConnectOptions::new().filename(self.database());
        let folder = self.kill();
        tokio::runtime::Runtime::new().unwrap().block_on(async {
            let mut connection = options.connect().await.unwrap();
            let changed = sqlx::query(sql).execute(&mut connection).await.unwrap();
            assert!(changed.rows_affected() > 0);
            connection.close().await.unwrap();
        });
        folder
    }

    /// Returns as soon as the head of the reply has come.
    pub fn open(
        &self,
        method: &str,
        path: &str,
        headers: &[(&str, &str)],
        body: &str,
    ) -> ureq::http::Response<ureq::Body> {
        let mut request = Request::builder()
            .method(method)
            .uri(format!("{}{path}", self.url));
        for &(name, value) in headers {
            request = request.header(name, value);
        }
        if let Some(token) = &self.token {
            request = request.header("Authorization", format!("Bearer {token}"));
        }
        match body {
            "" => self.agent.run(request.body(()).unwrap()).unwrap(),
            _ => self.agent.run(request.body(body).unwrap()).unwrap(),
        }
    }

    pub fn send(&self, method: &str, path: &str, headers: &[(&str, &str)], body: &str) -> Reply {
        let (head, body) = self.open(method, path, headers, body).into_parts();
        Reply {
            status: head.status.as_u16(),
            headers: head.headers,
            text: std::io::read_to_string(body.into_reader()).unwrap(),
        }
    }

    pub fn get(&self, path: &str) -> Reply {
        self.send("GET", path, &[], "")
    }

    pub fn post(&self, path: &str, body: impl ToString) -> Reply {
        self.send("POST", path, &[JSON], &body.to_string())
    }

    /// Posts a job and returns its finished resource.
    pub fn run(&self, path: &str, body: impl ToString) -> Value {
        self.post(&format!("{path}?wait=250"), body).json(201)
    }

    /// Returns the path of the new hypersurface.
    pub fn register(&self, request: impl ToString) -> String {
        format!(
            "/v1/hypersurfaces/{}",
            id(&self.run("/v1/hypersurfaces", request))
        )
    }

    pub fn ask(&self, hypersurface: &str, request: impl ToString) -> Value {
        self.run(&format!("{hypersurface}/queries"), request)
    }

    /// The query as it is stored now.
    pub fn reread(&self, query: &Value) -> Value {
        self.get(&format!("/v1/queries/{}", id(query))).json(200)
    }
}

/// Polls until `condition` holds.
#[track_caller]
pub fn eventually(mut condition: impl FnMut() -> bool) {
    let start = std::time::Instant::now();
    while !condition() {
        assert!(start.elapsed() < PATIENCE, "it never came true");
        std::thread::sleep(Duration::from_millis(10));
    }
}

pub const JSON: (&str, &str) = ("Content-Type", "application/json");

pub fn id(resource: &Value) -> &str {
    resource["id"].as_str().unwrap()
}

impl Reply {
    pub fn has_header(&self, name: &str) -> bool {
        self.headers.contains_key(name)
    }

    pub fn header(&self, name: &str) -> &str {
        self.headers[name].to_str().unwrap()
    }

    #[track_caller]
    pub fn json(&self, status: u16) -> Value {
        assert_eq!(self.status, status, "{:.2000}", self.text);
        serde_json::from_str(&self.text).unwrap()
    }

    /// Checks that this is a well-formed problem with this status and code.
    #[track_caller]
    pub fn problem(&self, status: u16, code: &str) -> Value {
        let problem = self.json(status);
        assert_eq!(self.header("content-type"), "application/problem+json");
        assert_eq!(problem["status"], status);
        assert_eq!(problem["code"], code, "{problem}");
        assert!(
            problem["detail"]
                .as_str()
                .is_some_and(|detail| !detail.is_empty())
        );
        problem
    }
}
