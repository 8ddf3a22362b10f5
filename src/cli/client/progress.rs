//! The progress bar, which is drawn only if stderr is a terminal.

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use serde_json::Value;

const COUNTED: &str = "{elapsed_precise} [{bar:24}] {wide_msg}";
const OPEN_ENDED: &str = "{elapsed_precise} {spinner} {wide_msg}";

pub struct Progress(ProgressBar);

impl Progress {
    pub fn new() -> Self {
        Self(ProgressBar::no_length().with_finish(ProgressFinish::AndClear))
    }

    pub fn show(&self, job: &Value) {
        let (share, message) = describe(job);
        let template = if share.is_some() { COUNTED } else { OPEN_ENDED };
        if let Ok(style) = ProgressStyle::with_template(template) {
            self.0.set_style(style.progress_chars("=> "));
        }
        if let Some((done, total)) = share {
            self.0.update(|state| {
                state.set_len(total);
                state.set_pos(done);
            });
        }
        self.0.set_message(message);
        self.0.tick();
    }
}

/// What is done of a total, if there is one, and the same in words.
fn describe(job: &Value) -> (Option<(u64, u64)>, String) {
    let count = |part: &str, name: &str| job[part][name].as_u64().unwrap_or(0);
    if job["status"] == "queued" {
        (None, "waiting for a thread".into())
    } else if job["search"].is_object() {
        let [vertices, orbits, closed, queries] =
            ["vertices", "vertex_orbits", "closed_orbits", "queries"]
                .map(|name| count("search", name));
        let message =
            format!("{vertices} vertices, {closed} of {orbits} orbits closed, {queries} queries");
        (Some((closed, orbits.max(1))), message)
    } else if job["interpolation"].is_object() {
        let [round, done, total] =
            ["round", "done", "total"].map(|name| count("interpolation", name));
        (
            Some((done, total)),
            format!("round {round}: {done} of {total} points"),
        )
    } else if job["kind"] == "batch" {
        let [done, total] = ["done", "total"].map(|name| count("progress", name));
        (Some((done, total)), format!("{done} of {total} directions"))
    } else {
        (
            None,
            format!(
                "{} stretches of path tracked",
                job["paths_tracked"].as_u64().unwrap_or(0)
            ),
        )
    }
}
