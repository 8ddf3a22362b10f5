//! Keeps web pages from using a server that has no access control through their visitor's browser.

use std::net::IpAddr;

use axum::extract::Request;
use axum::http::uri::Authority;
use axum::http::{HeaderValue, header};
use axum::middleware::Next;
use axum::response::Response;

use crate::service::problem::{Code, Problem};

/// A page can point its own name at 127.0.0.1, but the browser still sends that name.
pub async fn require_loopback_host(request: Request, next: Next) -> Result<Response, Problem> {
    if !request
        .headers()
        .get_all(header::HOST)
        .iter()
        .all(names_loopback)
    {
        let detail = "this server answers only to a loopback Host; use localhost or 127.0.0.1";
        return Err(Problem::new(Code::Forbidden, detail).at_parameter("Host"));
    }
    Ok(next.run(request).await)
}

pub async fn refuse_foreign_origin(request: Request, next: Next) -> Result<Response, Problem> {
    let headers = request.headers();
    let host = headers.get(header::HOST).map(HeaderValue::as_bytes);
    let is_own = |origin: &HeaderValue| {
        let origin = origin.as_bytes();
        let authority = origin
            .strip_prefix(b"http://")
            .or_else(|| origin.strip_prefix(b"https://"));
        authority
            .zip(host)
            .is_some_and(|(authority, host)| authority.eq_ignore_ascii_case(host))
    };
    if !headers.get_all(header::ORIGIN).iter().all(is_own) {
        let detail = "this server takes no requests from pages of another origin";
        return Err(Problem::new(Code::Forbidden, detail).at_parameter("Origin"));
    }
    Ok(next.run(request).await)
}

fn names_loopback(host: &HeaderValue) -> bool {
    let Ok(authority) = Authority::try_from(host.as_bytes()) else {
        return false;
    };
    let name = authority.host();
    let address = name
        .trim_start_matches('[')
        .trim_end_matches(']')
        .parse::<IpAddr>();
    name.eq_ignore_ascii_case("localhost")
        || address.is_ok_and(|ip| ip.to_canonical().is_loopback())
}
