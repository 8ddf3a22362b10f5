//! A request that is JSON, or a file with its other fields in the query string.
//!
//! The second is turned into the first, so both get the same checks.

use std::sync::Arc;
use std::time::Duration;

use axum::extract::{FromRequest, Request};
use serde::de::DeserializeOwned;
use serde_json::{Map, Value, json};
use utoipa::IntoParams;

use super::extract::{Body, JsonBody, Parameters, Wait, parse_json};
use crate::engine::limits::Limits;
use crate::engine::system::files::{self, DirectionFile, Format};
use crate::service::jobs::Runner;
use crate::service::problem::{Code, Problem};

/// The usual fields beside a system's file. The others of its request work the same way.
#[derive(IntoParams)]
#[into_params(parameter_in = Query)]
#[expect(dead_code, reason = "it only describes requests")]
pub struct SystemParameters {
    /// Only with a file: its format, such as `macaulay2` or `list`. By default its content decides.
    format: Option<String>,
    /// Only with a file: names separated by commas. `map`, `coordinates` and `variables` are such
    /// lists too, and any other field of the JSON request is given as JSON.
    eliminate: Option<String>,
    /// Only with a file.
    name: Option<String>,
    /// Only with a file.
    seed: Option<u64>,
}

/// How a system's file was read.
pub struct Reading {
    pub format: Format,
    pub warnings: Vec<String>,
}

type Fields = Map<String, Value>;

enum Content {
    Json(JsonBody),
    File(Vec<u8>, Fields),
}

pub struct Upload {
    pub patience: Duration,
    content: Content,
    limits: Limits,
}

fn refuse(parameter: &str, detail: impl std::fmt::Display) -> Problem {
    Problem::new(Code::InvalidRequest, detail).at_parameter(parameter)
}

impl FromRequest<Arc<Runner>> for Upload {
    type Rejection = Problem;

    async fn from_request(request: Request, runner: &Arc<Runner>) -> Result<Self, Problem> {
        let mut query = request.uri().query().unwrap_or_default().to_owned();
        let body = Body::from_request(request, runner).await?;
        // No file begins as a JSON object does, so that is a forgotten content type.
        let opening = body.bytes.trim_ascii_start().strip_prefix(b"{");
        let content = if body.is_json()
            || opening.is_some_and(|rest| rest.trim_ascii_start().starts_with(b"\""))
        {
            Content::Json(body.into_json()?)
        } else {
            let (mut fields, mut own) = (
                Fields::new(),
                form_urlencoded::Serializer::new(String::new()),
            );
            for (name, text) in form_urlencoded::parse(query.as_bytes()) {
                if name == "wait" {
                    own.append_pair(&name, &text);
                } else if fields
                    .insert(name.to_string(), field_value(&name, &text))
                    .is_some()
                {
                    return Err(refuse(
                        &name,
                        "a parameter is given twice; separate a list's entries by commas",
                    ));
                }
            }
            query = own.finish();
            Content::File(body.bytes, fields)
        };
        Ok(Self {
            patience: Parameters::<Wait>::parse(&query)?.0.for_post()?,
            content,
            limits: runner.config().limits.clone(),
        })
    }
}

fn field_value(name: &str, text: &str) -> Value {
    let is_list = matches!(
        name,
        "variables" | "eliminate" | "map" | "coordinates" | "point"
    );
    match serde_json::from_str(text) {
        _ if matches!(name, "name" | "format") => text.into(),
        Ok(Value::Array(entries)) => entries.into(),
        _ if is_list => split_list(text).into(),
        Ok(value) => value,
        Err(_) => text.into(),
    }
}

/// Splits at the commas outside brackets, since `x[1,2]` is one name.
pub fn split_list(text: &str) -> Vec<&str> {
    if text.trim().is_empty() {
        return Vec::new();
    }
    let mut depth = 0i64;
    let separates = |c: char| {
        depth += i64::from("([{".contains(c)) - i64::from(")]}".contains(c));
        c == ',' && depth == 0
    };
    text.split(separates).map(str::trim).collect()
}

/// Checks the request that the query string and the file make together.
fn check_together<R: DeserializeOwned, T>(
    parameters: Fields,
    from_file: Value,
    check: impl FnOnce(R) -> Result<T, Problem>,
) -> Result<T, Problem> {
    let mut request = from_file;
    for (name, value) in &parameters {
        // A file may leave the order of its variables open.
        if request.get(name).is_some() && name != "variables" {
            return Err(refuse(
                name,
                format!("the file gives the {name}; leave out this parameter"),
            ));
        }
        request[name] = value.clone();
    }
    let outcome = parse_json(request.to_string().as_bytes(), "").and_then(check);
    outcome.map_err(|problem| {
        let pointer = problem.particulars.pointer.as_deref();
        let field = pointer.and_then(|pointer| pointer.split('/').nth(1));
        match field
            .filter(|&field| parameters.contains_key(field))
            .map(String::from)
        {
            Some(field) => problem.at_parameter(field),
            None => problem,
        }
    })
}

impl Upload {
    pub async fn read_system<R: DeserializeOwned, T: Send + 'static>(
        self,
        check: impl FnOnce(R, Option<Reading>, &Limits) -> Result<T, Problem> + Send + 'static,
    ) -> Result<T, Problem> {
        let limits = self.limits;
        let (bytes, mut fields) = match self.content {
            Content::Json(body) => {
                return body
                    .read(move |request| check(request, None, &limits))
                    .await;
            }
            Content::File(bytes, fields) => (bytes, fields),
        };
        let format = fields
            .remove("format")
            .map(serde_json::from_value)
            .transpose();
        let format = format.map_err(|unknown| refuse("format", unknown))?;
        let reading = tokio::task::spawn_blocking(move || {
            let files::SystemFile {
                format,
                source,
                warnings,
            } = files::read_system(&bytes, format, &limits)?;
            let system = json!({
                "variables": source.variables,
                "definitions": source.definitions,
                "equations": source.equations,
            });
            let reading = Reading { format, warnings };
            check_together(fields, system, |request| {
                check(request, Some(reading), &limits)
            })
        });
        reading.await?
    }

    /// With a file, the request's own `directions` are empty.
    pub async fn read_batch<R: DeserializeOwned, T: Send + 'static>(
        self,
        coordinates: Vec<String>,
        check: impl FnOnce(R, Option<DirectionFile>) -> Result<T, Problem> + Send + 'static,
    ) -> Result<T, Problem> {
        let (bytes, fields) = match self.content {
            Content::Json(body) => return body.read(move |request| check(request, None)).await,
            Content::File(bytes, fields) => (bytes, fields),
        };
        let reading = tokio::task::spawn_blocking(move || {
            let file = files::read_directions(&bytes, &coordinates, &self.limits)?;
            check_together(fields, json!({"directions": []}), |request| {
                check(request, Some(file))
            })
        });
        reading.await?
    }
}
