//! Carrying a request to a server, or to the service inside this process.

use std::net::IpAddr;
use std::time::Duration;

use axum::http::{HeaderValue, Request, Response, Uri, header};
use clap::{Arg, Args, value_parser};
use rustls::crypto::{CryptoProvider, ring};
use tokio::runtime::Handle;
use ureq::tls::{RootCerts, TlsConfig};
use ureq::{Agent, Proxy};

use crate::cli::Database;
use crate::cli::limits::{self, LimitFlags};
use crate::cli::process::cores;
use crate::service::{Embedded, StoreError};

const CONNECT_TIME: Duration = Duration::from_secs(20);
/// No request asks the server to wait long, but a large body takes its time.
const REQUEST_TIME: Duration = Duration::from_secs(600);

#[derive(Args)]
#[command(next_help_heading = "Where to work", mut_args = only_in_long_help)]
pub struct Place {
    /// A running server. Without one, the command works on the database itself
    #[arg(long, env = "NEWTON_ORACLE_SERVER", value_name = "URL", value_parser = server)]
    server: Option<Uri>,
    /// The server's access token
    #[arg(long, env = "NEWTON_ORACLE_TOKEN", hide_env_values = true)]
    token: Option<String>,
    #[command(flatten)]
    database: Database,
    /// Threads that track paths, without a server [default: one for each core]
    #[arg(long, env = "NEWTON_ORACLE_THREADS", value_name = "N")]
    #[arg(value_parser = value_parser!(u16).range(1..))]
    threads: Option<u16>,
    #[command(flatten)]
    limits: LimitFlags,
}

fn only_in_long_help(flag: Arg) -> Arg {
    let is_limit = flag.get_help_heading() == Some(limits::HEADING);
    flag.hide_short_help(is_limit)
}

fn server(text: &str) -> Result<Uri, &'static str> {
    let is_usable =
        |uri: &Uri| matches!(uri.scheme_str(), Some("http" | "https")) && uri.query().is_none();
    let uri = text.parse().ok().filter(is_usable);
    uri.ok_or("expected a URL such as http://127.0.0.1:8080")
}

#[expect(
    deprecated,
    reason = "the NATS client uses ring too; aws-lc would be a second C library to build"
)]
fn ciphers() -> CryptoProvider {
    ring::default_provider()
}

pub enum Transport {
    Remote {
        agent: Agent,
        base: String,
        authorization: Option<HeaderValue>,
    },
    Embedded(Embedded, Handle),
}

impl Transport {
    pub fn open(place: &Place, runtime: &Handle) -> Result<Self, String> {
        if let Some(server) = &place.server {
            return Self::remote(server, place.token.as_deref());
        }
        let path = &place.database.path;
        let threads = place.threads.map_or_else(cores, usize::from);
        match runtime.block_on(Embedded::open(place.limits.config(path.clone(), threads))) {
            Ok(service) => Ok(Self::Embedded(service, runtime.clone())),
            Err(StoreError::InUse) => Err(format!(
                "the database {path:?} is in use; if by a server, give its URL with --server, \
                 or else choose another file with --database"
            )),
            Err(cause) => Err(format!(
                "cannot use the database {path:?}: {cause}; --database sets the file"
            )),
        }
    }

    fn remote(server: &Uri, token: Option<&str>) -> Result<Self, String> {
        let host = server.host().unwrap_or_default().trim_matches(['[', ']']);
        let is_local = host == "localhost" || host.parse().is_ok_and(|ip: IpAddr| ip.is_loopback());
        let config = Agent::config_builder()
            .http_status_as_error(false)
            // The token is for this server alone.
            .max_redirects(0)
            .proxy(Proxy::try_from_env().filter(|_| !is_local))
            .tls_config(
                TlsConfig::builder()
                    .root_certs(RootCerts::PlatformVerifier)
                    .unversioned_rustls_crypto_provider(ciphers().into())
                    .build(),
            )
            .timeout_connect(Some(CONNECT_TIME))
            .timeout_global(Some(REQUEST_TIME));
        let authorization =
            token.map(|token| HeaderValue::try_from(format!("Bearer {}", token.trim())));
        Ok(Self::Remote {
            agent: config.build().new_agent(),
            base: server.to_string().trim_end_matches('/').into(),
            authorization: authorization
                .transpose()
                .map_err(|_| "the token has a control character")?,
        })
    }

    /// The request's URI is a path. An error means that no whole reply came.
    pub fn send(&self, mut request: Request<Vec<u8>>) -> Result<Response<Vec<u8>>, String> {
        match self {
            Self::Embedded(service, runtime) => runtime
                .block_on(service.call(request))
                .map_err(|cause| cause.to_string()),
            Self::Remote {
                agent,
                base,
                authorization,
            } => {
                let exchange = || {
                    let uri = format!("{base}{}", request.uri()).parse();
                    *request.uri_mut() = uri.map_err(axum::http::Error::from)?;
                    let credentials = authorization
                        .clone()
                        .map(|value| (header::AUTHORIZATION, value));
                    request.headers_mut().extend(credentials);
                    let (head, mut body) = agent.run(request)?.into_parts();
                    Ok(Response::from_parts(
                        head,
                        body.with_config().read_to_vec()?,
                    ))
                };
                exchange().map_err(|cause: ureq::Error| format!("no reply from {base}: {cause}"))
            }
        }
    }
}

impl Drop for Transport {
    fn drop(&mut self) {
        if let Self::Embedded(service, runtime) = self {
            runtime.block_on(service.close());
        }
    }
}
