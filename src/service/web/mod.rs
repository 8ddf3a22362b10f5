//! The web page: static files embedded in the binary.
//!
//! The page is an ordinary client of the HTTP interface. These routes hold no data, so they need
//! no token.

use axum::Router;
use axum::http::{HeaderName, header};
use axum::routing::get;

/// Only the page's own files run, and no string can become markup.
const CONTENT_SECURITY_POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; \
    img-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'none'; \
    frame-ancestors 'none'; require-trusted-types-for 'script'; trusted-types 'none'";

/// Pairs the route of each file with its text, which is read from under `$root`.
macro_rules! embed {
    ($root:literal, $folder:literal: $($name:literal),+ $(,)?) => {
        &[$((concat!("/", $folder, $name), include_str!(concat!($root, $folder, $name)))),+]
    };
}

const ASSETS: &[(&str, &str)] = embed!("", "assets/":
    "dom.js",
    "figures/canvas.js",
    "figures/effort.js",
    "figures/paths.js",
    "figures/polygon.js",
    "figures/solid.js",
    "geometry/hull.js",
    "geometry/projection.js",
    "geometry/vector.js",
    "icon.svg",
    "main.js",
    "notation.js",
    "server.js",
    "styles/controls.css",
    "styles/figures.css",
    "styles/page.css",
    "token.js",
    "views/batch.js",
    "views/directions.js",
    "views/examples.js",
    "views/home.js",
    "views/membership.js",
    "views/polynomial.js",
    "views/polytope.js",
    "views/query.js",
    "views/reference.js",
    "views/subject.js",
    "views/system-form.js",
    "widgets/actions.js",
    "widgets/field.js",
    "widgets/files.js",
    "widgets/stage.js",
    "yaml.js",
);

const EXAMPLES: &[(&str, &str)] = embed!("../../../", "examples/":
    "cube-curve-i.json",
    "cube-curve-j.json",
    "luroth.json",
    "sextic.json",
    "vision-tensor.json",
);

/// Serves the page at `/`, and its files under `/assets/` and `/examples/`.
pub fn router<S: Clone + Send + Sync + 'static>() -> Router<S> {
    let page = [("/", include_str!("index.html"))];
    let files = page.iter().chain(ASSETS).chain(EXAMPLES);
    files.fold(Router::new(), |router, &(route, text)| {
        router.route(route, get(move || async move { (headers(route), text) }))
    })
}

fn headers(route: &str) -> [(HeaderName, &'static str); 5] {
    let content_type = match route.rsplit('.').next() {
        Some("js") => "text/javascript; charset=utf-8",
        Some("css") => "text/css; charset=utf-8",
        Some("json") => "application/json",
        Some("svg") => "image/svg+xml",
        _ => "text/html; charset=utf-8",
    };
    [
        (header::CONTENT_TYPE, content_type),
        (header::CONTENT_SECURITY_POLICY, CONTENT_SECURITY_POLICY),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::REFERRER_POLICY, "same-origin"),
        // Modules cached from an older server would not fit the newer ones.
        (header::CACHE_CONTROL, "no-cache"),
    ]
}
