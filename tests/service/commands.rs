//! The command line, on its own database and against a server.

use std::io::Write;
use std::process::{Command, Stdio};

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::server::{Server, program};

const SEXTIC: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/sextic.json");
const CURVE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/cube-curve-i.json");

struct Shell(TempDir);

struct Ended {
    code: i32,
    out: String,
    err: String,
}

impl Shell {
    fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    fn command(&self, arguments: &[&str]) -> Command {
        let mut command = program();
        command.current_dir(&self.0).args(arguments);
        command
    }

    fn pipe(&self, input: &str, arguments: &[&str]) -> Ended {
        let mut command = self.command(arguments);
        command.stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.stdin(Stdio::piped()).spawn().unwrap();
        write!(child.stdin.take().unwrap(), "{input}").unwrap();
        let output = child.wait_with_output().unwrap();
        Ended {
            code: output.status.code().unwrap(),
            out: String::from_utf8(output.stdout).unwrap(),
            err: String::from_utf8(output.stderr).unwrap(),
        }
    }

    fn run(&self, arguments: &[&str]) -> Ended {
        self.pipe("", arguments)
    }
}

impl Ended {
    #[track_caller]
    fn text(self, code: i32) -> String {
        assert_eq!(self.code, code, "{}{}", self.out, self.err);
        self.out
    }

    #[track_caller]
    fn json(self, code: i32) -> Value {
        serde_json::from_str(&self.text(code)).unwrap()
    }

    #[track_caller]
    fn fails_with(self, cause: &str) {
        assert!(self.err.contains(cause), "{}", self.err);
        assert_eq!(self.text(1), "");
    }
}

#[test]
fn one_command_goes_from_a_file_to_the_answer() {
    let shell = Shell::new();
    let line = shell.run(&["ask", SEXTIC, "3,2"]).text(0);
    assert!(
        line.starts_with("(3, 2)  vertex (2, 4), beta (2, 4, 0), support 14  "),
        "{line}"
    );
    let id = line.split_whitespace().last().unwrap();
    assert!(shell.run(&["summary", id]).text(0).contains("vertex"));

    let again = shell.run(&["ask", SEXTIC, "6", "4", "--json"]).json(0);
    assert_eq!(again["result"]["source"], "deduced");
    let stored = shell.run(&["list", "--json"]).json(0);
    assert_eq!(stored["hypersurfaces"].as_array().unwrap().len(), 1);
}

#[test]
fn directions_come_from_arguments_or_a_file() {
    let shell = Shell::new();
    let supports = |ended: Ended| -> Vec<Value> {
        let batch = ended.json(0);
        let queries = batch["queries"].as_array().unwrap().iter();
        queries.map(|q| q["result"]["support"].clone()).collect()
    };
    let expected = ["-1", "2", "8"];
    let arguments = ["ask", SEXTIC, "-1,-1", "(−1/2, 0.5)", "2,1", "--json"];
    assert_eq!(supports(shell.run(&arguments)), expected);
    let arguments = ["ask", SEXTIC, "--directions", "-", "--json"];
    let table = "x;y\n-1;-1\n-1/2;0.5\n2;1\n";
    assert_eq!(supports(shell.pipe(table, &arguments)), expected);
}

#[test]
fn a_map_on_standard_input_gives_its_polytope_and_polynomial() {
    let shell = Shell::new();
    let flags = ["--map", "t^2,t^3", "--coordinates", "x,y", "--json"];
    let arguments = [&["register", "-"][..], &flags].concat();
    let cusp = shell.pipe("variables: t\n", &arguments).json(0);
    let id = cusp["id"].as_str().unwrap();

    let polytope = shell.run(&["polytope", id]).text(0);
    let start = "complete, dimension 1, lattice points: 2\nvertices: 2\n  (0, 2)\n  (3, 0)\n";
    assert!(polytope.starts_with(start), "{polytope}");
    assert_eq!(shell.run(&["polynomial", id]).text(0), "x^3 - y^2\n");
    let script = shell.run(&["polynomial", id, "--export", "singular"]);
    assert!(script.text(0).contains("ring"));
}

#[test]
fn membership_works_by_both_methods() {
    let shell = Shell::new();
    let lines = shell.run(&["member", CURVE, "1,1,1", "1,1,-1"]).text(0);
    let is_member: Vec<_> = lines.lines().map(|line| !line.contains("not")).collect();
    assert_eq!(is_member, [false, true]);
    let flags = ["--method", "projections", "--monomial-change", "none"];
    let line = shell.run(&[&["member", CURVE, "1,1,1"][..], &flags].concat());
    assert!(line.text(0).contains("member, unless a false positive"));
}

#[test]
fn the_exit_code_tells_failure_from_usage_and_from_an_open_question() {
    let shell = Shell::new();
    shell.run(&["ask", SEXTIC]).text(2);
    let missing = shell.run(&["ask", "missing.m2", "1,1"]);
    missing.fails_with("cannot read \"missing.m2\"");
    let broken = shell.pipe("x + y\nx * * y\n", &["register", "-"]);
    broken.fails_with("error: line 2, column 5: expected");
    let problem = shell.run(&["ask", SEXTIC, "1,2,3", "--json"]).json(1);
    assert_eq!(problem["status"], 400);

    let flags = ["--max-tracks", "1", "--step-resolution", "1.01"];
    let open = shell.run(&[&["ask", SEXTIC, "3,2"][..], &flags].concat());
    assert!(open.text(3).contains("undecided"));
    let part = shell.run(&["polytope", SEXTIC, "--max-queries", "1"]);
    assert!(part.text(3).starts_with("NOT complete"));
}

#[test]
fn a_name_cannot_steer_the_terminal() {
    let shell = Shell::new();
    let request = json!({"variables": ["x"], "equations": ["x-1"], "name": "a\u{1b}[2Jb"});
    let shown = shell.pipe(&request.to_string(), &["register", "-"]).text(0);
    for text in [shown, shell.run(&["list"]).text(0)] {
        assert!(text.contains("[2Jb") && !text.contains('\u{1b}'), "{text}");
    }
}

#[test]
fn a_server_is_reached_with_its_token_and_its_database_is_left_alone() {
    let (shell, mut server) = (Shell::new(), Server::start(&[]));
    server.token = server.create_token("reader");
    let ask = ["ask", SEXTIC, "3,2", "--server", &server.url];
    shell.run(&ask).fails_with("--token");

    let token = ["--token", server.token.as_ref().unwrap(), "--json"];
    let query = shell.run(&[&ask[..], &token].concat()).json(0);
    assert_eq!(query["result"]["beta"], json!([2, 4, 0]));
    assert_eq!(server.reread(&query), query);
    assert_eq!(std::fs::read_dir(&shell.0).unwrap().count(), 0);

    let database = server.database();
    let local = shell.run(&["list", "--database", database.to_str().unwrap()]);
    local.fails_with("--server");
}

#[cfg(unix)]
#[test]
fn ctrl_c_cancels_the_job() {
    use crate::server::{Running, eventually};

    let (shell, server) = (Shell::new(), Server::start(&[]));
    let path = server.register(std::fs::read_to_string(SEXTIC).unwrap());
    let id = path.rsplit('/').next().unwrap();
    let rows: String = (1..20_000).map(|k| format!("{k},7\n")).collect();
    std::fs::write(shell.0.path().join("many.csv"), rows).unwrap();
    let slowly = ["--no-reuse", "--min-tracks", "5000", "--certainty", "200"];
    let ask = [
        "ask",
        id,
        "--directions",
        "many.csv",
        "--server",
        &server.url,
    ];
    let mut client = Running::start(&mut shell.command(&[&ask[..], &slowly].concat()));

    let status = || server.get(&format!("{path}/batches")).json(200)["items"][0]["status"].clone();
    eventually(|| status() == "running");
    client.signal("INT");
    assert_eq!(client.exit_code(), Some(130));
    assert_eq!(status(), "cancelled");
}

#[test]
fn completions_name_the_commands() {
    for name in ["bash", "zsh", "fish"] {
        let script = Shell::new().run(&["completions", name]).text(0);
        assert!(script.contains("polynomial") && script.contains("max-seconds"));
    }
}
