//! Who may do what. The database is asked at each request, so a change of tokens counts at once.

use std::sync::Arc;
use std::time::{Duration, Instant};

use axum::extract::{Request, State};
use axum::http::{HeaderMap, HeaderName, HeaderValue, Method, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use tower_http::cors::CorsLayer;

use super::guard;
use super::observe::REQUEST_ID;
use super::rate::{BURST, RateLimit};
use crate::service::config::Door;
use crate::service::jobs::Runner;
use crate::service::model::Owner;
use crate::service::problem::{Code, Problem};

const PREFLIGHT_LIFE: Duration = Duration::from_secs(3600);

pub struct Access {
    runner: Arc<Runner>,
    door: Door,
    on_loopback: bool,
    rate: RateLimit,
}

impl Access {
    pub fn new(runner: Arc<Runner>, door: Door, on_loopback: bool) -> Arc<Self> {
        let rate = RateLimit::new(door.max_requests_per_second);
        Arc::new(Self {
            runner,
            door,
            on_loopback,
            rate,
        })
    }

    async fn is_open(&self) -> Result<bool, Problem> {
        let tokens = self.runner.store().token_census().await?;
        let was_never_closed = self.on_loopback && !tokens.any_ever;
        Ok(was_never_closed || (self.door.open && !tokens.any_valid))
    }

    async fn identify(&self, method: &Method, headers: &HeaderMap) -> Result<Owner, Problem> {
        let secret = bearer(headers);
        let token = match secret {
            Some(secret) => self.runner.store().token(secret).await?,
            None => None,
        };
        let (code, detail) = match token {
            Some(token) if !token.read_only || matches!(*method, Method::GET | Method::HEAD) => {
                return Ok(token.name.into());
            }
            Some(_) => (
                Code::Forbidden,
                "this token is read-only; use one that may write",
            ),
            None if self.is_open().await? => return Ok(Owner::default()),
            None if secret.is_some() => (
                Code::Unauthorized,
                "the token is unknown or revoked; `newton-oracle token create` makes a new one",
            ),
            None => (
                Code::Unauthorized,
                "this server needs a token; send the header Authorization: Bearer TOKEN",
            ),
        };
        Err(Problem::new(code, detail).at_parameter("Authorization"))
    }
}

fn bearer(headers: &HeaderMap) -> Option<&str> {
    let credentials = headers.get(header::AUTHORIZATION)?.to_str().ok()?;
    let (scheme, secret) = credentials.split_once(' ')?;
    scheme.eq_ignore_ascii_case("bearer").then(|| secret.trim())
}

/// Gives the request its `Owner`.
pub async fn require_token(
    State(access): State<Arc<Access>>,
    mut request: Request,
    next: Next,
) -> Result<Response, Problem> {
    let owner = access.identify(request.method(), request.headers()).await?;
    if !owner.is_empty() {
        tracing::Span::current().record("token", &*owner);
        if !access.rate.allows(&owner, Instant::now()) {
            let limit = access.door.max_requests_per_second;
            let detail = format!(
                "this token has passed its {limit} requests a second; slow down, or raise the \
                 server's --max-requests-per-second"
            );
            let retry = [(header::RETRY_AFTER, BURST.as_secs())];
            return Ok((retry, Problem::new(Code::Busy, detail)).into_response());
        }
    }
    request.extensions_mut().insert(owner);
    Ok(next.run(request).await)
}

/// A browser never adds a token by itself, so only an open server needs the guard.
pub async fn guard_if_open(
    State(access): State<Arc<Access>>,
    request: Request,
    next: Next,
) -> Result<Response, Problem> {
    let headers = request.headers();
    let mut verdict = guard::refuse_foreign_origin(headers, &access.door.origins);
    if access.on_loopback {
        verdict = verdict.and_then(|()| guard::require_loopback_host(headers));
    }
    if let Err(objection) = verdict
        && access.is_open().await?
    {
        return Err(objection);
    }
    Ok(next.run(request).await)
}

pub fn cors(origins: &[HeaderValue]) -> CorsLayer {
    let idempotency_key = HeaderName::from_static("idempotency-key");
    CorsLayer::new()
        .allow_origin(origins.to_vec())
        .allow_methods([Method::GET, Method::POST, Method::DELETE])
        .allow_headers([header::AUTHORIZATION, header::CONTENT_TYPE, idempotency_key])
        .expose_headers([header::LOCATION, header::RETRY_AFTER, REQUEST_ID])
        .max_age(PREFLIGHT_LIFE)
}
