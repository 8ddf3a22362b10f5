//! Keeps web pages from using a server that has no access control through their visitor's browser.

use std::net::IpAddr;

use axum::http::uri::Authority;
use axum::http::{HeaderMap, HeaderValue, header};

use crate::service::problem::{Code, Problem};

/// A page can point its own name at 127.0.0.1, but the browser still sends that name.
pub fn require_loopback_host(headers: &HeaderMap) -> Result<(), Problem> {
    if !headers.get_all(header::HOST).iter().all(names_loopback) {
        let detail = "a server with no token answers only to a loopback Host; use localhost or \
            127.0.0.1, or create a token";
        return Err(Problem::new(Code::Forbidden, detail).at_parameter("Host"));
    }
    Ok(())
}

pub fn refuse_foreign_origin(headers: &HeaderMap, allowed: &[HeaderValue]) -> Result<(), Problem> {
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
    let mut origins = headers.get_all(header::ORIGIN).iter();
    if !origins.all(|origin| is_own(origin) || allowed.contains(origin)) {
        let detail = "this server takes no requests from pages of that origin; \
            its --allow-origin names those that it does";
        return Err(Problem::new(Code::Forbidden, detail).at_parameter("Origin"));
    }
    Ok(())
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
